//! One transition between states.

use mobilens_model::{ActionId, Model, Role, RuleId};
use smallvec::SmallVec;

use crate::stamp::StepNumber;
use crate::thread::{ThreadId, Values};
use crate::value::Value;

/// One way to apply a rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    pub number: StepNumber,
    pub rule: RuleId,
    /// The thread and the action of each component of the rule.
    pub components: SmallVec<[(ThreadId, ActionId); 3]>,
    /// The values of the rule's variables.
    pub(crate) vars: Values,
    /// The values of the [`Operand::Known`](mobilens_model::Operand) that it spawns with, in order.
    pub(crate) picks: Vec<Value>,
    /// If the context composed a message for it, this says how unlikely that message is to be of use. A *plain*
    /// message has no penalty: it has just what its receiver tests for, and new names elsewhere.
    pub penalty: u32,
}

impl Step {
    pub fn actions(&self) -> impl Iterator<Item = ActionId> + Clone {
        self.components.iter().map(|&(_, action)| action)
    }

    /// The same step, to be taken at another time.
    pub fn as_number(&self, number: StepNumber) -> Step {
        let mut step = Step { number, ..self.clone() };
        for value in step.vars.iter_mut().chain(&mut step.picks) {
            *value = value.map_names(&mut |name| Value::name(name.origin, name.copy.with_step(self.number, number)));
        }
        step
    }

    /// Whether it is bookkeeping that the user does not see.
    pub fn is_hidden(&self, model: &Model) -> bool {
        self.actions().any(|action| model.point_of(action).role == Role::Transient)
    }

    /// The values that one component receives.
    pub fn bound(&self, model: &Model, component: usize) -> impl Iterator<Item = Value> {
        model.rules[self.rule].components[component].binds.iter().map(|&var| self.vars[var as usize].clone())
    }

    /// The values that one component shows.
    pub fn params(&self, model: &Model, component: usize) -> impl Iterator<Item = Value> {
        model.rules[self.rule].components[component].params.iter().map(|&var| self.vars[var as usize].clone())
    }
}

/// Whether these actions may not meet on these values: a term is compared, or the context listens where it may not.
pub(crate) fn is_barred<'a>(
    model: &Model,
    rule: RuleId,
    actions: impl Iterator<Item = ActionId>,
    value_of: impl Fn(usize) -> Option<&'a Value>,
) -> bool {
    let rule = &model.rules[rule];
    rule.components.iter().zip(actions).any(|(component, action)| {
        let subject = component.params.first().and_then(|&var| value_of(var as usize));
        subject.is_some_and(|subject| model.is_sealed(action, subject.origin))
            || component
                .params
                .iter()
                .any(|&var| value_of(var as usize).is_some_and(Value::is_term) && rule.compares(var))
    })
}
