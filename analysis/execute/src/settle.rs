//! The bookkeeping between two steps that the user sees: tests, calls, and dropping data that nobody holds.

use std::rc::Rc;

use mobilens_model::{KindId, Meter, Model, OutOfBudget, PointId, Role, RuleId};
use rustc_hash::FxHashSet;
use smallvec::smallvec;

use crate::resource::Resource;
use crate::stamp::Stamp;
use crate::state::State;
use crate::step::Step;
use crate::thread::{Thread, Values};
use crate::value::Value;

/// No state grows past this, whatever the budget, since shared definitions can double a state at each call. It keeps
/// one state within some tens of megabytes.
const MOST_THREADS: usize = 200_000;

impl State {
    /// Takes the step and the bookkeeping after it. Returns false, and changes nothing, if it is not possible.
    pub fn advance(&mut self, model: &Model, step: &Step, meter: &mut Meter) -> Result<bool, OutOfBudget> {
        if !self.apply(model, step) {
            return Ok(false);
        }
        self.settle(model, meter).map(|()| true)
    }

    /// Decides the tests and makes the calls that have been reached.
    pub fn settle(&mut self, model: &Model, meter: &mut Meter) -> Result<(), OutOfBudget> {
        self.settle_keeping(model, &|_| true, &mut Vec::new(), meter)
    }

    /// Settles the state, drops the threads of the points that do not matter, and notes the steps in `taken`.
    pub fn settle_keeping(
        &mut self,
        model: &Model,
        matters: &dyn Fn(PointId) -> bool,
        taken: &mut Vec<Step>,
        meter: &mut Meter,
    ) -> Result<(), OutOfBudget> {
        loop {
            meter.spend(self.size() / 4 + 1)?;
            let is_too_large = |resource: Resource| resource.slots().iter().any(Value::is_too_large);
            if self.size() > MOST_THREADS || self.resources().any(is_too_large) {
                return Err(OutOfBudget);
            }
            self.threads.retain(|thread| matters(thread.point));
            let is_transient = |thread: &&Rc<Thread>| model.points[thread.point].role == Role::Transient;
            let transient: Vec<Rc<Thread>> = self.threads.iter().filter(is_transient).cloned().collect();
            let before = taken.len();
            for thread in transient.iter().rev() {
                meter.spend(4 + self.size() / 256)?;
                taken.extend(self.lone_step(model, thread).filter(|step| self.apply(model, step)));
            }
            if taken.len() == before && !transient.is_empty() {
                let steps = self.partners_of(model, &transient).steps(model, meter)?.steps;
                taken.extend(
                    steps.into_iter().find(|step| step.is_hidden(model)).filter(|step| self.apply(model, step)),
                );
            }
            if taken.len() == before {
                self.drop_unheld_data(model);
                return Ok(());
            }
        }
    }

    /// The state with only the threads that have a kind of action for a rule in which one of these could take part.
    fn partners_of(&self, model: &Model, threads: &[Rc<Thread>]) -> State {
        let kinds_of = |thread: &Thread| model.points[thread.point].actions.iter().map(|&it| model.actions[it].kind);
        let own: FxHashSet<KindId> = threads.iter().flat_map(|thread| kinds_of(thread)).collect();
        let rules = model.rules.values().filter(|rule| rule.components.iter().any(|it| own.contains(&it.kind)));
        let kinds: FxHashSet<KindId> = rules.flat_map(|rule| &rule.components).map(|it| it.kind).collect();
        let partners = self.threads.iter().filter(|thread| kinds_of(thread).any(|kind| kinds.contains(&kind)));
        State { threads: partners.cloned().collect(), facts: self.facts.clone(), next_step: self.next_step }
    }

    /// The step of a thread that needs no partner.
    fn lone_step(&self, model: &Model, thread: &Thread) -> Option<Step> {
        thread.offers(model).find_map(|action| {
            let is_lone = |&rule: &RuleId| match &model.rules[rule].components[..] {
                [only] => only.kind == model.actions[action].kind && only.params.is_empty(),
                _ => false,
            };
            let rule = model.rules.ids().find(is_lone)?;
            let (number, components) = (self.next_step, smallvec![(thread.id, action)]);
            Some(Step { number, rule, components, vars: Values::new(), picks: Vec::new(), penalty: 0 })
        })
    }

    fn drop_unheld_data(&mut self, model: &Model) {
        let is_data = |thread: &Thread| model.points[thread.point].role == Role::Data;
        let mut unheld: Vec<Rc<Thread>> = self.threads.iter().filter(|thread| is_data(thread)).cloned().collect();
        // Data outside all copies is made once, and can be named without being held.
        let identity = |data: &Thread| {
            let action = data.offers(model).next()?;
            data.read(model, action, *model.actions[action].params.first()?).filter(|value| value.copy != Stamp::ROOT)
        };
        unheld.retain(|data| identity(data).is_some());
        if unheld.is_empty() {
            return;
        }
        // Holding any value of a copy is taken for holding them all, since a marker stands for them.
        let is_root =
            |resource: &Resource| resource.as_thread().is_none_or(|it| !is_data(it) || identity(it).is_none());
        let mut held: FxHashSet<Stamp> =
            self.resources().filter(is_root).flat_map(Resource::names).map(|value| value.copy).collect();
        while let Some(found) =
            unheld.iter().position(|data| identity(data).is_some_and(|value| held.contains(&value.copy)))
        {
            held.extend(Resource::Thread(&unheld.swap_remove(found)).names().map(|value| value.copy));
        }
        self.threads.retain(|thread| !is_data(thread) || unheld.iter().all(|data| data.id != thread.id));
    }
}
