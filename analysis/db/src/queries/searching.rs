//! The answers of the search for a file, part by part.

use mobilens_model::PartId;
use rustc_hash::FxHashMap;

use super::proving::{Part, facts, parts};
use super::{Db, File, division, parallel, proved};
use crate::schedule::{self, Agenda, Answers};

/// A part with something in doubt. An edit that leaves both fields equal keeps its answers.
#[salsa::tracked]
struct Inquiry<'db> {
    #[returns(copy)]
    part: Part<'db>,
    agenda: Agenda,
}

pub fn has_doubts(db: &dyn Db, file: File) -> bool {
    agendas(db, file).iter().any(|agenda| !agenda.is_empty())
}

#[salsa::tracked]
fn agendas(db: &dyn Db, file: File) -> Vec<Agenda> {
    schedule::agendas(&proved(db, file))
}

/// For each system that has something in doubt.
#[salsa::tracked(no_eq)]
pub fn joined_answers(db: &dyn Db, file: File) -> Vec<Option<Answers>> {
    let (division, agendas, parts) = (division(db, file), agendas(db, file), parts(db, file));
    let (mut distinct, mut positions) = (Vec::new(), FxHashMap::default());
    let mut dealt: Vec<Vec<(PartId, usize)>> = Vec::new();
    for (agenda, layout) in agendas.iter().zip(&division.systems) {
        let shares = agenda.deal(&layout.partition, |part| &division.models[layout.models[part]]);
        let mut position = |model: usize, agenda: Agenda| {
            *positions.entry((model, agenda)).or_insert_with_key(|(_, agenda)| {
                distinct.push((parts[model], agenda.clone()));
                distinct.len() - 1
            })
        };
        dealt.push(shares.into_iter().map(|(part, agenda)| (part, position(layout.models[part], agenda))).collect());
    }

    let answers = answer_all(db, &distinct);
    let systems = agendas.iter().zip(&division.systems).zip(dealt).map(|((agenda, layout), dealt)| {
        let parts = dealt.iter().map(|&(part, position)| (part, answers[position]));
        (!dealt.is_empty()).then(|| agenda.join(&layout.partition, parts))
    });
    systems.collect()
}

/// Several parts first share a quarter of the steps. Those that leave something open then share them all.
fn answer_all<'db>(db: &'db dyn Db, agendas: &[(Part<'db>, Agenda)]) -> Vec<&'db Answers> {
    let round = |sharers: &[usize], fraction: u64| {
        // Rounded, so that a doubt in one part seldom changes the share of another and makes it search again.
        let shares = fraction * sharers.len().next_power_of_two() as u64;
        let inquiry = |&it: &usize| Inquiry::new(db, agendas[it].0, agendas[it].1.with_share(shares));
        let inquiries: Vec<_> = sharers.iter().map(inquiry).collect();
        parallel::warm(db, &inquiries, |db, inquiry| _ = answers(db, inquiry));
        inquiries.into_iter().map(|inquiry| answers(db, inquiry)).collect::<Vec<_>>()
    };
    let all: Vec<usize> = (0..agendas.len()).collect();
    if all.len() <= 1 {
        return round(&all, 1);
    }
    let mut answers = round(&all, 4);
    let hard: Vec<usize> = all.into_iter().filter(|&it| !answers[it].open.is_empty()).collect();
    hard.iter().zip(round(&hard, 1)).for_each(|(&it, again)| answers[it] = again);
    answers
}

#[salsa::tracked(no_eq)]
fn answers<'db>(db: &'db dyn Db, inquiry: Inquiry<'db>) -> Answers {
    let part = inquiry.part(db);
    schedule::answer(part.model(db), facts(db, part), inquiry.agenda(db), &|| db.unwind_if_revision_cancelled())
}
