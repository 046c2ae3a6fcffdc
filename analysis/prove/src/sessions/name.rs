//! The values that the threads of a group hold.

use mobilens_model::OriginId;
use smallvec::SmallVec;

/// Tells apart the copies whose names one group holds.
pub(crate) type CopyNumber = u16;

pub(crate) type Names = SmallVec<[Name; 4]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Name {
    /// The one value of an origin that has no site.
    Root(OriginId),
    /// A name that no thread outside the group holds, unless it has it from the context.
    Local { origin: OriginId, copy: CopyNumber, age: Age },
    /// A name that may be held anywhere.
    Shared { origin: OriginId, age: Age },
    /// Something that the context knew when it chose it.
    Known,
    /// A term, or a part of one.
    Any,
}

/// When a copy with shared names first had two holders, beside one arbitrary such copy that is followed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Age {
    /// It has had only one holder, has no shared names, or is never followed.
    Untold,
    Older,
    /// Another copy of the same step.
    Peer,
    Followed,
    Younger,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Truth {
    No,
    Maybe,
    Yes,
}

impl Truth {
    pub fn negated(self) -> Self {
        match self {
            Truth::No => Truth::Yes,
            Truth::Maybe => Truth::Maybe,
            Truth::Yes => Truth::No,
        }
    }
}

impl Name {
    pub fn origin(self) -> Option<OriginId> {
        match self {
            Name::Root(origin) | Name::Local { origin, .. } | Name::Shared { origin, .. } => Some(origin),
            Name::Known | Name::Any => None,
        }
    }

    pub fn copy(self) -> Option<CopyNumber> {
        if let Name::Local { copy, .. } = self { Some(copy) } else { None }
    }

    pub fn age(self) -> Age {
        if let Name::Local { age, .. } | Name::Shared { age, .. } = self { age } else { Age::Untold }
    }

    /// Whether it stands for one value.
    pub fn is_exact(self) -> bool {
        matches!(self, Name::Root(_) | Name::Local { .. } | Name::Shared { age: Age::Followed, .. })
    }

    /// Whether a finding on it must be looked at. The followed copy speaks for all that could have been followed.
    pub fn is_representative(self) -> bool {
        matches!(self.age(), Age::Untold | Age::Followed)
    }

    pub fn renumbered(self, number: impl FnOnce(CopyNumber) -> CopyNumber) -> Self {
        match self {
            Name::Local { origin, copy, age } => Name::Local { origin, copy: number(copy), age },
            _ => self,
        }
    }

    pub fn with_age(self, age: Age) -> Self {
        match self {
            Name::Local { origin, copy, .. } => Name::Local { origin, copy, age },
            Name::Shared { origin, .. } => Name::Shared { origin, age },
            _ => self,
        }
    }

    /// `may_know` says whether the context may know a name.
    pub fn equals(self, other: Name, may_know: impl FnOnce(Name) -> bool) -> Truth {
        let maybe_if = |may: bool| if may { Truth::Maybe } else { Truth::No };
        match (self.min(other), self.max(other)) {
            (Name::Known | Name::Any, _) => Truth::Maybe,
            (name @ Name::Local { .. }, Name::Any) | (name, Name::Known) => maybe_if(may_know(name)),
            (_, Name::Any) => Truth::Maybe,
            _ if self == other && self.is_exact() => Truth::Yes,
            _ => maybe_if(self == other),
        }
    }

    /// The more telling of two names that are equal.
    pub fn narrowed(self, other: Name) -> Name {
        self.min(other)
    }
}
