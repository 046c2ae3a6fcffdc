//! Abstract names, and the abstract values that slots hold.
//!
//! A [`Name`] stands for the values of one origin that some of its copies make, or for some terms of one constructor.
//! A [`Value`] stands for those of one name, or of any name in a set.
//!
//! The source is the abstraction of a value by its origin (Feret 2005, 8.2.5.1). The thesis abstracts markers in a
//! domain beside that one; here a name carries what is known of its marker, as an [`Instance`].

use mobilens_model::{OriginId, ids};
use smallvec::SmallVec;

ids! {
    /// A set of names, which grows while flow runs.
    pub(crate) SetId;
    /// A class of the copies of one site: those that were started with the same abstract values.
    pub(crate) ClassId;
    /// A constructor applied to abstract values.
    pub(crate) TermId;
}

/// The set of what the context knows.
pub(crate) const KNOWN: SetId = SetId(0);

/// How many threads a point, how many messages a channel and how many terms a work keeps apart, before the rest are
/// merged into sets. A rule may pair each with each, so the cost grows with the square of this number or faster. It is
/// a compromise and no threshold: any value is sound, and this one has room for two slots of six or seven names each.
pub(crate) const KEPT_APART: usize = 48;

/// Which of the values of its origin a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Instance {
    /// The values that the copies of a class make or, without a class, copies that are not told apart. They are made
    /// either by the followed copy or by others. For the origin of a constructor, this is what the context builds.
    Copies { class: Option<ClassId>, is_followed: bool },
    /// The terms of this form, which the system builds.
    Term(TermId),
}

/// An [`Instance`] in one word and in the same order, since flow hashes and compares names all the time.
///
/// The lowest bit is `is_followed` and the highest marks a term. Between them is the id of the term, or one more than
/// the id of the class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct PackedInstance(u32);

impl PackedInstance {
    const FOLLOWED_BIT: u32 = 1;
    const TERM_BIT: u32 = 1 << 31;

    fn pack(instance: Instance) -> Self {
        Self(match instance {
            Instance::Copies { class, is_followed } => (class.map_or(0, |id| id.0 + 1) << 1) | u32::from(is_followed),
            Instance::Term(id) => Self::TERM_BIT | (id.0 << 1),
        })
    }

    fn unpack(self) -> Instance {
        let number = (self.0 & !Self::TERM_BIT) >> 1;
        match self.0 & Self::TERM_BIT {
            0 => Instance::Copies { class: number.checked_sub(1).map(ClassId), is_followed: self.is_followed() },
            _ => Instance::Term(TermId(number)),
        }
    }

    fn is_followed(self) -> bool {
        self.0 & Self::FOLLOWED_BIT != 0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Name {
    pub origin: OriginId,
    instance: PackedInstance,
}

impl Name {
    pub fn new(origin: OriginId, instance: Instance) -> Self {
        Self { origin, instance: PackedInstance::pack(instance) }
    }

    /// The name for all copies that are not told apart.
    pub fn of(origin: OriginId) -> Self {
        Self::new(origin, Instance::Copies { class: None, is_followed: false })
    }

    /// The name for the followed copy, whatever it was started with.
    pub fn followed(origin: OriginId) -> Self {
        Self::new(origin, Instance::Copies { class: None, is_followed: true })
    }

    pub fn is_followed(self) -> bool {
        self.instance.is_followed()
    }

    pub fn class(self) -> Option<ClassId> {
        if let Instance::Copies { class, .. } = self.instance.unpack() { class } else { None }
    }

    /// Which term it is, if it is one that the system builds.
    pub fn term(self) -> Option<TermId> {
        if let Instance::Term(term) = self.instance.unpack() { Some(term) } else { None }
    }

    /// The name in another class, or in none. It stays followed if it was.
    pub fn with_class(self, class: Option<ClassId>) -> Self {
        Self::new(self.origin, Instance::Copies { class, is_followed: self.is_followed() })
    }

    /// The name of another origin that the same copies make.
    pub fn with_origin(self, origin: OriginId) -> Self {
        Self { origin, ..self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Value {
    Name(Name),
    /// Any name that is, or comes to be, in the set.
    Set(SetId),
    /// The name of this origin made by any copy whose marker is in the set.
    Made(OriginId, SetId),
}

/// A few values: the parameters of an action, the variables of a rule, or the arguments of a term.
pub(crate) type Tuple = SmallVec<[Value; 3]>;

/// The values in the slots of a thread or an action.
pub(crate) type Frame = Tuple;

impl Value {
    /// The set with which the value grows.
    pub fn set(self) -> Option<SetId> {
        match self {
            Value::Name(_) => None,
            Value::Set(set) | Value::Made(_, set) => Some(set),
        }
    }

    /// Whether it is a name of the followed copy. A thread never merges those into a set, since the pass is about them.
    pub fn is_followed(self) -> bool {
        matches!(self, Value::Name(name) if name.is_followed())
    }

    /// What a member of its set adds to this value.
    pub fn member_for(self, member: Name) -> Name {
        if let Value::Made(origin, _) = self { member.with_origin(origin) } else { member }
    }
}
