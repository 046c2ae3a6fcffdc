//! For a search that picks the context's moves itself, and may change its mind about earlier ones.
//!
//! None of this can forge a run, since [`State::apply`] checks each step when the run is replayed.

use mobilens_model::{ActionId, Model, RuleId};
use smallvec::smallvec;

use crate::resource::Resource;
use crate::stamp::{START, Stamp, StepNumber};
use crate::state::State;
use crate::step::Step;
use crate::thread::{ThreadId, Values};
use crate::value::Value;

/// A name of the context that no step makes up.
pub fn standing_name(model: &Model) -> Option<Value> {
    Some(Value::name(model.context.as_ref()?.names, Stamp::context_name(START, 0)))
}

impl State {
    /// The step of an action that needs no partner, with these picks. For `None` the context makes up a name.
    pub fn lone_move(
        &self,
        model: &Model,
        thread: ThreadId,
        action: ActionId,
        picks: &[Option<Value>],
    ) -> Option<Step> {
        let is_lone = |&rule: &RuleId| match &model.rules[rule].components[..] {
            [only] => only.kind == model.actions[action].kind && only.params.is_empty(),
            _ => false,
        };
        let (rule, number, names) = (model.rules.ids().find(is_lone)?, self.next_step, model.context.as_ref()?.names);
        let made_up = |nth| Value::name(names, Stamp::context_name(number, nth));
        let picks = picks.iter().enumerate().map(|(nth, pick)| pick.clone().unwrap_or_else(|| made_up(nth))).collect();
        Some(Step { number, rule, components: smallvec![(thread, action)], vars: Values::new(), picks, penalty: 0 })
    }

    /// Leaves the numbers below this one unused, so that steps can be put in later.
    pub fn skip_to(&mut self, number: StepNumber) {
        self.next_step = self.next_step.max(number);
    }

    /// Forgets the other threads and facts.
    pub fn retain(&mut self, keeps: impl Fn(Resource) -> bool) {
        self.threads.retain(|thread| keeps(Resource::Thread(thread)));
        self.facts.retain(|fact| keeps(Resource::Fact(fact)));
    }

    /// What the context has learnt in one place.
    pub fn learnt_in<'a>(&'a self, place: &'a Value) -> impl Iterator<Item = &'a Value> + Clone {
        self.facts().filter(move |fact| fact.place() == Some(place)).map(|fact| fact.value())
    }
}

impl Step {
    /// The same step with another value in place of a name.
    pub fn replacing(&self, name: &Value, value: &Value) -> Step {
        let mut step = self.clone();
        step.vars.iter_mut().chain(&mut step.picks).filter(|it| *it == name).for_each(|it| *it = value.clone());
        step
    }
}
