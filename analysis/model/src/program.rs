//! A system as program points and the actions that they offer (Feret 2005, 4.2).
//!
//! One departure from the thesis: a thread does not carry a marker beside its environment. Starting a copy makes a
//! value, the copy's *marker*, which is kept in a slot for as long as it is needed. A restriction is then no step at
//! all: its name is [`Operand::Made`] from that slot.

use crate::ids::{ActionId, ConstructorId, KindId, OriginId, PointId};

/// Where values come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Origin {
    pub kind: OriginKind,
    /// The origin of the markers whose copies each make one such value. A site is its own site.
    /// `None` if there is only ever one such value, made outside any replication or recursion.
    pub site: Option<OriginId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum OriginKind {
    /// A free name.
    Public,
    /// A restriction.
    Private,
    /// Anything that the context makes: names, markers, ambient identities, paths.
    Context,
    /// What the system makes and never names: markers, ambient identities, the top level, paths, return addresses.
    Internal,
    /// The terms of one constructor.
    Term(ConstructorId),
}

/// A position in an action's *frame*: the thread's slots, then [`Action::fresh`], then the results of
/// [`Action::works`], then the values that it binds.
pub type Slot = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Operand {
    Slot(Slot),
    /// The one value of an origin that has no site.
    Const(OriginId),
    /// The value of `origin` made by the copy whose marker is in the slot `copy`.
    Made {
        origin: OriginId,
        copy: Slot,
    },
    /// Any value that the context knows, chosen anew at each occurrence. Only the context uses it.
    Known,
}

impl Operand {
    /// The slot that it reads.
    pub fn slot(self) -> Option<Slot> {
        match self {
            Operand::Slot(slot) | Operand::Made { copy: slot, .. } => Some(slot),
            Operand::Const(_) | Operand::Known => None,
        }
    }
}

/// A place in the program where threads wait.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Point {
    pub role: Role,
    pub slots: u32,
    /// Whether slot 0 is the thread's place, which broadcasts rewrite. No other slot of it holds a place.
    pub located: bool,
    pub of_context: bool,
    /// Whether a thread may rest here for ever with nothing amiss, as a server, a token or an ambient does.
    pub is_idle: bool,
    /// A thread here chooses among these. A thread whose actions all have a false guard is no thread at all.
    pub actions: Vec<ActionId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    /// An ordinary process. One that waits for ever is a deadlock.
    Thread,
    /// Its actions all stay. Two of its copies can meet.
    Replication,
    /// An ambient. Its parent is its place; its contents are the threads whose place is `identity`.
    Ambient { identity: Operand, name: Operand },
    /// Bookkeeping that the user does not see as a step: a test, a call. It acts as soon as it can and has at most one
    /// thing to do. It is not counted.
    Transient,
    /// A structured value, such as a path. It is the subject of its own actions, which all stay. It is not counted,
    /// and means nothing once no thread holds it.
    Data,
    /// The trace of an event. Its one action is of a kind that no rule has, and only shows a value. It is not counted.
    Record,
}

impl Role {
    /// Whether such threads are something that the user sees pile up.
    pub fn is_counted(self) -> bool {
        !matches!(self, Role::Transient | Role::Data | Role::Record)
    }

    /// Whether one such thread can play several components of one step.
    pub fn is_shareable(self) -> bool {
        matches!(self, Role::Replication | Role::Data)
    }
}

/// A partial interaction: one thread's share of a step.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Action {
    pub point: PointId,
    pub kind: KindId,
    /// The sites that start a new copy each time the action fires.
    pub fresh: Vec<OriginId>,
    /// The terms that it builds and takes apart, in order and before the guards. The context's actions have none.
    pub works: Vec<Work>,
    /// Whether it is offered only if no other action of its point is. Such an action has no works and no guards.
    pub otherwise: bool,
    /// The action is offered only if all hold. They read no bound value.
    pub guards: Vec<Guard>,
    /// The values that it shows to a rule. They read no bound value.
    pub params: Vec<Operand>,
    /// Whether the thread is still there afterwards.
    pub stays: bool,
    pub spawns: Vec<Spawn>,
    /// What the context knows afterwards.
    pub learns: Vec<Operand>,
    /// Whether it fires a replication or enters a recursive definition. Every endless run has such actions.
    pub repeats: bool,
    /// Whether the text has no such step. It stands in for summands that were too many to list, and leads to them. The
    /// model then has all that the text can reach, but also runs of its own, and its deadlocks are not the text's.
    pub is_approximate: bool,
    /// Set if this thread can be raced over. Two steps that are possible at once *race* if they use one thread
    /// through actions with the same `contest`, are driven by two different threads of the system, and differ in that
    /// action or in the values that it binds.
    pub contest: Option<ActionId>,
    /// Whether a budget ran out before it was known if this input is a server, so that a race over it may be none.
    pub may_be_server: bool,
    /// The first of the actions that are expansions of the same prefix of the text, which may be this one.
    pub written_as: ActionId,
}

/// A computation by which an action adds slots to its frame. It reads only earlier slots.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Work {
    /// Adds the term.
    Build { constructor: ConstructorId, args: Vec<Operand> },
    /// Adds the arguments of the subject. If that is no such term, the action is not offered.
    Split { constructor: ConstructorId, subject: Operand },
}

impl Work {
    pub fn operands(&self) -> &[Operand] {
        match self {
            Work::Build { args, .. } => args,
            Work::Split { subject, .. } => std::slice::from_ref(subject),
        }
    }
}

/// A test that two values are equal, or that they differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Guard {
    pub left: Operand,
    pub right: Operand,
    pub equal: bool,
}

/// A new thread, with one argument for each slot of its point.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Spawn {
    pub point: PointId,
    pub args: Vec<Operand>,
}

impl Action {
    /// Every operand that the action reads.
    pub fn operands(&self) -> impl Iterator<Item = Operand> {
        let args = self.spawns.iter().flat_map(|spawn| &spawn.args);
        self.early_operands().chain(args.chain(&self.learns).copied())
    }

    /// The operands that the action reads before it binds any value.
    pub fn early_operands(&self) -> impl Iterator<Item = Operand> {
        let guards = self.guards.iter().flat_map(|guard| [guard.left, guard.right]);
        guards.chain(self.works.iter().flat_map(Work::operands).chain(&self.params).copied())
    }

    /// Whether every thread of its point offers it.
    pub fn is_unconditional(&self) -> bool {
        self.guards.is_empty() && !self.otherwise && self.works.iter().all(|work| matches!(work, Work::Build { .. }))
    }
}
