//! The product analyses a model part by part. What it finds so must hold of the runs of the whole.

use fastrand::Rng;
use mobilens_model::{Embedding, Meter, Model, Numbering, Renumber, Table};
use mobilens_prove::{Facts, prove};
use mobilens_search::{Goal, Guide, Outcome, Question, search};

use crate::case::{Case, Checked, Failure};
use crate::{agree, cover};

/// Starts from a case whose own facts have passed.
pub fn check(mut case: Case, seed: u64) -> Checked {
    let mut models = Vec::new();
    let partition = case.model().split(|part| models.push(part));
    for event in &case.runs.events {
        let mut parts = event.components.iter().map(|played| partition.of_action[played.action]);
        let first = parts.next();
        case.require(parts.all(|part| Some(part) == first), "a step lies within one part", event)?;
    }
    if models.len() < 2 {
        return Ok(());
    }

    let mut facts = Table::default();
    for (model, embedding) in models.iter().zip(partition.parts.values()) {
        let own = prove(model, case.budget, &|| ());
        search_part(&case, model, embedding, &own, seed)?;
        facts.push(own);
    }
    let threads = case.runs.states().flat_map(|state| state.threads());
    for action in threads.flat_map(|thread| thread.offers(case.model())) {
        let part = partition.of_action[action];
        let is_foreseen = facts[part].is_offered(partition.parts[part].inwards().action(action));
        case.require(is_foreseen, "every offer is foreseen in its part", action)?;
    }

    let whole = &mut case.facts;
    (whole.leaks, whole.races, whole.latent_races, whole.growths) = Default::default();
    for (part, own) in facts.iter() {
        let ids = partition.parts[part].outwards();
        own.verdicts.iter().enumerate().for_each(|(at, it)| whole.verdicts[ids.claim(at)] = it.renumber(&ids));
        whole.leaks.extend(own.leaks.renumber(&ids));
        whole.races.extend(own.races.renumber(&ids));
        whole.latent_races.extend(own.latent_races.renumber(&ids));
        whole.growths.extend(own.growths.renumber(&ids));
    }
    cover::check_findings(&case).map_err(|failure| Failure {
        law: "the findings of the parts cover the whole",
        detail: format!("{}: {}", failure.law, failure.detail),
        ..failure
    })
}

fn search_part(case: &Case, model: &Model, embedding: &Embedding, facts: &Facts, seed: u64) -> Checked {
    let Some(own) = Rng::with_seed(seed).choice(0..model.claims.len()) else { return Ok(()) };
    let at = embedding.outwards().claim(own);
    let (text, guide) = (&case.assertions[at].text, Guide::new(model, facts.meetings()));
    let question = Question::new(Goal::Breach(model.claims[own].clone()), model.main_view());
    match search(model, &guide, &question, &mut Meter::new(agree::STEPS, &|| ())) {
        Outcome::RuledOut { .. } => case.require(!case.is_broken[at], "exhaustion of a part is a proof", text),
        Outcome::Found(trace) => {
            let goal = Goal::Breach(case.model().claims[at].clone());
            agree::check_trace(case, &goal, &trace.renumber(&embedding.outwards()), text)
        }
        Outcome::Unfinished => Ok(()),
    }
}
