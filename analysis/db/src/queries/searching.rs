//! The answers of the search for a file, part by part.

use indexmap::IndexSet;
use mobilens_model::PartId;
use rustc_hash::FxBuildHasher;

use super::analysis::{analysed, with_answers};
use super::lowering::{Batch, batch_of, division, units};
use super::proving::{Part, facts, parts_of, prove_all};
use super::units::Unit;
use crate::analysed::Analysed;
use crate::database::{Db, File, Stage};
use crate::parallel::warm;
use crate::schedule::agenda::Agenda;
use crate::schedule::answers::Answers;
use crate::schedule::{planning, rounds};

/// A part with something in doubt. An edit that leaves both fields equal keeps its answers.
#[salsa::tracked]
struct Search<'db> {
    #[returns(copy)]
    part: Part<'db>,
    agenda: Agenda,
}

/// One part's share of the agenda of a system.
#[derive(PartialEq, Eq, salsa::SalsaValue)]
struct Share<'db> {
    system: usize,
    id: PartId,
    part: Part<'db>,
    agenda: Agenda,
}

/// The unit with what the search makes of its doubts. At the stage of flow there is no search.
pub fn searched<'db>(db: &'db dyn Db, unit: Unit<'db>, stage: Stage) -> Analysed<'db> {
    with_answers(db, unit, stage, if stage == Stage::Flow { &[] } else { joined_answers(db, unit) })
}

pub fn has_doubts(db: &dyn Db, file: File) -> bool {
    prove_all(db, file, Stage::Proofs);
    warm(db, units(db, file), |db, unit| _ = agendas(db, unit));
    units(db, file).iter().flat_map(|&unit| agendas(db, unit)).any(|agenda| !agenda.is_empty())
}

/// Searches all the parts of a file, on all processors. Its units can then be asked side by side.
pub fn search_all(db: &dyn Db, file: File) {
    if has_doubts(db, file) {
        searches(db, batch_of(db, units(db, file)[0]).0);
    }
}

/// One for each system.
#[salsa::tracked]
fn agendas<'db>(db: &'db dyn Db, unit: Unit<'db>) -> Vec<Agenda> {
    planning::agendas(&analysed(db, unit, Stage::Proofs))
}

#[salsa::tracked]
fn shares<'db>(db: &'db dyn Db, unit: Unit<'db>) -> Vec<Share<'db>> {
    let (division, parts) = (division(db, unit), parts_of(db, unit));
    let systems = agendas(db, unit).iter().zip(&division.systems).enumerate();
    let shares = systems.flat_map(|(system, (agenda, layout))| {
        let dealt = agenda.deal(&layout.partition, |part| &division.models[layout.models[part]]);
        dealt.into_iter().map(move |(id, agenda)| Share { system, id, part: parts[layout.models[id]], agenda })
    });
    shares.collect()
}

/// For each system that has something in doubt.
#[salsa::tracked(no_eq)]
fn joined_answers<'db>(db: &'db dyn Db, unit: Unit<'db>) -> Vec<Option<Answers>> {
    let mut answered = shares(db, unit).iter().zip(searches_of(db, unit)).peekable();
    let systems = agendas(db, unit).iter().zip(&division(db, unit).systems).enumerate();
    let joined = systems.map(|(system, (agenda, layout))| {
        let own = std::iter::from_fn(|| answered.next_if(|(share, _)| share.system == system));
        let parts: Vec<_> = own.map(|(share, &search)| (share.id, answers(db, search))).collect();
        (!parts.is_empty()).then(|| agenda.join(&layout.partition, parts.into_iter()))
    });
    joined.collect()
}

/// One for each of the unit's shares. It stays equal while only the doubts of other units change.
#[salsa::tracked]
fn searches_of<'db>(db: &'db dyn Db, unit: Unit<'db>) -> Vec<Search<'db>> {
    let (batch, position) = batch_of(db, unit);
    if shares(db, unit).is_empty() { Vec::new() } else { searches(db, batch)[position].clone() }
}

/// For each unit, the last search for each of its shares. Equal shares are searched once.
#[salsa::tracked]
fn searches<'db>(db: &'db dyn Db, batch: Batch<'db>) -> Vec<Vec<Search<'db>>> {
    let mut distinct = IndexSet::<_, FxBuildHasher>::default();
    let of_unit = |&unit| shares(db, unit).iter().map(|it| distinct.insert_full((it.part, &it.agenda)).0).collect();
    let positions: Vec<Vec<usize>> = batch.units(db).iter().map(of_unit).collect();
    let searches = search_in_rounds(db, &Vec::from_iter(distinct));
    positions.into_iter().map(|unit| unit.into_iter().map(|position| searches[position]).collect()).collect()
}

/// Several parts first share a quarter of the steps, which keeps the total near one budget. Those that leave something
/// open then share them all.
fn search_in_rounds<'db>(db: &'db dyn Db, agendas: &[(Part<'db>, &Agenda)]) -> Vec<Search<'db>> {
    let round = |sharers: &[usize], fraction: u64| {
        // Rounded, so that a doubt in one part seldom changes the share of another and makes it search again.
        let shares = fraction * sharers.len().next_power_of_two() as u64;
        let search = |&it: &usize| Search::new(db, agendas[it].0, agendas[it].1.with_share(shares));
        let searches: Vec<_> = sharers.iter().map(search).collect();
        warm(db, &searches, |db, search| _ = answers(db, search));
        searches
    };
    let all: Vec<usize> = (0..agendas.len()).collect();
    if all.len() <= 1 {
        return round(&all, 1);
    }
    let mut searches = round(&all, 4);
    let hard: Vec<usize> = all.into_iter().filter(|&it| !answers(db, searches[it]).open.is_empty()).collect();
    hard.iter().zip(round(&hard, 1)).for_each(|(&it, again)| searches[it] = again);
    searches
}

#[salsa::tracked(no_eq)]
fn answers<'db>(db: &'db dyn Db, search: Search<'db>) -> Answers {
    let part = search.part(db);
    rounds::answer(part.model(db), facts(db, part), search.agenda(db), &|| db.unwind_if_revision_cancelled())
}
