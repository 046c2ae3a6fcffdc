//! A budget that runs out costs answers, and never gives a wrong one.

use std::collections::BTreeSet;

use fastrand::Rng;
use mobilens_model::{Claim, Meter, Model, OriginKind};
use mobilens_prove::{Budget, Facts, Shortfall, Verdict, prove};
use mobilens_search::{Goal, Guide, Outcome, Question, search};

use crate::case::{Case, Checked, Failure, Lowered};
use crate::counts::Counts;
use crate::{agree, cover, oracle};

/// Most seeds get small budgets for the stages that a few models would otherwise spend all the time on.
pub fn for_seed(seed: u64) -> Budget {
    let usual = Budget::default();
    if seed.is_multiple_of(31) {
        usual
    } else {
        Budget { counting: 200_000, exact: 500_000, clauses: 200_000, universal: 200_000, ..usual }
    }
}

/// The clauses get only the doubts that other stages leave, so this turns two of those off and cuts counting short.
pub fn leaving_more_to_clauses(budget: Budget) -> Budget {
    Budget { counting: 5_000, sessions: 0, copies: 0, exact: 0, ..budget }
}

/// After flow and counting, it leaves the doubts to the sessions alone, or to the universal invariants. One time in
/// four, that stage runs out of steps part of the way through.
pub fn leaving_one_stage(budget: Budget, rng: &mut Rng) -> Budget {
    let none = Budget { sessions: 0, copies: 0, exact: 0, clauses: 0, universal: 0, ..budget };
    let starved = (rng.u32(..4) == 0).then(|| 8 * tiny(rng));
    match rng.bool() {
        true => Budget { sessions: starved.unwrap_or(budget.sessions), ..none },
        false => Budget { universal: starved.unwrap_or(2_000_000), ..none },
    }
}

pub fn starving_sessions(budget: Budget, rng: &mut Rng) -> Budget {
    Budget { sessions: 8 * tiny(rng), copies: 0, exact: 0, clauses: 0, universal: 0, ..budget }
}

pub fn check(mut case: Case, seed: u64, shortages: &Counts) -> Checked {
    let (mut rng, usual) = (Rng::with_seed(seed), case.budget);
    searching(&case, &case.facts, &mut rng, shortages)?;
    for budget in [0, rng.usize(1..40)] {
        let Some(starved) = case.lowered.starved(budget) else { continue };
        shortages.note("Lowering");
        lowering(&case, &starved).map_err(|failure| within(failure, format!("a budget of {budget} for lowering")))?;
    }

    // Any budget but 0 gets a share that grows with the model, so 1 ends a run part of the way through.
    let [flow, counting, copies, exact] = [rng.u64(..8).min(1), rng.u64(..2), rng.u64(..4).min(1), tiny(&mut rng)];
    let clauses = tiny(&mut rng);
    for budget in [
        Budget { flow, ..usual },
        Budget { counting, ..usual },
        starving_sessions(usual, &mut rng),
        Budget { copies, ..usual },
        Budget { exact, ..usual },
        Budget { clauses, ..leaving_more_to_clauses(usual) },
        Budget { flow, counting, sessions: copies, copies, exact, clauses, universal: clauses },
    ] {
        let starved = prove(case.model(), budget, &|| ());
        starved.shortfalls.iter().for_each(|shortfall| shortages.note(&format!("{shortfall:?}")));
        let facts = std::mem::replace(&mut case.facts, starved);
        let has_flow = !case.facts.shortfalls.contains(&Shortfall::Flow);
        let checked = if has_flow { cover::check_facts(&case) } else { cover::check_verdicts(&case) };
        let starved = std::mem::replace(&mut case.facts, facts);
        let checked = checked.and_then(|()| searching(&case, &starved, &mut rng, shortages));
        checked.map_err(|failure| within(failure, format!("{budget:?}")))?;
    }
    Ok(())
}

fn within(failure: Failure, budget: String) -> Failure {
    Failure { detail: format!("{}, with {budget}", failure.detail), ..failure }
}

/// Up to some thousands of steps, with each order of magnitude as likely as the next.
fn tiny(rng: &mut Rng) -> u64 {
    let bits = rng.u32(3..13);
    rng.u64(..1 << bits)
}

fn guide(model: &Model, facts: &Facts) -> Guide {
    if facts.shortfalls.contains(&Shortfall::Flow) { Guide::blind(model) } else { Guide::new(model, facts.meetings()) }
}

/// Searches for one assertion, guided by `facts`, on a meter that may stop anywhere.
fn searching(case: &Case, facts: &Facts, rng: &mut Rng, shortages: &Counts) -> Checked {
    let (model, at) = (case.model(), rng.usize(..case.assertions.len()));
    let (guide, text) = (guide(model, facts), &case.assertions[at].text);
    let lead = facts.candidate_runs[at].as_ref().map(|lead| lead.steps.clone()).unwrap_or_default();
    let question =
        Question { candidate_run: lead, ..Question::new(Goal::Breach(model.claims[at].clone()), case.view()) };
    for steps in [(); 3].map(|()| tiny(rng)) {
        match search(model, &guide, &question, &mut Meter::new(steps, &|| ())) {
            Outcome::RuledOut { .. } => case.require(!case.is_broken[at], "exhaustion is a proof", (text, steps))?,
            Outcome::Found(trace) => {
                case.require(may_be_broken(case, at), "a run that is found is real", (text, steps))?;
                agree::check_trace(case, &question.goal, &trace, text)?;
            }
            Outcome::Unfinished => shortages.note("Search"),
        }
    }
    Ok(())
}

fn may_be_broken(case: &Case, at: usize) -> bool {
    case.is_broken[at] || !(case.runs.is_exhaustive || matches!(case.facts.verdicts[at], Verdict::Proved(_)))
}

/// What is said of the starved model must be true of the exact one. Their ids differ, so names go by their spelling.
fn lowering(case: &Case, starved: &Lowered) -> Checked {
    let model = starved.model();
    let facts = prove(model, case.budget, &|| ());
    let guide = guide(model, &facts);
    let ask = |goal, view| search(model, &guide, &Question::new(goal, view), &mut Meter::new(agree::STEPS, &|| ()));
    for (at, claim) in model.claims.iter().enumerate() {
        let (text, outcome) = (&case.assertions[at].text, ask(Goal::Breach(claim.clone()), case.view()));
        let is_proved = matches!(facts.verdicts[at], Verdict::Proved(_)) || matches!(outcome, Outcome::RuledOut { .. });
        case.require(!(is_proved && case.is_broken[at]), "no false assertion is proved", text)?;
        // A shared definition starts a copy at each call, so the product trusts no such run.
        let is_violated = matches!(outcome, Outcome::Found(_)) && !matches!(claim, Claim::SameCopy(_));
        case.require(!is_violated || may_be_broken(case, at), "no true assertion is violated", text)?;
    }

    let learnt = case.runs.states().flat_map(|state| oracle::derived(case.model(), state)).map(|value| value.origin);
    let leaked = learnt.filter(|&origin| case.model().origins[origin].kind == OriginKind::Private);
    for name in leaked.map(|origin| case.lowered.spelling(origin)).collect::<BTreeSet<_>>() {
        let is_reported = facts.leaks.iter().any(|leak| starved.spelling(leak.origin) == name);
        case.require(is_reported, "every leak is reported", name)?;
    }
    if model.context.is_some() {
        return Ok(());
    }

    let raced = case.runs.visits.iter().flat_map(|visit| visit.races(case.model()));
    for name in raced.map(|race| case.lowered.spelling(race.1.origin)).collect::<BTreeSet<_>>() {
        let is_reported = facts.races.iter().any(|race| starved.spelling(race.subject) == name);
        case.require(is_reported, "every race is reported", name)?;
    }
    let grows = oracle::anything_grows(case.model(), &case.runs);
    case.require(!grows || !facts.growths.is_empty(), "all growth is reported", ())?;
    for growth in &facts.growths {
        match ask(Goal::Growth { cause: growth.cause, piles: growth.piles.clone() }, growth.view) {
            Outcome::Found(_) => {
                case.require(!case.facts.growths.is_empty(), "growth that is found is real", growth)?
            }
            Outcome::RuledOut { .. } => case.require(!grows, "exhaustion is a proof", growth)?,
            Outcome::Unfinished => {}
        }
    }
    Ok(())
}
