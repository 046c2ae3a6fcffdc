//! The facts of a file, part by part.

use std::sync::Arc;

use indexmap::IndexSet;
use mobilens_prove::{Budget, Facts};
use rustc_hash::FxBuildHasher;

use super::lowering::{Batch, batch_of, division, units};
use super::units::Unit;
use crate::database::{Db, File, Stage};
use crate::parallel::warm;
use crate::parts::division::PartModel;
use crate::parts::facts::SystemFacts;
use crate::schedule::trial::ShortSearch;

/// A part with its budget. An edit that leaves both equal keeps its facts.
#[salsa::tracked]
pub(super) struct Part<'db> {
    pub model: PartModel,
    #[returns(copy)]
    pub budget: Budget,
}

/// The parts of a batch. Those that are equal, in one unit or in several, are analysed as one.
#[derive(PartialEq, Eq)]
struct Models {
    distinct: Vec<PartModel>,
    /// For each unit, the position of each model of its division.
    positions: Vec<Vec<usize>>,
}

/// Takes all the parts of a file to a stage, on all processors. Its units can then be asked side by side.
pub fn prove_all(db: &dyn Db, file: File, stage: Stage) {
    let (batch, _) = batch_of(db, units(db, file)[0]);
    let parts = if stage == Stage::Flow { flow_parts(db, batch) } else { parts(db, batch) };
    warm(db, parts, |db, part| _ = facts(db, part));
}

/// For each system.
#[salsa::tracked(no_eq)]
pub(super) fn joined_facts<'db>(db: &'db dyn Db, unit: Unit<'db>) -> Vec<SystemFacts> {
    join(db, unit, parts_of(db, unit))
}

/// The same by flow and counting alone.
#[salsa::tracked(no_eq)]
pub(super) fn flow_facts<'db>(db: &'db dyn Db, unit: Unit<'db>) -> Vec<SystemFacts> {
    join(db, unit, flow_parts_of(db, unit))
}

fn join<'db>(db: &'db dyn Db, unit: Unit<'db>, parts: &[Part<'db>]) -> Vec<SystemFacts> {
    let division = division(db, unit);
    let facts: Vec<_> = parts.iter().map(|&part| facts(db, part)).collect();
    division.systems.iter().map(|layout| SystemFacts::join(division, layout, &facts)).collect()
}

/// One for each model of the unit's division. It stays equal while only the parts of other units change.
#[salsa::tracked]
pub(super) fn parts_of<'db>(db: &'db dyn Db, unit: Unit<'db>) -> Vec<Part<'db>> {
    let (batch, position) = batch_of(db, unit);
    models(db, batch).positions[position].iter().map(|&model| parts(db, batch)[model]).collect()
}

#[salsa::tracked]
pub(super) fn flow_parts_of<'db>(db: &'db dyn Db, unit: Unit<'db>) -> Vec<Part<'db>> {
    let (batch, position) = batch_of(db, unit);
    models(db, batch).positions[position].iter().map(|&model| flow_parts(db, batch)[model]).collect()
}

#[salsa::tracked]
fn models<'db>(db: &'db dyn Db, batch: Batch<'db>) -> Models {
    let mut distinct = IndexSet::<&PartModel, FxBuildHasher>::default();
    let of_unit = |&unit| division(db, unit).models.iter().map(|model| distinct.insert_full(model).0).collect();
    let positions = batch.units(db).iter().map(of_unit).collect();
    Models { distinct: distinct.into_iter().cloned().collect(), positions }
}

/// One for each distinct model. They share one budget, and those that run out then share a second one, so many hard
/// parts do not multiply the time, and many easy ones take nothing from a hard one.
#[salsa::tracked]
fn parts<'db>(db: &'db dyn Db, batch: Batch<'db>) -> Vec<Part<'db>> {
    let mut parts = first_tries(db, batch).clone();
    warm(db, &parts, |db, part| _ = facts(db, part));
    let hard: Vec<usize> = (0..parts.len()).filter(|&it| !facts(db, parts[it]).shortfalls.is_empty()).collect();
    let budget = share(db, batch, hard.len());
    if budget != share(db, batch, parts.len()) {
        hard.iter().for_each(|&it| parts[it] = Part::new(db, parts[it].model(db).clone(), budget));
        warm(db, &hard, |db, it| _ = facts(db, parts[it]));
    }
    parts
}

#[salsa::tracked]
fn first_tries<'db>(db: &'db dyn Db, batch: Batch<'db>) -> Vec<Part<'db>> {
    let models = &models(db, batch).distinct;
    let budget = share(db, batch, models.len());
    models.iter().map(|model| Part::new(db, model.clone(), budget)).collect()
}

#[salsa::tracked]
fn flow_parts<'db>(db: &'db dyn Db, batch: Batch<'db>) -> Vec<Part<'db>> {
    let models = &models(db, batch).distinct;
    let budget =
        Budget { sessions: 0, copies: 0, exact: 0, clauses: 0, universal: 0, ..share(db, batch, models.len()) };
    models.iter().map(|model| Part::new(db, model.clone(), budget)).collect()
}

#[salsa::tracked(no_eq)]
pub(super) fn facts<'db>(db: &'db dyn Db, part: Part<'db>) -> Arc<Facts> {
    let (model, interrupt) = (part.model(db), || db.unwind_if_revision_cancelled());
    Arc::new(mobilens_prove::prove_trying(
        model,
        part.budget(db),
        &ShortSearch { model, interrupt: &interrupt },
        &interrupt,
    ))
}

/// The sharers are rounded to a power of four, so that a new part seldom changes the budget of the others.
fn share(db: &dyn Db, batch: Batch, sharers: usize) -> Budget {
    batch.file(db).options(db).budget().divided_by(4_u64.pow(sharers.max(1).ilog(4)))
}
