//! Whether a state or a loop meets a goal. There is one module for each kind of goal.

mod agreement;
mod apart;
mod counts;
mod growth;
mod halt;
mod nesting;
mod race;
mod stuck;
mod values;

use mobilens_execute::State;
use mobilens_model::{Claim, Meter, Model, OutOfBudget};

pub(crate) use self::growth::{Segment, in_loop};
pub(crate) use self::stuck::{Rigour, detect as stuck};
use crate::goal::Goal;
use crate::guide::Guide;
use crate::witness::Witness;

/// Growth shows in no single state: see [`in_loop`].
pub(crate) fn in_state(
    model: &Model,
    guide: &Guide,
    goal: &Goal,
    state: &State,
    meter: &mut Meter,
) -> Result<Option<Witness>, OutOfBudget> {
    meter.spend(state.size() / 2)?;
    let claim = match goal {
        Goal::Breach(claim) => claim,
        &Goal::Race { contest, subject, is_mixed } => {
            return race::over(model, state, contest, subject, is_mixed, meter);
        }
        Goal::Growth { .. } => return Ok(None),
        Goal::Deadlock => return stuck(model, guide, goal, state, Rigour::Flow, meter),
    };
    Ok(match claim {
        Claim::Secret(origins) => values::learnt(state, origins),
        Claim::Unreachable(actions) => counts::more_than(0, model, state, actions),
        Claim::Count { actions, most } => counts::more_than(*most, model, state, actions),
        Claim::CountPer { probes, most } => counts::more_per_value(*most, model, state, probes),
        Claim::Origin { probes, allowed } => values::stray(model, state, probes, allowed),
        Claim::SameCopy(pairs) => values::of_two_copies(model, state, pairs),
        Claim::RaceFree(origins) => race::on(model, state, origins, meter)?,
        Claim::Never { inner, outer } => nesting::detect(model, state, inner, outer),
        Claim::DeadlockFree => halt::detect(model, guide, state, meter)?,
        Claim::Agreement(agreement) => agreement::detect(model, state, agreement),
        Claim::Apart(sides) => apart::together(model, state, sides),
        Claim::ApartPer(sides) => apart::together_per_value(model, state, sides),
        Claim::Progress(_) => stuck(model, guide, goal, state, Rigour::Flow, meter)?,
        Claim::Bounded(_) => None,
    })
}
