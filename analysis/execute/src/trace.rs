//! A run as it is shown, with what its last state shows.

use mobilens_model::{ActionId, Meter, Model, OutOfBudget, View};

use crate::event::Event;
use crate::state::State;
use crate::step::Step;
use crate::thread::Thread;
use crate::value::Value;

/// A run that has been replayed from the first state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trace {
    pub view: View,
    /// The steps that the user sees. Tests and calls are left out.
    pub events: Vec<Event>,
    /// If the trace shows growth, the events from this one on can be repeated for ever.
    pub loop_start: Option<usize>,
    pub evidence: Evidence,
    pub(crate) steps: Vec<Step>,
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
    /// These threads can never act again. The first is the one that the goal is about, and the others are those that it
    /// waits for, directly or not. For a deadlock they are the cycle, in order.
    Stuck(Vec<Wait>),
}

/// A thread that can never act again, and who would have freed it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Wait {
    pub thread: Thread,
    pub action: ActionId,
    /// The stuck threads that have a partner for it ahead of them: a position in the same list, and that partner. A
    /// partner that hangs on a value yet to come does not count, nor does one ahead of a thread that still moves.
    pub givers: Vec<(usize, ActionId)>,
}

impl Trace {
    /// All steps of the run, with its bookkeeping.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// The first state, and the state after each event.
    pub fn states(&self, model: &Model, meter: &mut Meter) -> Result<Vec<State>, OutOfBudget> {
        let (mut state, mut states) = (State::first(model, self.view), Vec::new());
        for step in &self.steps {
            meter.spend(state.size())?;
            if !step.is_hidden(model) {
                states.push(state.clone());
            }
            state.apply(model, step);
        }
        states.push(state);
        states.iter_mut().try_for_each(|state| state.settle(model, meter))?;
        Ok(states)
    }
}
