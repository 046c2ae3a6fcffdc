//! From programs to systems and their parts.

use mobilens_lower::System;

use super::resolving::{program, resolved_units};
use super::units::{Unit, whole};
use crate::database::{Db, File};
use crate::parallel::warm;
use crate::parts::division::Division;

/// Units that are a whole file together, and so share its budgets.
#[salsa::tracked]
pub(super) struct Batch<'db> {
    #[returns(copy)]
    pub file: File,
    #[tracked]
    pub units: Vec<Unit<'db>>,
}

/// The units in which a file is analysed.
pub fn units(db: &dyn Db, file: File) -> &[Unit<'_>] {
    batch(db, file).units(db)
}

/// It stays one batch when the file is split or joined, so that its parts keep their facts.
#[salsa::tracked(returns(copy))]
fn batch(db: &dyn Db, file: File) -> Batch<'_> {
    let units = resolved_units(db, file);
    warm(db, units, |db, unit| _ = division(db, unit));
    // A unit that needs more than its share of the budget for expanding may fit into that of the whole file.
    let fits = units.iter().all(|&unit| !is_over_budget(db, unit));
    Batch::new(db, file, if fits { units.clone() } else { vec![whole(db, file)] })
}

/// A split file is analysed as a whole only to be run or drawn.
#[salsa::tracked(returns(copy))]
fn batch_of_whole(db: &dyn Db, file: File) -> Batch<'_> {
    Batch::new(db, file, vec![whole(db, file)])
}

/// The batch of a unit, and its position there.
pub(super) fn batch_of<'db>(db: &'db dyn Db, unit: Unit<'db>) -> (Batch<'db>, usize) {
    let usual = batch(db, unit.file(db));
    match usual.units(db).iter().position(|&other| other == unit) {
        Some(position) => (usual, position),
        None => (batch_of_whole(db, unit.file(db)), 0),
    }
}

#[salsa::tracked(returns(copy))]
fn options<'db>(db: &'db dyn Db, unit: Unit<'db>) -> mobilens_lower::Options {
    let of_whole = || mobilens_lower::Options { closed: unit.file(db).options(db).closed, budget: None };
    unit.content(db).as_ref().map_or_else(of_whole, |content| content.lowering)
}

#[salsa::tracked(no_eq)]
pub(super) fn systems<'db>(db: &'db dyn Db, unit: Unit<'db>) -> Vec<System> {
    mobilens_lower::lower(program(db, unit), options(db, unit))
}

#[salsa::tracked(returns(copy))]
fn is_over_budget<'db>(db: &'db dyn Db, unit: Unit<'db>) -> bool {
    systems(db, unit).iter().any(|system| system.over_budget)
}

#[salsa::tracked(no_eq)]
pub(super) fn division<'db>(db: &'db dyn Db, unit: Unit<'db>) -> Division {
    Division::of(systems(db, unit).iter().map(|system| &system.model))
}
