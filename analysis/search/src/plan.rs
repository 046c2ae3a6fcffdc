//! Carrying out a plan of the prover's. It says which actions fire on which values, and leaves the order open.
//!
//! Steps are taken greedily and never taken back, and the context sends only what is planned. So a plan costs about as
//! much as one run, whether or not the model has that run.

mod binding;
mod progress;

use mobilens_execute::Trace;
use mobilens_model::{Claim, Meter, Model, OutOfBudget, Plan, PlannedFiring, View};

use self::progress::{Licence, Partners, Progress};
use crate::detect;
use crate::goal::Goal;
use crate::guide::Guide;
use crate::validate::Validator;

/// Whether the plan leads to a run that breaks the claim, and that [`search`](crate::search) would show.
pub fn carries_out(model: &Model, view: View, claim: &Claim, plan: &Plan, meter: &mut Meter) -> bool {
    let validator = Validator { model, guide: &Guide::blind(model), view, goal: &Goal::Breach(claim.clone()) };
    matches!(carry_out(&validator, plan, meter), Ok(Some(_)))
}

pub(crate) fn carry_out(validator: &Validator, plan: &Plan, meter: &mut Meter) -> Result<Option<Trace>, OutOfBudget> {
    // Threads that meet directly make the plainer run, but the context may need to overhear them.
    let trace = attempt(validator, plan, Partners::Planned, meter)?;
    if trace.is_some() || validator.view == View::Alone {
        return Ok(trace);
    }
    attempt(validator, plan, Partners::Context, meter)
}

fn attempt(
    validator: &Validator,
    plan: &Plan,
    preferred: Partners,
    meter: &mut Meter,
) -> Result<Option<Trace>, OutOfBudget> {
    let Validator { model, guide, view, goal } = *validator;
    let (late, early): (Vec<_>, Vec<_>) = plan.firings.iter().partition(|firing| works_against(goal, firing));
    let mut progress = Progress::new(model, view, early.into_iter().chain(late));
    // The plan may go on past the goal, and a further step may undo it.
    while detect::in_state(model, guide, goal, &progress.state, meter)?.is_none() {
        if !advance(&mut progress, preferred, meter)? {
            return Ok(None);
        }
    }
    Ok(validator.trace(progress.run, None, meter)?.filter(|trace| !validator.is_doubtful(trace)))
}

/// A begin may account for the end that is to lack one, so it waits while anything else can happen.
fn works_against(goal: &Goal, firing: &PlannedFiring) -> bool {
    matches!(goal, Goal::Breach(Claim::Agreement(it)) if it.begins.iter().any(|begin| begin.action == firing.action))
}

/// Takes the step that departs least from the plan. Returns whether there was one.
fn advance(progress: &mut Progress, preferred: Partners, meter: &mut Meter) -> Result<bool, OutOfBudget> {
    let fire_any = |progress: &mut Progress, partners, may_guess, meter: &mut Meter| {
        for firing in 0..progress.pending.len() {
            if progress.fire(firing, Licence { partners, may_guess }, meter)? {
                return Ok(true);
            }
        }
        Ok(false)
    };
    Ok(fire_any(progress, preferred, false, meter)?
        || (preferred < Partners::Planned && fire_any(progress, Partners::Planned, false, meter)?)
        || progress.settle(meter)?
        || fire_any(progress, Partners::Anyone, false, meter)?
        || fire_any(progress, Partners::Anyone, true, meter)?)
}
