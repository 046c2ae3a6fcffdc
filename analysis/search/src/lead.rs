//! Trying a run that counting has suggested. It says which actions fire, and leaves the threads and values open.

use mobilens_model::{ActionId, Meter, OutOfBudget, RuleId};

use crate::Trace;
use crate::enabled::Enumeration;
use crate::state::{State, Step};
use crate::trace::Auditor;

/// Backtracks over the ways to take each step of the lead.
pub(crate) fn follow(
    auditor: &Auditor,
    lead: &[Vec<ActionId>],
    meter: &mut Meter,
) -> Result<Option<Trace>, OutOfBudget> {
    let model = auditor.model;
    let mut run: Vec<Step> = Vec::new();
    let mut untried: Vec<(State, Vec<Step>)> = Vec::new();
    let mut state = State::first(model, auditor.view);
    loop {
        if let Some(wanted) = lead.get(run.len()) {
            let is_wanted = |_: RuleId, actions: &[ActionId]| {
                actions.iter().filter(|&&action| !model.actions[action].spawns.is_empty()).eq(wanted)
            };
            let mut enumeration = Enumeration::new(model, &state);
            enumeration.is_wanted = &is_wanted;
            let steps = enumeration.run(meter)?.steps.into_iter().rev().collect();
            untried.push((state, steps));
        } else if let Some(trace) = auditor.trace(run.clone(), None, meter)? {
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
