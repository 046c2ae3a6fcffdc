//! Exact counting: whether the net of a solution can reach a state with at least certain counts.
//!
//! The state equation forgets that a firing needs its threads *before* it gives any back. Backward coverability does
//! not: from the target it collects the least states that lead there, and ends since those are finitely many. Each
//! that the state equation rules out, with a checked certificate, is dropped at once. This goes beyond the thesis.

use mobilens_model::{Meter, Model, OutOfBudget};

use self::backward::Cover;
use self::petri_net::{PetriNet, Target};
use crate::solution::Solution;

pub(crate) mod backward;
mod marking;
pub(crate) mod petri_net;
mod shrink;
#[cfg(test)]
mod tests;
mod translate;

pub(crate) fn cover(
    model: &Model,
    solution: &Solution,
    target: &Target,
    meter: &mut Meter,
) -> Result<Cover, OutOfBudget> {
    PetriNet::of(model, solution, target, meter)?.shrink(meter)?.cover(meter)
}
