//! The relational stage: Horn clauses over the model (Blanchet 2001, 2009).
//!
//! The other domains know what each slot can hold. Here a name is a term over its copy and over what that copy had
//! received, which is the thesis's marker kept symbolically, so the values of any number of threads are tied together.
//! A fact that no clause derives holds in no run. The clauses forget that a message is used up, so they count
//! nothing, and a fact that they do derive only gives a plan for the search.

mod clause;
mod judge;
mod ownership;
mod plan;
mod request;
mod saturate;
mod sessions;
mod simplify;
mod term;
#[cfg(test)]
mod tests;
mod translate;
mod unify;
mod widen;

use std::collections::BTreeMap;

use mobilens_model::{ActionId, Claim, Meter, Model, OriginId, OutOfBudget, Plan};
use rustc_hash::FxHashSet;

use self::judge::Counterexample;
use self::request::{Begins, Request, Round};
use self::saturate::Saturation;
use self::simplify::Simplifier;
use self::term::{Symbol, Term};
use self::widen::Limits;
use crate::findings::Doubt;

/// A derivation that uses one thread twice is no run, and a later one may well be. Past a few, the search does better.
const MOST_PLANS: usize = 8;

/// Reading the answers off gets steps of its own, those of saturation divided by this.
const READING_DIVISOR: u64 = 4;

/// The more the clauses say, the fewer subsume one another. The first round settles most claims, and nearly always ends.
const ROUNDS: [Round; 2] = [Round { keeps_receipts: false, names: 1 }, Round { keeps_receipts: true, names: 2 }];

/// What is in doubt, and what flow has found.
pub(crate) struct Question<'a> {
    /// Positions in [`Model::claims`].
    pub claims: Vec<usize>,
    /// The restrictions that may leak. All others are secret.
    pub leaks: Vec<OriginId>,
    pub secrets: FxHashSet<OriginId>,
    pub is_offered: &'a dyn Fn(ActionId) -> bool,
    pub fires: &'a dyn Fn(ActionId) -> bool,
    /// Whether a plan is a run that breaks a claim.
    pub breaks: &'a dyn Fn(&Claim, &Plan) -> bool,
}

/// An answer for each claim and leak that the clauses say anything about. `secret` has that of its leaks.
#[derive(Default)]
pub(crate) struct Answers {
    pub claims: BTreeMap<usize, Answer>,
    pub leaks: BTreeMap<OriginId, Answer>,
    pub ran_out: bool,
}

pub(crate) enum Answer {
    Holds {
        is_vacuous: bool,
    },
    Open {
        doubt: Option<Doubt>,
        plans: Vec<Plan>,
        /// Whether the first plan is a run, so that no proof can succeed.
        is_broken: bool,
    },
}

/// What one round leaves neither proved nor broken goes on to the next.
pub(crate) fn answer(model: &Model, mut question: Question, meter: &mut Meter) -> Answers {
    let mut answers = Answers::default();
    if model.has_places() {
        return answers;
    }
    question.claims.retain(|&claim| !matches!(model.claims[claim], Claim::Secret(_)));
    for round in ROUNDS {
        answers.ran_out = false;
        let mut ask = |meter: &mut Meter| ask(model, &question, round, &mut answers, meter);
        if round.keeps_receipts {
            ask(meter)
        } else {
            meter.with_half(ask)
        };
        let is_undecided =
            |answer: Option<&Answer>| matches!(answer, None | Some(Answer::Open { is_broken: false, .. }));
        question.claims.retain(|claim| is_undecided(answers.claims.get(claim)));
        question.leaks.retain(|origin| is_undecided(answers.leaks.get(origin)));
        let proved = answers.leaks.iter().filter(|(_, answer)| matches!(answer, Answer::Holds { .. }));
        question.secrets.extend(proved.map(|(origin, _)| origin));
    }
    answers
}

/// Saturates once for all the questions. If that does not end, it says less of begins and tries again for the rest.
fn ask(model: &Model, question: &Question, round: Round, answers: &mut Answers, meter: &mut Meter) {
    let needs = |claim: usize| Begins::needed_by(&model.claims[claim]);
    let mut levels: Vec<_> = question.claims.iter().filter_map(|&claim| needs(claim)).collect();
    levels.extend(question.leaks.first().map(|_| Begins::Nothing));
    levels.sort_unstable();
    levels.dedup();
    while let Some(begins) = levels.pop() {
        let claims: Vec<_> =
            question.claims.iter().copied().filter(|&it| needs(it).is_some_and(|it| it <= begins)).collect();
        let Question { is_offered, fires, .. } = *question;
        let (shown, begun) = Default::default();
        let mut request = Request { shown, begun, begins, round, is_offered, fires };
        claims.iter().for_each(|&claim| request.add(&model.claims[claim]));
        let mut attempt = |meter: &mut Meter| attempt(model, question, &claims, &request, answers, meter);
        if (if levels.is_empty() { attempt(meter) } else { meter.with_half(attempt) }).is_ok() {
            break;
        }
        answers.ran_out = true;
    }
}

/// Even if it runs out, the clauses so far give plans.
fn attempt(
    model: &Model,
    question: &Question,
    claims: &[usize],
    request: &Request,
    answers: &mut Answers,
    meter: &mut Meter,
) -> Result<(), OutOfBudget> {
    let initial = translate::translate(model, request, meter)?;
    // One message of the model's within another is common. A term that is deeper still is most likely one of an endless row.
    let facts = initial.iter().flat_map(|clause| clause.hypotheses.iter().chain([&clause.conclusion]));
    let limits = Limits { names: request.round.names, depth: 2 * facts.map(Term::depth).max().unwrap_or(0) + 2 };
    let simplifier = Simplifier::new(model, &question.secrets, limits);
    let mut reading = meter.separate(meter.left() / READING_DIVISOR);
    let (saturation, meter) = (Saturation::new(&simplifier, initial, meter), &mut reading);

    let conclude = |claim: &Claim, found: &[Counterexample], meter: &mut Meter| match found.first() {
        Some(&first) => Some(open(model, question, &saturation, claim, first, found, meter)),
        None => saturation.is_complete.then(|| {
            let is_shown = |&action: &ActionId| !saturation.concluding(Symbol::Shows(action)).is_empty();
            Answer::Holds { is_vacuous: claim.premises().is_some_and(|actions| !actions.iter().any(is_shown)) }
        }),
    };
    for &position in claims {
        let claim = &model.claims[position];
        let found = judge::counterexamples(&saturation, request, claim, meter)?;
        answers.claims.extend(conclude(claim, &found, meter).map(|answer| (position, answer)));
    }
    let leaks = judge::leaks(&saturation);
    for &origin in &question.leaks {
        let found: Vec<_> = [Some(origin), None].iter().filter_map(|it| leaks.get(it)).flatten().copied().collect();
        answers.leaks.extend(conclude(&Claim::Secret(vec![origin]), &found, meter).map(|answer| (origin, answer)));
    }
    if saturation.is_complete { Ok(()) } else { Err(OutOfBudget) }
}

fn open(
    model: &Model,
    question: &Question,
    saturation: &Saturation,
    claim: &Claim,
    first: Counterexample,
    found: &[Counterexample],
    meter: &mut Meter,
) -> Answer {
    let doubt = match first {
        Counterexample::Derivation(_) | Counterexample::WithTerm(..) => None,
        Counterexample::Unmatched(end, _) => Some(Doubt::Unmatched { end, is_replay: false }),
        Counterexample::Replay(end, _) => Some(Doubt::Unmatched { end, is_replay: true }),
    };
    let mut plans = Vec::new();
    for &counterexample in found.iter().take(MOST_PLANS) {
        let Ok(plan) = plan::plan(model, saturation, counterexample, meter) else { continue };
        if (question.breaks)(claim, &plan) {
            return Answer::Open { doubt, plans: vec![plan], is_broken: true };
        }
        plans.push(plan);
    }
    Answer::Open { doubt, plans, is_broken: false }
}
