//! Whether a thread can act again, by exploring all that could help it. Unlike flow, this counts: it sees that two
//! tokens which take turns are never there at once.

use std::collections::VecDeque;

use mobilens_execute::{Keys, Selection, State, Step, Thread};
use mobilens_model::{ActionId, Meter, Model, OutOfBudget, RuleId};
use rustc_hash::FxHashSet;

use crate::cone::Cone;
use crate::guide::Guide;

/// Whether it is proved that no run from the state has the thread take a step.
pub(super) fn never_acts(
    model: &Model,
    guide: &Guide,
    first: &State,
    thread: &Thread,
    meter: &mut Meter,
) -> Result<bool, OutOfBudget> {
    meter.spend(model.actions.len())?;
    let cone = Cone::of_help(model, guide, thread.point);
    let is_useful = |rule: RuleId, actions: &[ActionId]| cone.is_useful(model, rule, actions);
    let selection = Selection { is_wanted: &is_useful, ..Selection::default() };
    let (mut keys, mut seen) = (Keys::default(), FxHashSet::default());
    let mut pending = VecDeque::from([first.clone()]);
    while let Some(mut state) = pending.pop_front() {
        let mut bookkeeping = Vec::new();
        state.settle_keeping(model, &|point| cone.matters[point], &mut bookkeeping, meter)?;
        if bookkeeping.iter().flat_map(|step| &step.components).any(|component| component.0 == thread.id) {
            return Ok(false);
        }
        let Some((position, waiter)) = state.threads().enumerate().find(|(_, it)| it.id == thread.id) else { continue };
        meter.spend(16 + state.size() + state.weight())?;
        // Two states are alike only if the thread is the same one in both.
        let mut labels = keys.labels(&state);
        let own = labels[position];
        labels.sort_unstable();
        if !seen.insert((own, labels)) {
            continue;
        }
        let enabled = state.select_steps(model, selection, meter)?;
        // Of equal threads, only one is listed.
        let is_like = |other: &Thread| (other.point, &other.slots) == (waiter.point, &waiter.slots);
        let acts = |step: &Step| step.components.iter().any(|&(id, _)| state.thread(id).is_some_and(is_like));
        if !enabled.is_complete || enabled.steps.iter().any(acts) {
            return Ok(false);
        }
        for step in &enabled.steps {
            meter.spend(state.size())?;
            let mut next = state.clone();
            if !next.apply(model, step) {
                return Ok(false);
            }
            pending.push_back(next);
        }
    }
    Ok(true)
}
