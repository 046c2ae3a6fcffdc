//! A system that has halted while some of its threads still wait.

use mobilens_execute::{State, Thread};
use mobilens_model::{Meter, Model, OriginKind, OutOfBudget, Role};

use crate::guide::Guide;
use crate::witness::Witness;

pub(super) fn detect(
    model: &Model,
    guide: &Guide,
    state: &State,
    meter: &mut Meter,
) -> Result<Option<Witness>, OutOfBudget> {
    let own = state.threads().filter(|thread| !model.points[thread.point].of_context);
    let waiting = own.clone().filter(|thread| model.points[thread.point].role == Role::Thread);
    if waiting.clone().next().is_none() {
        return Ok(None);
    }
    let steps = state.steps(model, meter)?.steps;
    if steps.iter().any(|step| step.actions().any(|action| model.is_own(action))) {
        return Ok(None);
    }
    // While the context can move by itself, it may be preparing to help.
    let may_get_help = |thread: &Thread| {
        thread.offers(model).flat_map(|action| guide.partners(action)).any(|partner| !model.is_own(partner))
            || thread.place(model).is_some_and(|place| model.origins[place.origin].kind == OriginKind::Context)
    };
    if !steps.is_empty() && own.clone().any(may_get_help) {
        return Ok(None);
    }
    Ok(Some(Witness::of_threads(waiting.filter_map(|thread| Some((thread, thread.offers(model).next()?))))))
}
