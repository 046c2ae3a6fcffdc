//! Exact counting: whether the net of a solution can reach a state with at least certain counts.
//!
//! The state equation forgets that a firing needs its threads *before* it gives any back. Backward coverability does
//! not: from the target it collects the least states that lead there, and ends since those are finitely many. Each
//! that the state equation rules out, with a checked certificate, is dropped at once. This goes beyond the thesis.

use mobilens_model::{Meter, Model, OutOfBudget};

use self::backward::Cover;
use self::marking::{Marking, add};
use self::petri_net::{PetriNet, Target, Transition};
use crate::counting::marking::Sum;
use crate::counting::matrix::RowId;
use crate::counting::net::Net;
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

/// The same for any net, given what each transition takes and gives.
pub(crate) fn is_coverable(
    counts: &Net,
    transitions: impl Iterator<Item = [Vec<RowId>; 2]>,
    sums: &[Sum],
    meter: &mut Meter,
) -> Result<bool, OutOfBudget> {
    // Each sum gets a place of its own, which every token that it counts is also put in.
    let (mut shadows, mut target) = (counts.initial.map(|_| Marking::new()), Marking::new());
    let mut initial: Vec<u32> = counts.initial.values().copied().collect();
    for (place, sum) in (initial.len() as u32..).zip(sums) {
        sum.terms.iter().for_each(|&(row, weight)| add(&mut shadows[row], place, weight));
        initial.push(sum.terms.iter().map(|&(row, weight)| weight * counts.initial[row]).sum());
        add(&mut target, place, sum.least);
    }
    let marking = |rows: Vec<RowId>| {
        let mut marking = Marking::new();
        let tokens = rows.into_iter().flat_map(|row| shadows[row].iter().copied().chain([(row.0, 1)]));
        tokens.for_each(|(place, count)| add(&mut marking, place, count));
        marking
    };
    let transitions =
        transitions.map(|rows| rows.map(marking)).map(|[takes, gives]| Transition { takes, gives, steps: Vec::new() });
    let net = PetriNet { initial, transitions: transitions.collect(), target };
    meter.spend(4 * net.transitions.len())?;
    Ok(matches!(net.shrink(meter)?.cover(meter)?, Cover::Possible(_)))
}
