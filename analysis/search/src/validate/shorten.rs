//! Leaves steps out of a run for as long as it ends with a stuck thread.
//!
//! The causal past of that thread is not enough, since it is stuck because of what others have taken.

use mobilens_execute::Step;
use mobilens_model::{Meter, Model, OutOfBudget};
use rustc_hash::FxHashSet;

use crate::witness::Witness;

/// A run with what its last state shows.
pub(super) type Shown = (Vec<Step>, Witness);

/// Takes those of the steps that are possible, and returns them if they meet the goal.
pub(super) type Check<'a> = &'a dyn Fn(&[Step], &mut Meter) -> Result<Option<Shown>, OutOfBudget>;

/// Tries without each half of the run, then without each quarter, and so on, the latest steps first. When the meter
/// runs out, `best` is still a run that meets the goal.
pub(super) fn shorten(model: &Model, best: &mut Shown, check: Check, meter: &mut Meter) -> Result<(), OutOfBudget> {
    let visible = |run: &[Step]| Vec::from_iter(run.iter().filter(|it| !it.is_hidden(model)).map(|it| it.number));
    let mut length = visible(&best.0).len();
    while length > 0 {
        let before = visible(&best.0);
        for chunk in before.rchunks(length) {
            let left_out: FxHashSet<_> = chunk.iter().collect();
            let rest: Vec<Step> = best.0.iter().filter(|step| !left_out.contains(&step.number)).cloned().collect();
            if rest.len() < best.0.len()
                && let Some(shorter) = check(&rest, meter)?
            {
                *best = shorter;
            }
        }
        let now = visible(&best.0).len();
        length = if length > 1 { length.div_ceil(2).min(now) } else { usize::from(now < before.len()) };
    }
    Ok(())
}
