//! The facts of a file, part by part.

use std::sync::Arc;

use mobilens_prove::{Budget, Facts};

use super::{Db, File, division, parallel};
use crate::parts::{PartModel, SystemFacts};

/// A part with its budget. An edit that leaves both equal keeps its facts.
#[salsa::tracked]
pub(super) struct Part<'db> {
    pub model: PartModel,
    #[returns(copy)]
    pub budget: Budget,
}

/// For each system.
#[salsa::tracked(no_eq)]
pub(super) fn joined_facts(db: &dyn Db, file: File) -> Vec<SystemFacts> {
    join(db, file, parts(db, file))
}

/// The same by flow and counting alone, which are soon done. It is as sound, and less precise.
#[salsa::tracked(no_eq)]
pub(super) fn flow_facts(db: &dyn Db, file: File) -> Vec<SystemFacts> {
    join(db, file, flow_parts(db, file))
}

fn join<'db>(db: &'db dyn Db, file: File, parts: &[Part<'db>]) -> Vec<SystemFacts> {
    let division = division(db, file);
    let facts: Vec<_> = parts.iter().map(|&part| facts(db, part)).collect();
    division.systems.iter().map(|layout| SystemFacts::join(division, layout, &facts)).collect()
}

/// One for each of the division's models. They share one budget, and those that run out then share a second one, so
/// many hard parts do not multiply the time, and many easy ones take nothing from a hard one.
#[salsa::tracked]
pub(super) fn parts(db: &dyn Db, file: File) -> Vec<Part<'_>> {
    let mut parts = first_tries(db, file).clone();
    parallel::warm(db, &parts, |db, part| _ = facts(db, part));
    let hard: Vec<usize> = (0..parts.len()).filter(|&it| !facts(db, parts[it]).shortfalls.is_empty()).collect();
    let budget = share(db, file, hard.len());
    if budget != share(db, file, parts.len()) {
        hard.iter().for_each(|&it| parts[it] = Part::new(db, parts[it].model(db).clone(), budget));
        parallel::warm(db, &hard, |db, it| _ = facts(db, parts[it]));
    }
    parts
}

#[salsa::tracked]
fn first_tries(db: &dyn Db, file: File) -> Vec<Part<'_>> {
    let models = &division(db, file).models;
    models.iter().map(|model| Part::new(db, model.clone(), share(db, file, models.len()))).collect()
}

#[salsa::tracked]
pub(super) fn flow_parts(db: &dyn Db, file: File) -> Vec<Part<'_>> {
    let models = &division(db, file).models;
    let budget = Budget { copies: 0, exact: 0, ..share(db, file, models.len()) };
    models.iter().map(|model| Part::new(db, model.clone(), budget)).collect()
}

#[salsa::tracked(no_eq)]
pub(super) fn facts<'db>(db: &'db dyn Db, part: Part<'db>) -> Arc<Facts> {
    Arc::new(mobilens_prove::prove(part.model(db), part.budget(db), &|| db.unwind_if_revision_cancelled()))
}

/// Rounded to a power of four, so that a new part seldom changes the budget of the others.
fn share(db: &dyn Db, file: File, sharers: usize) -> Budget {
    file.options(db).budget().divided_by(4_u64.pow(sharers.max(1).ilog(4)))
}
