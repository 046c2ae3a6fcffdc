//! Steps that are put together by a caller who knows which threads and values it wants.

use mobilens_model::{ActionId, Model, Operand, RuleId, Var};
use smallvec::SmallVec;

use crate::stamp::{Stamp, StepNumber};
use crate::state::State;
use crate::step::Step;
use crate::thread::{Thread, ThreadId, read};
use crate::value::Value;

/// A rule with threads for its first components. Only [`State::apply`] says whether the finished step is possible.
#[derive(Clone)]
pub struct Assembly {
    number: StepNumber,
    rule: RuleId,
    components: SmallVec<[(ThreadId, ActionId); 3]>,
    vars: SmallVec<[Option<Value>; 4]>,
    names_made_up: usize,
}

impl Assembly {
    pub fn new(model: &Model, state: &State, rule: RuleId) -> Self {
        let vars = SmallVec::from_elem(None, model.rules[rule].var_count());
        Self { number: state.next_step, rule, components: SmallVec::new(), vars, names_made_up: 0 }
    }

    /// How many components have a thread.
    pub fn filled(&self) -> usize {
        self.components.len()
    }

    /// With the next component, if the thread is free, offers the action and agrees with the others.
    pub fn with(&self, model: &Model, thread: &Thread, action: ActionId) -> Option<Self> {
        let is_used = self.components.iter().any(|&(id, _)| id == thread.id);
        if is_used && !model.point_of(action).role.is_shareable() {
            return None;
        }
        let frame = thread.frame(model, action, self.number, self.filled())?;
        if frame.iter().any(Value::is_too_large) {
            return None;
        }
        let mut next = self.clone();
        next.components.push((thread.id, action));
        let component = &model.rules[self.rule].components[self.filled()];
        let agrees = component.params.iter().zip(&model.actions[action].params).all(|(&var, &operand)| {
            read(operand, &frame)
                .is_none_or(|value| *next.vars[var as usize].get_or_insert_with(|| value.clone()) == value)
        });
        agrees.then_some(next)
    }

    /// One of the copies that a component starts.
    pub fn copy_started(&self, component: usize, nth: usize) -> Stamp {
        Stamp::copy(self.number, component, nth)
    }

    /// Nothing while no thread has fixed it, which leaves it to the context.
    pub fn value(&self, var: Var) -> Option<&Value> {
        self.vars[var as usize].as_ref()
    }

    pub fn choose(&mut self, var: Var, value: Value) {
        self.vars[var as usize] = Some(value);
    }

    /// A new name of the context, if there is a context.
    pub fn make_up(&mut self, model: &Model) -> Option<Value> {
        self.names_made_up += 1;
        Some(Value::name(model.context.as_ref()?.names, Stamp::context_name(self.number, self.names_made_up - 1)))
    }

    /// The step, with a new name wherever the context has yet to choose.
    pub fn finish(mut self, model: &Model) -> Option<Step> {
        let vars = std::mem::take(&mut self.vars).into_iter().map(|value| value.or_else(|| self.make_up(model)));
        let vars = vars.map(|value| value.filter(|it| !it.is_too_large())).collect::<Option<_>>()?;
        let spawns = self.components.iter().flat_map(|&(_, action)| &model.actions[action].spawns);
        let picked = spawns.flat_map(|spawn| &spawn.args).filter(|&&arg| arg == Operand::Known).count();
        let picks = (0..picked).map(|_| self.make_up(model)).collect::<Option<_>>()?;
        Some(Step { number: self.number, rule: self.rule, components: self.components, vars, picks, penalty: 0 })
    }
}
