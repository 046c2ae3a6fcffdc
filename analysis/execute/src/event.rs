//! Steps as plain data, which can be told without their state.

use mobilens_model::{ActionId, Model};

use crate::state::State;
use crate::step::Step;
use crate::value::Value;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Event {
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
    pub action: ActionId,
    pub params: Vec<Value>,
    pub bound: Vec<Value>,
}

impl State {
    /// A step that is possible here, as plain data.
    pub fn describe(&self, model: &Model, step: &Step) -> Event {
        let played = |(component, action)| Played {
            action,
            params: step.params(model, component).collect(),
            bound: step.bound(model, component).collect(),
        };
        let ambients = self.threads().filter_map(|thread| thread.as_ambient(model));
        Event {
            components: step.actions().enumerate().map(played).collect(),
            picks: step.picks.clone(),
            ambients: ambients.filter(|(identity, _)| step.vars.contains(identity)).collect(),
            causes: Vec::new(),
        }
    }
}
