//! Assertions, in the model's terms.

use crate::ids::{ActionId, OriginId};
use crate::program::Operand;

/// An operand, read in the frame of an action.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Probe {
    pub action: ActionId,
    pub operand: Operand,
}

/// A property of every run in [`Model::main_view`](crate::Model::main_view).
///
/// A thread *offers* an action of its point if the action's guards hold; a thread that offers two of the listed actions
/// counts once. Probes in claims read no bound value.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Claim {
    /// The context learns no value of these origins.
    Secret(Vec<OriginId>),
    /// No thread offers any of these actions.
    Unreachable(Vec<ActionId>),
    /// At most `most` threads offer any of these at once.
    Count {
        actions: Vec<ActionId>,
        most: u64,
    },
    /// At most `most` threads offer the probes' actions at once with one and the same value in the probe.
    CountPer {
        probes: Vec<Probe>,
        most: u64,
    },
    /// No thread offers an action of one side while another thread offers one of the other.
    Apart([Vec<ActionId>; 2]),
    /// The same, among the threads with one and the same value in the probes.
    ApartPer([Vec<Probe>; 2]),
    /// Some number bounds how many threads offer any of these at once.
    Bounded(Vec<ActionId>),
    /// Wherever a probe's action is offered, its value has one of these origins.
    Origin {
        probes: Vec<Probe>,
        allowed: Vec<OriginId>,
    },
    /// Wherever the action of a pair is offered, one copy made both values. All values of origins without a site count
    /// as made by one copy; each name of the context is a copy of its own.
    SameCopy(Vec<[Probe; 2]>),
    /// No race has as its subject a value of these origins, or an ambient named by one.
    RaceFree(Vec<OriginId>),
    /// No ambient named from `inner` is within one named from `outer`, at any depth. The context's ambients count.
    Never {
        inner: Vec<OriginId>,
        outer: Vec<OriginId>,
    },
    /// In a state where none of the system's threads can ever take a step again, none has
    /// [`Role::Thread`](crate::Role).
    DeadlockFree,
    /// In every state, each thread that offers one of these actions can still act: some run from there has that very
    /// thread take a step, by any of its actions.
    Progress(Vec<ActionId>),
    Agreement(Agreement),
}

impl Claim {
    /// The actions on which a claim is conditional, if it is. Such a claim says nothing if none is ever offered.
    pub fn premises(&self) -> Option<Vec<ActionId>> {
        let mut actions: Vec<_> = match self {
            Claim::Origin { probes, .. } => probes.iter().map(|probe| probe.action).collect(),
            Claim::SameCopy(pairs) => pairs.iter().map(|[probe, _]| probe.action).collect(),
            Claim::Agreement(agreement) => agreement.ends.iter().map(|end| end.action).collect(),
            Claim::Progress(actions) => actions.clone(),
            _ => return None,
        };
        actions.sort_unstable();
        actions.dedup();
        Some(actions)
    }
}

/// Whenever a thread offers one of `ends`, one of `begins` has fired with the same value.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Agreement {
    pub begins: Vec<Probe>,
    pub ends: Vec<Probe>,
    /// The values of the [`Role::Record`](crate::Role) threads that `begins` start, one at each firing.
    pub begun: Vec<Probe>,
    /// The values of the records that `ends` start, if the claim is injective. Wherever an end is offered, more with
    /// its value must then have begun than have ended.
    pub ended: Option<Vec<Probe>>,
}
