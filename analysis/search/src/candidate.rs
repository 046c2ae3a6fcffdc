//! Trying a run that counting has suggested. It says which actions fire, and leaves the threads and values open.

use mobilens_execute::{Selection, State, Step, Trace};
use mobilens_model::{ActionId, Meter, OutOfBudget, RuleId};

use crate::validate::Validator;

/// Backtracks over the ways to take each step of the candidate.
pub(crate) fn follow(
    validator: &Validator,
    candidate: &[Vec<ActionId>],
    meter: &mut Meter,
) -> Result<Option<Trace>, OutOfBudget> {
    let model = validator.model;
    let mut run: Vec<Step> = Vec::new();
    let mut untried: Vec<(State, Vec<Step>)> = Vec::new();
    let mut state = State::first(model, validator.view);
    loop {
        if let Some(wanted) = candidate.get(run.len()) {
            let is_wanted = |_: RuleId, actions: &[ActionId]| {
                actions.iter().filter(|&&action| !model.actions[action].spawns.is_empty()).eq(wanted)
            };
            let selection = Selection { is_wanted: &is_wanted, ..Selection::default() };
            let steps = state.select_steps(model, selection, meter)?.steps.into_iter().rev().collect();
            untried.push((state, steps));
        } else if let Some(trace) = validator.trace(run.clone(), None, meter)? {
            return Ok(Some(trace));
        }
        while untried.last().is_some_and(|(_, steps)| steps.is_empty()) {
            untried.pop();
        }
        let Some((before, Some(step))) = untried.last_mut().map(|(before, steps)| (before, steps.pop())) else {
            return Ok(None);
        };
        state = before.clone();
        state.apply(model, &step);
        run.truncate(untried.len() - 1);
        run.push(step);
    }
}
