//! The guided and reduced search, the plain search, the oracle and the prover agree.

use std::collections::BTreeSet;

use fastrand::Rng;
use mobilens_execute::Trace;
use mobilens_model::{Claim, Meter, View};
use mobilens_prove::Verdict;
use mobilens_search::{Goal, Guide, Outcome, Question, search};

use crate::case::{Case, Checked, Failure};
use crate::explore::{QUICK, Runs, Visit, meter};
use crate::{cover, oracle};

/// How many assertions of a model are searched for.
const CLAIMS: usize = 3;
pub const STEPS: u64 = 2_500;
/// For the reduced search, once the plain one has found a run.
const MANY_STEPS: u64 = 2_000_000;

pub fn check(case: &Case, seed: u64) -> Checked {
    let (model, facts, mut rng) = (case.model(), &case.facts, Rng::with_seed(seed));
    let searches = Searches { case, guided: Guide::new(model, facts.meetings()), blind: Guide::blind(model) };
    // Random walks seldom come upon a leak or a disagreement that hangs on the right terms.
    let has_terms = !model.constructors.is_empty();
    let is_hard_to_break =
        |&at: &usize| has_terms && matches!(model.claims[at], Claim::Agreement(_) | Claim::Secret(_));
    let mut chosen = BTreeSet::from_iter(rng.choose_multiple(0..model.claims.len(), CLAIMS));
    chosen.extend((0..model.claims.len()).filter(is_hard_to_break));
    for at in chosen {
        let (goal, text) = (Goal::Breach(model.claims[at].clone()), &case.assertions[at].text);
        let is_found = searches.compare(goal, case.is_broken[at], text)?;
        case.require(
            !(is_found && matches!(facts.verdicts[at], Verdict::Proved(_))),
            "no false assertion is proved",
            text,
        )?;
    }
    if let Some(race) = rng.choice(&facts.races) {
        let (contest, subject) = (model.actions[race.contested[0]].contest.unwrap(), race.subject);
        let goal = Goal::Race { contest, subject, is_mixed: false };
        let is_met = case.runs.visits.iter().any(|visit| meets(case, &goal, visit));
        searches.compare(goal, is_met, &format!("{race:?}"))?;
    }
    if let Some(growth) = rng.choice(&facts.growths) {
        let goal = Goal::Growth { cause: growth.cause, piles: growth.piles.clone() };
        searches.compare(goal, oracle::anything_grows(model, &case.runs), &format!("{growth:?}"))?;
    }
    Ok(())
}

struct Searches<'a> {
    case: &'a Case<'a>,
    guided: Guide,
    blind: Guide,
}

impl Searches<'_> {
    /// Returns whether a run was found. `is_met` is what the oracle saw.
    fn compare(&self, goal: Goal, is_met: bool, about: &str) -> Result<bool, Failure> {
        let case = self.case;
        let question = Question::new(goal, case.view());
        let ask =
            |guide, question: &Question, steps| search(case.model(), guide, question, &mut Meter::new(steps, &|| ()));
        let plain = ask(&self.blind, &Question { reduced: false, ..question.clone() }, STEPS);
        let mut reduced = ask(&self.guided, &question, STEPS);
        if let (Outcome::Found(_), Outcome::Unfinished) = (&plain, &reduced) {
            reduced = ask(&self.guided, &question, MANY_STEPS);
            case.require(reduced != Outcome::Unfinished, "the reduced search finds what the plain one finds", about)?;
        }

        let outcomes = [("plain", &plain), ("reduced", &reduced)];
        let is_found = outcomes.iter().any(|(_, outcome)| matches!(outcome, Outcome::Found(_)));
        for (which, outcome) in outcomes {
            match outcome {
                Outcome::RuledOut { .. } => {
                    case.require(!is_met && !is_found, "exhaustion is a proof", (which, about))?
                }
                Outcome::Found(trace) => {
                    case.require(is_met || !case.runs.is_exhaustive, "a run that is found is real", (which, about))?;
                    check_trace(case, &question.goal, trace, about)?;
                }
                Outcome::Unfinished => {}
            }
        }
        Ok(is_found)
    }
}

pub fn check_trace(case: &Case, goal: &Goal, trace: &Trace, about: &str) -> Checked {
    let Ok(states) = trace.states(case.model(), &mut meter()) else { return Ok(()) };
    let is_ordered = trace.events.iter().enumerate().all(|(at, event)| event.causes.iter().all(|&cause| cause < at));
    case.require(is_ordered && states.len() == trace.events.len() + 1, "a trace is in causal order", about)?;
    let run = Runs::along(states, trace.events.clone());
    let last = &run.visits[trace.events.len()];
    match goal {
        Goal::Growth { .. } | Goal::Breach(Claim::Bounded(_)) => {
            case.require(trace.loop_start.is_some_and(|start| start < trace.events.len()), "growth is a loop", about)?;
            let is_alone = trace
                .events
                .iter()
                .flat_map(|event| &event.components)
                .all(|played| case.model().is_own(played.action));
            cover::growth(case, if is_alone { View::Alone } else { View::InContext })?;
        }
        Goal::Breach(Claim::DeadlockFree) if case.view() == View::InContext => {
            let onward = Runs::starting_at(case.model(), last.state.clone(), QUICK, 0);
            let mut components = onward.events.iter().flat_map(|event| &event.components);
            case.require(
                !components.any(|played| case.model().is_own(played.action)),
                "the context ends no deadlock",
                about,
            )?;
        }
        _ => case.require(meets(case, goal, last), "a trace ends in its goal", about)?,
    }
    cover::check_runs(case, &run, trace.view)
}

fn meets(case: &Case, goal: &Goal, visit: &Visit) -> bool {
    match goal {
        Goal::Breach(claim) => oracle::breaks(case.model(), claim, visit),
        Goal::Race { contest, subject, .. } => {
            visit.races(case.model()).iter().any(|race| race.0 == *contest && race.1.origin == *subject)
        }
        Goal::Growth { .. } | Goal::Deadlock => false,
    }
}
