//! Why a proved assertion holds.

use mobilens_db::AnalysedSystem;
use mobilens_lower::OriginSource;
use mobilens_model::OriginId;
use mobilens_prove::{Invariant, Proof};
use mobilens_resolve::Property;

use super::invariants::InvariantWriter;
use super::progress;
use crate::calculus::lexicon;
use crate::phrase::{Phrase, list, phrase, quantity};
use crate::quote::Quote;

/// How many invariants of a proof, and how many proofs of a file's systems, are given. More do not fit in a sentence.
const MOST_GIVEN: usize = 2;
/// How many invariants are looked at for those, since most of a large model's are too long.
const MOST_TRIED: usize = 16;

/// Why a property holds, as a clause that follows "because". `states` is how many the search explored, in the systems
/// that have no proof.
pub(crate) fn why(
    writer: &InvariantWriter,
    property: &Property,
    proofs: &[(&AnalysedSystem, &Proof)],
    states: Option<usize>,
) -> Phrase {
    let mut reasons: Vec<Phrase> = Vec::from_iter(states.map(|states| match states {
        1 => "the only state that can matter was explored".into(),
        _ => format!("all {states} states that can matter were explored").into(),
    }));
    // Flow alone proves a claim in every system that it does not concern.
    for (system, proof) in proofs.iter().filter(|it| *it.1 != Proof::Flow).take(MOST_TRIED) {
        let reason = reason(writer, property, system, proof);
        if reasons.len() < MOST_GIVEN && !reasons.contains(&reason) {
            reasons.push(reason);
        }
    }
    let reason = reasons.into_iter().reduce(|one, other| phrase![one, "; and elsewhere ", other]);
    reason.unwrap_or_else(|| by_flow(writer, property).into())
}

fn reason(writer: &InvariantWriter, property: &Property, system: &AnalysedSystem, proof: &Proof) -> Phrase {
    let counting = |invariants: &[Invariant], unit: Option<Phrase>| {
        let mut sums: Vec<Phrase> = Vec::new();
        for sum in invariants.iter().take(MOST_TRIED).filter_map(|it| writer.invariant(system, it, unit.clone())) {
            if !sums.contains(&sum) {
                sums.push(sum);
            }
        }
        let more = if sums.len() > MOST_GIVEN { ", among other such sums" } else { "" };
        sums.truncate(MOST_GIVEN);
        (!sums.is_empty()).then(|| phrase!["every step keeps ", list(sums.into_iter(), "and"), more])
    };
    match proof {
        Proof::Flow => by_flow(writer, property).into(),
        &Proof::Sessions { states } => {
            let through = if states > 1 { format!(" through their {states} states") } else { String::new() };
            phrase![by_flow(writer, property), ", as following any number of sessions", through, " shows"]
        }
        Proof::Progress { levels, states } => {
            progress::order_of_waits(writer.analysed, system, property, levels, *states)
        }
        &Proof::AlwaysServes(action) => progress::server(writer.analysed, system, action),
        Proof::Clauses { is_vacuous: false } => by_clauses(writer, property),
        Proof::Clauses { is_vacuous: true } => match property {
            Property::Agreement { label: None, .. } => "no thread ever gets to an `end`".into(),
            _ => "no thread ever gets there".into(),
        },
        Proof::Counting(invariants) => {
            counting(invariants, None).unwrap_or("counting threads rules out every state that would break it".into())
        }
        Proof::PerCopy { site, invariants } => {
            let copy = copy(writer, system, *site);
            let plain = phrase![by_flow(writer, property), ", as following each ", copy.clone(), " on its own shows"];
            counting(invariants, Some(copy)).unwrap_or(plain)
        }
        &Proof::Universal { patterns, threads, uses_age } => by_induction(patterns, threads, uses_age),
        Proof::Coverability => "working back from the states that would break it never leads to the start".into(),
    }
}

fn by_induction(patterns: usize, threads: usize, uses_age: bool) -> Phrase {
    let (patterns, threads) = (quantity(patterns, "pattern"), quantity(threads, "thread"));
    let age = if uses_age { " and which of those came first" } else { "" };
    format!(
        "induction on the steps rules out every state that would break it, by {patterns} that can never arise, \
         each about the names of at most {threads}{age}"
    )
    .into()
}

fn copy(writer: &InvariantWriter, system: &AnalysedSystem, site: OriginId) -> Phrase {
    let document = &writer.analysed.document;
    match system.map.origin(site) {
        OriginSource::Copies(process) => phrase!["copy of ", document.quote(process)],
        OriginSource::Calls(definition) => phrase!["call of ", document.definition_link(definition)],
        OriginSource::ContextName => "name of the context".into(),
        _ => "copy".into(),
    }
}

fn by_clauses(writer: &InvariantWriter, property: &Property) -> Phrase {
    let always = match property {
        Property::Secret(_) => "the context can neither hear the name nor work it out".to_owned(),
        Property::Reachable(_) | Property::Unreachable(_) => {
            "no messages that can be sent lead a thread there".to_owned()
        }
        Property::Origin { .. } => "no messages that can be sent bring another name there".to_owned(),
        Property::SameCopy(_) => "the messages that lead there carry names of one copy".to_owned(),
        Property::Agreement { injective, label } => {
            let there = if label.is_some() { " there" } else { "" };
            let alone = if *injective { ", and no two share one" } else { "" };
            format!("each `end`{there} follows a `begin` with the same values{alone}")
        }
        Property::RaceFree(_)
        | Property::Never { .. }
        | Property::Apart(_)
        | Property::ApartPer(_)
        | Property::Progress(_)
        | Property::DeadlockFree
        | Property::Count { .. }
        | Property::CountPer { .. }
        | Property::Bounded(_) => return by_flow(writer, property).into(),
    };
    phrase!["in any number of runs, ", always]
}

fn by_flow(writer: &InvariantWriter, property: &Property) -> &'static str {
    match property {
        Property::Secret(_) if lexicon(&writer.analysed.document).has_terms => {
            "the context never hears the name, nor a term that it can take the name out of"
        }
        Property::Secret(_) => "no output that the context can hear ever carries the name",
        Property::Reachable(_) | Property::Unreachable(_) => "no sequence of steps leads a thread there",
        Property::Origin { .. } => "no other name can flow there",
        Property::SameCopy(_) => "no name of another copy can flow there",
        Property::RaceFree(_) => "no two steps with different outcomes ever compete there",
        Property::Never { .. } => "no sequence of moves nests them that way",
        Property::Agreement { injective: true, label: None } => "no `end` can be reached without a `begin` of its own",
        Property::Agreement { injective: true, .. } => "that `end` cannot be reached without a `begin` of its own",
        Property::Agreement { label: Some(_), .. } => "that `end` cannot be reached without its `begin`",
        Property::Agreement { .. } => "no `end` can be reached without its `begin`",
        Property::Apart(_) => "no sequence of steps leads two threads there at once",
        Property::ApartPer(_) => "no sequence of steps leads two threads there at once with one value",
        Property::Progress(Some(_)) => "no thread ever gets there",
        Property::Progress(None) => "every thread that can ever start is idle",
        Property::DeadlockFree => "no thread can be left waiting",
        Property::Count { .. } | Property::CountPer { .. } | Property::Bounded(_) => "no more threads can get there",
    }
}
