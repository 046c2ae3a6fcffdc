//! What a search looks for, and how a state shows it.

mod agreement;
mod counts;
mod deadlock;
mod nesting;
mod race;
mod values;

use std::rc::Rc;

use mobilens_model::{ActionId, Claim, Meter, Model, OriginId, OutOfBudget, PointId};

pub use self::race::Race;
use crate::state::{State, Thread, Value};
use crate::{Event, Guide};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Goal {
    /// A run that breaks the claim. A leak is a breach of [`Claim::Secret`].
    Breach(Claim),
    /// A race over a thread with this [`Action::contest`](mobilens_model::Action), on a subject of this origin.
    Race { contest: ActionId, subject: OriginId },
    /// A loop through `cause` that leaves threads over, at `piles` or among those that descend from `cause`. If the
    /// search is exhausted, nothing at all piles up.
    Growth { cause: ActionId, piles: Vec<PointId> },
}

/// What the last state of a trace shows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Evidence {
    /// The context has learnt this.
    Learnt(Value),
    /// These threads are there at once: those counted, or stuck, or left over by one turn of a loop; or ambients from
    /// the inner one outwards. Each comes with the action that matters.
    Threads(Vec<(Thread, ActionId)>),
    /// Threads offer these actions, and the claim's probes have these values in them.
    Values(Vec<ActionId>, Vec<Value>),
    /// A thread offers this end of an agreement. With its value, so many begins have fired, and no fewer ends. Ends
    /// count only if the claim is injective.
    Unmatched { end: ActionId, value: Value, begun: usize, ended: usize },
    /// Both steps are possible.
    Race(Box<[Event; 2]>),
}

/// The evidence, and the threads whose causal past a trace must keep.
pub(crate) type Sighting = (Evidence, Vec<Rc<Thread>>);

impl Goal {
    /// Growth shows in no single state.
    pub(crate) fn sight(
        &self,
        model: &Model,
        guide: &Guide,
        state: &State,
        meter: &mut Meter,
    ) -> Result<Option<Sighting>, OutOfBudget> {
        meter.spend(state.size() / 2)?;
        let claim = match self {
            Goal::Breach(claim) => claim,
            Goal::Race { contest, subject } => return race::over(model, state, *contest, *subject, meter),
            Goal::Growth { .. } => return Ok(None),
        };
        Ok(match claim {
            Claim::Secret(origins) => values::learnt(state, origins),
            Claim::Unreachable(actions) => counts::more_than(0, model, state, actions),
            Claim::Count { actions, most } => counts::more_than(*most, model, state, actions),
            Claim::CountPer { probes, most } => counts::more_per_value(*most, model, state, probes),
            Claim::Origin { probes, allowed } => values::stray(model, state, probes, allowed),
            Claim::SameCopy(pairs) => values::of_two_copies(model, state, pairs),
            Claim::RaceFree(origins) => race::on(model, state, origins, meter)?,
            Claim::Never { inner, outer } => nesting::sight(model, state, inner, outer),
            Claim::DeadlockFree => deadlock::sight(model, guide, state, meter)?,
            Claim::Agreement(agreement) => agreement::sight(model, state, agreement),
            Claim::Bounded(_) => None,
        })
    }
}

fn threads_sighting<'a>(threads: impl Iterator<Item = (&'a Rc<Thread>, ActionId)>) -> Sighting {
    let (shown, kept) = threads.map(|(thread, action)| ((Thread::clone(thread), action), Rc::clone(thread))).unzip();
    (Evidence::Threads(shown), kept)
}
