//! A unit with all that is known of it.

use super::copies::LazyCopies;
use super::lowering::systems;
use super::proving::{flow_facts, joined_facts};
use super::units::Unit;
use crate::analysed::Analysed;
use crate::database::{Db, Stage};
use crate::schedule::answers::Answers;
use crate::system::AnalysedSystem;

/// The unit with the facts of all its systems, by abstract interpretation alone.
pub fn analysed<'db>(db: &'db dyn Db, unit: Unit<'db>, stage: Stage) -> Analysed<'db> {
    with_answers(db, unit, stage, &[])
}

/// `answers` has those of each system, or is empty.
pub(super) fn with_answers<'db>(
    db: &'db dyn Db,
    unit: Unit<'db>,
    stage: Stage,
    answers: &'db [Option<Answers>],
) -> Analysed<'db> {
    let facts = if stage == Stage::Flow { flow_facts(db, unit) } else { joined_facts(db, unit) };
    let systems = systems(db, unit).iter().zip(facts).enumerate().map(|(index, (system, facts))| AnalysedSystem {
        root: system.root,
        model: &system.model,
        map: &system.map,
        over_budget: system.over_budget,
        facts,
        copies: LazyCopies { db, unit, stage },
        answers: answers.get(index).and_then(Option::as_ref),
    });
    Analysed::new(db, unit, systems.collect())
}
