//! Flow (Feret 2005, 8.1 and 8.2.5.1) in a product with counting (chapter 9).
//!
//! The thesis keeps one set of origins for each variable of each point. Here a point first keeps its threads apart by
//! the origins that they hold, which relates variables to each other and to counts. Once it has
//! [`Precision::kept_apart`] of them, the rest share one thread whose slots are sets: the thesis's abstraction, at its
//! cost.
//!
//! The `worklist` takes each new thread through `guards` to its `offers`, and through `matching` to meetings.
//! `enabling` asks counting which of those can happen, and `transfer` adds what they produce.

mod candidates;
mod enabling;
mod fixpoint_check;
mod guards;
use mobilens_model::{Meter, Model, OutOfBudget, View};

use self::precision::Precision;
use self::solver::Solver;
use crate::counting::counter::Counter;
use crate::solution::Solution;

pub(crate) mod lemmas;
mod matching;
mod offers;
pub(crate) mod precision;
mod reference_join;
mod signature_index;
mod solver;
#[cfg(test)]
mod tests;
mod transfer;
mod worklist;

/// Runs one pass. The invariants that the counter is left with hold of the solution's net.
pub(crate) fn solve<'i>(
    model: &Model,
    view: View,
    precision: Precision,
    counter: &mut Counter<'i>,
    meter: &mut Meter<'i>,
) -> Result<Solution, OutOfBudget> {
    let mut solver = Solver::new(model, precision, counter, meter);
    solver.start(view);
    solver.run()?;
    if cfg!(debug_assertions) {
        solver.assert_fixpoint(view);
    }
    Ok(solver.solution)
}
