//! Steps as plain data, which can be told without their state.

use mobilens_model::{ActionId, Model, Operand};

use crate::stamp::StepNumber;
use crate::state::State;
use crate::step::Step;
use crate::thread::{ThreadId, read};
use crate::value::Value;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Event {
    pub number: StepNumber,
    /// There is one for each component of the rule. The output or the capability is first.
    pub components: Vec<Played>,
    /// What the context chose for the threads that it starts.
    pub picks: Vec<Value>,
    /// The identity and the name of each ambient that the components mention.
    pub ambients: Vec<(Value, Value)>,
    /// The earlier events of the trace that this one directly needs.
    pub causes: Vec<usize>,
}

/// One component of an event: its action, the values that it shows and those that it receives.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Played {
    pub thread: ThreadId,
    pub action: ActionId,
    pub params: Vec<Value>,
    pub bound: Vec<Value>,
    /// The action's frame, without the values that it binds.
    pub(crate) frame: Vec<Value>,
}

impl Played {
    /// The value of an operand that reads no bound slot.
    pub fn read(&self, operand: Operand) -> Option<Value> {
        operand.slot().is_none_or(|slot| (slot as usize) < self.frame.len()).then(|| read(operand, &self.frame))?
    }
}

impl State {
    /// A step that is possible here, as plain data.
    pub fn describe(&self, model: &Model, step: &Step) -> Event {
        let played = |(component, &(thread, action))| {
            let frame = self.thread(thread).and_then(|thread| thread.frame(model, action, step.number, component));
            Played {
                thread,
                action,
                params: step.params(model, component).collect(),
                bound: step.bound(model, component).collect(),
                frame: frame.unwrap_or_default().into_vec(),
            }
        };
        let ambients = self.threads().filter_map(|thread| thread.as_ambient(model));
        Event {
            number: step.number,
            components: step.components.iter().enumerate().map(played).collect(),
            picks: step.picks.clone(),
            ambients: ambients.filter(|(identity, _)| step.vars.contains(identity)).collect(),
            causes: Vec::new(),
        }
    }
}
