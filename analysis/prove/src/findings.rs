//! What the analysis reports, as plain data in the model's terms.

use mobilens_model::{ActionId, Model, OriginId, Plan, PointId, View};

/// The context may learn a restricted name. There is one leak for each such origin.
///
/// The other fields only explain it, and are empty if no explanation was found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Leak {
    pub origin: OriginId,
    /// The system's own outputs that hand the name to the context. The first is the end of `route`.
    pub outputs: Vec<ActionId>,
    /// The subject of the first output: its channel, or the place where it stands.
    pub subject: Option<OriginId>,
    /// Whether that subject was itself chosen by the context.
    pub subject_from_context: bool,
    /// How the name gets from its restriction to that output, first hop first.
    pub route: Vec<Hop>,
    /// Runs that may show it, the likeliest first.
    pub plans: Vec<Plan>,
}

impl Leak {
    pub(crate) fn unexplained(origin: OriginId) -> Self {
        Self {
            origin,
            outputs: Vec::new(),
            subject: None,
            subject_from_context: false,
            route: Vec::new(),
            plans: Vec::new(),
        }
    }
}

/// One action passes a value to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hop {
    pub sender: ActionId,
    pub receiver: ActionId,
    /// Which of the receiver's bound values it becomes.
    pub position: u32,
}

/// Threads or ambients may pile up without bound. There is one such finding for each cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Growth {
    /// The replication or entry to a recursive definition that is to blame. It is one of `cycle`.
    pub cause: ActionId,
    /// Actions that can fire again and again, give back all that they use, and leave something over.
    pub cycle: Vec<ActionId>,
    /// What is left over.
    pub piles: Vec<PointId>,
    /// The view is `InContext` if it takes the context to drive the growth.
    pub view: View,
}

/// Two steps may be possible at once, and the outcome depends on which comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Race {
    /// The channel, the place of the messages, or the identity of the ambient that is raced over.
    pub subject: OriginId,
    /// For each side, the action of the thread that is raced over: one input twice, or an ambient's move or end.
    pub contested: [ActionId; 2],
    /// For each side, the output or capability. They are equal if two copies of one action race.
    pub sides: [ActionId; 2],
    pub kind: RaceKind,
    pub view: View,
}

impl Race {
    /// What is raced over, and on which subject. Passes agree on that, though not on the sides.
    pub(crate) fn key(&self, model: &Model) -> (Option<ActionId>, OriginId) {
        (model.actions[self.contested[0]].contest, self.subject)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum RaceKind {
    Plain,
    /// Different outputs of the text race for an input that comes back for the next message.
    Mixed,
    /// A protocol reads a table: every sender is replicated, so each message stays to be taken again.
    Lookup,
    /// Threads share a stock of messages, each of which is there from the start or is given back as it was received.
    Pool,
    /// Threads at one output of the text race for an input that comes back for the next message.
    Queue,
}

impl RaceKind {
    /// Whether the race is the point of the model, so that its author would not change it.
    pub fn is_quiet(self) -> bool {
        !matches!(self, RaceKind::Plain | RaceKind::Mixed)
    }
}

/// An output and an input may meet on one subject with different lengths, and one of them has no other partner.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Mismatch {
    pub subject: OriginId,
    pub output: ActionId,
    pub input: ActionId,
    pub output_is_stuck: bool,
    pub input_is_stuck: bool,
}

/// The outcome of trying to prove a claim.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Proved(Proof),
    Unknown(Doubt),
}

/// Why a claim holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Proof {
    /// No value flows, and no thread gets, where the claim forbids it.
    Flow,
    /// These invariants rule out every state that would break it. Those too long to explain are left out.
    Counting(Vec<Invariant>),
    /// It holds of an arbitrary copy of this site, for which these invariants hold.
    PerCopy { site: OriginId, invariants: Vec<Invariant> },
    /// Working back from the states that would break it never reaches the first state.
    Coverability,
    /// Nothing that would break it follows from the clauses of the model.
    Clauses {
        /// Whether they show that the place which the claim speaks of is never reached.
        is_vacuous: bool,
    },
    /// Some patterns of threads, which rule out all that would break it, are not there at first and never arise.
    Universal {
        patterns: usize,
        /// How many threads the largest has.
        threads: usize,
        /// Whether any says which of two names is the older.
        uses_age: bool,
    },
    /// The threads that share names of their own were explored together, as sessions, and any number of those counted.
    Sessions {
        /// How many states the sessions have between them.
        states: usize,
    },
    /// Every wait that the claim speaks of is answered.
    Progress {
        /// The waits that depend on other threads, lowest level first. Whoever must answer one waits meanwhile only
        /// on lower levels.
        levels: Vec<Vec<ActionId>>,
        /// How many states of sessions it took. There are none if no threads share names of their own.
        states: usize,
    },
    /// This action of a replication can be taken in every state, so that the system never comes to a halt.
    AlwaysServes(ActionId),
}

/// What stands in the way of a proof.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Doubt {
    /// The analysis finds that the claim may be broken, and has no more to say.
    Possible,
    /// Values of these origins may turn up.
    Origins(Vec<OriginId>),
    /// The best bound found, if any.
    Bound(Option<u64>),
    /// This end may be offered without its begin or, if it `is_replay`, with a begin that another end has had.
    Unmatched { end: ActionId, is_replay: bool },
    /// No proof was found that a thread which offers this action can always go on.
    Waits(ActionId),
    /// No proof was found that the system never halts.
    OutOfReach,
}

/// How many threads there can be at once.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Count {
    /// The bound, if one was found.
    pub most: Option<u64>,
    pub invariant: Option<Invariant>,
}

/// In every state, the weighted sum of the threads at these points is at most `most`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Invariant {
    pub terms: Vec<(u64, PointId)>,
    pub most: u64,
    /// Whether it counts only some of those threads, such as the ones that hold a certain name.
    pub is_partial: bool,
}

/// A run of the counts that breaks a claim. The model may have no such run, since counts forget values.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct CandidateRun {
    /// For each step, its actions that have a continuation.
    pub steps: Vec<Vec<ActionId>>,
}

/// A budget that ran out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Shortfall {
    /// Flow did not finish: nothing is proved, and there are no findings and no facts.
    Flow,
    /// Some questions were not counted: there may be warnings and unknown claims that more counting would settle.
    Counting,
    /// Some copies were not told apart, with the same effect.
    Copies,
    /// Not all waits were looked at: a claim of progress may be unknown that more steps would prove.
    Progress,
    /// Not all consequences of the model's clauses were found, with the same effect.
    Clauses,
}
