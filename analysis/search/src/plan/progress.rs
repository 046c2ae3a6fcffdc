//! A plan that is partly carried out, and the steps that take it further.

use mobilens_execute::{Assembly, State, Step, Thread};
use mobilens_model::{ActionId, KindId, Meter, Model, OutOfBudget, PlannedFiring, RuleId, View};

use super::binding::Binding;

/// Who may take part in a step beside a planned firing. Each includes those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Partners {
    Context,
    Planned,
    Anyone,
}

/// How freely a step may be chosen.
#[derive(Clone, Copy)]
pub(super) struct Licence {
    pub partners: Partners,
    /// Whether a copy or a choice that the run has yet to make may be taken for one that it has.
    pub may_guess: bool,
}

pub(super) struct Progress<'a> {
    model: &'a Model,
    /// The firings of the plan. Those that have happened are gone.
    pub pending: Vec<Option<&'a PlannedFiring>>,
    binding: Binding,
    pub state: State,
    pub run: Vec<Step>,
}

/// A step with threads for its first components.
#[derive(Clone)]
struct Attempt {
    step: Assembly,
    binding: Binding,
    /// The components that are planned, each with its position in the plan.
    planned: Vec<(usize, usize)>,
}

impl<'a> Progress<'a> {
    pub fn new(model: &'a Model, view: View, firings: impl Iterator<Item = &'a PlannedFiring>) -> Self {
        let (pending, state) = (firings.map(Some).collect(), State::first(model, view));
        Self { model, pending, binding: Binding::default(), state, run: Vec::new() }
    }

    /// Takes a step in which this firing happens. Returns whether there was one.
    pub fn fire(&mut self, firing: usize, licence: Licence, meter: &mut Meter) -> Result<bool, OutOfBudget> {
        let (model, Some(planned)) = (self.model, self.pending[firing]) else { return Ok(false) };
        meter.spend(1 + self.state.size() / 32)?;
        if self.threads_for(planned.action).next().is_none() {
            return Ok(false);
        }
        for (rule, data) in model.rules.iter() {
            for (position, component) in data.components.iter().enumerate() {
                if component.kind == model.actions[planned.action].kind
                    && self.fire_as(rule, (position, firing), licence, meter)?
                {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Does the bookkeeping that the plan has left out. Returns whether there was any.
    pub fn settle(&mut self, meter: &mut Meter) -> Result<bool, OutOfBudget> {
        let before = self.run.len();
        self.state.settle_keeping(self.model, &|_| true, &mut self.run, meter)?;
        Ok(self.run.len() > before)
    }

    /// Backtracks over the partners of a firing that is one given component of a rule.
    fn fire_as(
        &mut self,
        rule: RuleId,
        (position, firing): (usize, usize),
        licence: Licence,
        meter: &mut Meter,
    ) -> Result<bool, OutOfBudget> {
        let (step, binding) = (Assembly::new(self.model, &self.state, rule), self.binding.clone());
        let mut attempts = vec![Attempt { step, binding, planned: Vec::new() }];
        while let Some(attempt) = attempts.pop() {
            let Some(component) = self.model.rules[rule].components.get(attempt.step.filled()) else {
                meter.spend(4 + self.state.size() / 4)?;
                if self.take(rule, attempt, licence).is_some() {
                    return Ok(true);
                }
                continue;
            };
            let longer = match attempt.step.filled() == position {
                true => self.with_firing(&attempt, firing, licence).collect(),
                false => self.with_partner(&attempt, component.kind, firing, licence),
            };
            meter.spend(2 * longer.len() + (self.state.size() + self.pending.len()) / 8 + 1)?;
            attempts.extend(longer.into_iter().rev());
        }
        Ok(false)
    }

    fn threads_for(&self, action: ActionId) -> impl Iterator<Item = &Thread> {
        let point = self.model.actions[action].point;
        self.state.threads().filter(move |thread| thread.point == point)
    }

    fn with_firing(&self, attempt: &Attempt, firing: usize, licence: Licence) -> impl Iterator<Item = Attempt> {
        let (model, component) = (self.model, attempt.step.filled());
        self.pending[firing].into_iter().flat_map(move |planned| {
            self.threads_for(planned.action).filter_map(move |thread| {
                let mut binding = attempt.binding.clone();
                binding.all_match(model, &planned.slots, &thread.slots, licence.may_guess).then_some(())?;
                let step = attempt.step.with(model, thread, planned.action)?;
                for (nth, marker) in planned.fresh.iter().enumerate() {
                    binding.start(marker, step.copy_started(component, nth));
                }
                Some(Attempt { step, binding, planned: [&attempt.planned[..], &[(component, firing)]].concat() })
            })
        })
    }

    /// The ways to fill the next component: by other firings, by the context, by threads that the plan does not mention.
    fn with_partner(&self, attempt: &Attempt, kind: KindId, leading: usize, licence: Licence) -> Vec<Attempt> {
        let (model, mut longer) = (self.model, Vec::new());
        if licence.partners >= Partners::Planned {
            let is_free = |&firing: &usize| firing != leading && attempt.planned.iter().all(|it| it.1 != firing);
            let fits = |&firing: &usize| self.pending[firing].is_some_and(|it| model.actions[it.action].kind == kind);
            let firings = (0..self.pending.len()).filter(fits).filter(is_free);
            longer.extend(firings.flat_map(|firing| self.with_firing(attempt, firing, licence)));
        }
        let of = |context| self.state.threads().filter(move |it| model.points[it.point].of_context == context);
        for thread in of(true).chain(of(false).filter(|_| licence.partners == Partners::Anyone)) {
            let actions = model.points[thread.point].actions.iter().filter(|&&it| model.actions[it].kind == kind);
            let steps = actions.filter_map(|&action| attempt.step.with(model, thread, action));
            longer.extend(steps.map(|step| Attempt {
                step,
                binding: attempt.binding.clone(),
                planned: attempt.planned.clone(),
            }));
        }
        longer
    }

    /// Takes the step if each firing receives what was planned, and the interpreter allows it.
    fn take(&mut self, rule: RuleId, attempt: Attempt, licence: Licence) -> Option<()> {
        let (model, Attempt { mut step, mut binding, planned }) = (self.model, attempt);
        let received = planned.iter().flat_map(|&(component, firing)| {
            let values = self.pending[firing].into_iter().flat_map(|firing| &firing.bound);
            model.rules[rule].components[component].binds.iter().zip(values)
        });
        // What the context chooses may recur in what a thread sends, so it is chosen first.
        let (chosen, sent): (Vec<_>, Vec<_>) = received.partition(|&(&var, _)| step.value(var).is_none());
        for (&var, value) in chosen.into_iter().chain(sent) {
            match step.value(var) {
                Some(sent) => binding.matches(model, value, sent, licence.may_guess).then_some(())?,
                None => {
                    let built = binding.build(model, value, &mut step)?;
                    step.choose(var, built);
                }
            }
        }
        let step = step.finish(model)?;
        self.state.apply(model, &step).then_some(())?;
        planned.iter().for_each(|&(_, firing)| self.pending[firing] = None);
        self.binding = binding;
        self.run.push(step);
        Some(())
    }
}
