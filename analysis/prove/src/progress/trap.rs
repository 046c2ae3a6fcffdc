//! Traps: sets of groups that never all go, since each step that takes one of them makes another.
//!
//! "The lock is free, or somebody holds it" is one. It takes linear time to find, however many groups can hold the lock,
//! where the state equation takes them in one by one.

use indexmap::IndexSet;
use mobilens_model::{Meter, OutOfBudget};
use rustc_hash::FxBuildHasher;

use crate::counting::matrix::RowId;
use crate::sessions::net::{GroupNet, Takers};

/// A trap that is marked at the start, among the rows that are supposed empty and that the `seeds` lead to.
pub(super) fn marked_trap(
    net: &GroupNet,
    takers: &Takers,
    seeds: Vec<RowId>,
    is_empty: &dyn Fn(RowId) -> bool,
    meter: &mut Meter,
) -> Result<Option<Vec<RowId>>, OutOfBudget> {
    let outcomes = |row: RowId| takers[row].iter().flat_map(|(step, _)| &step.outcomes);
    // A row that only keeps the books can lose its token by a step that does not have it as an input.
    let groups = seeds.into_iter().filter(|&row| !net.groups[row].threads.is_empty());
    let mut trap: IndexSet<RowId, FxBuildHasher> = groups.collect();
    let mut next = 0;
    while let Some(&row) = trap.get_index(next) {
        meter.spend(1 + takers[row].len())?;
        trap.extend(outcomes(row).flat_map(|outcome| &outcome.outputs).filter(|&&output| is_empty(output)));
        next += 1;
    }
    loop {
        let before = trap.len();
        for position in (0..before).rev() {
            meter.spend(1 + takers[trap[position]].len())?;
            if !outcomes(trap[position]).all(|outcome| outcome.outputs.iter().any(|output| trap.contains(output))) {
                trap.swap_remove_index(position);
            }
        }
        if trap.len() == before {
            return Ok(trap.iter().any(|&row| net.counts.initial[row] > 0).then(|| trap.into_iter().collect()));
        }
    }
}
