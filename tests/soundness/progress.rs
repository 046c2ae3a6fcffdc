//! What is said of progress and of deadlocks holds on the state graph.

mod calls;
mod idle;
mod product;
mod question;
mod tally;
mod waits;

use fastrand::Rng;
use mobilens_model::Meter;
use mobilens_prove::{Budget, Facts, Verdict, prove};
use mobilens_search::{Goal, Guide, Outcome, search};

use self::question::{Question, Truth};
pub use self::tally::Tally;
use crate::budgets;
use crate::case::{Checked, Failure, Lowered};
use crate::explore::context_never_rests;
use crate::graph::{Graph, Limits};
use crate::tree::Spec;

const LIMITS: Limits = Limits { steps: 1_500, calls: 3 };
/// Nearly all would be its own moves.
const BESIDE_A_RESTLESS_CONTEXT: Limits = Limits { steps: 100, calls: 1 };
const SEARCH_STEPS: u64 = 15_000;

pub fn check(spec: &Spec, seed: u64, tally: &Tally) -> Checked {
    let bare = Lowered::new(spec, std::iter::empty())?;
    idle::check(spec, &bare)?;
    let limits = if context_never_rests(bare.model()) { BESIDE_A_RESTLESS_CONTEXT } else { LIMITS };
    let (graph, mut rng) = (Graph::of(bare.model(), limits), Rng::with_seed(seed));
    if graph.is_full {
        calls::check(spec, limits, &mut rng, tally)?;
    }

    let questions = question::ask(&bare, &graph, &mut rng);
    let lowered = Lowered::new(spec, questions.iter().map(|question| question.text.clone()))?;
    let model = lowered.model();
    assert!(model.actions == bare.model().actions && model.points == bare.model().points);

    let usual = budgets::for_seed(seed);
    let facts = check_prover(&lowered, &graph, &questions, usual)?;
    match rng.u32(..8) {
        0 => drop(check_prover(&lowered, &graph, &questions, budgets::starving_sessions(usual, &mut rng))?),
        1 => product::check(spec, &lowered, &graph, &questions, tally)?,
        _ => {}
    }

    // A run against a proof shows that one of the two is wrong, also where the graph cannot tell. But such a search
    // spends all its steps, so few models get it.
    let (guide, distrusts_proofs) = (Guide::new(model, facts.meetings()), rng.u32(..6) == 0);
    let look_for = |goal, verdict: &Verdict| {
        if is_proved(verdict) && !distrusts_proofs {
            return Outcome::Unfinished;
        }
        let question = mobilens_search::Question::new(goal, model.main_view());
        search(model, &guide, &question, &mut Meter::new(SEARCH_STEPS, &|| ()))
    };
    for ((question, claim), verdict) in questions.iter().zip(&model.claims).zip(&facts.verdicts) {
        let outcome = look_for(Goal::Breach(claim.clone()), verdict);
        match &outcome {
            Outcome::Found(trace) => {
                question.check_run(&lowered, trace)?;
                lowered.require(
                    !is_proved(verdict),
                    "nothing is both proved and violated",
                    (&question.text, verdict),
                )?;
            }
            Outcome::RuledOut { .. } => question.check_proof(&lowered, &graph, "the search")?,
            Outcome::Unfinished => {}
        }
        tally.add(spec, question, verdict, &outcome);
    }
    if let Outcome::Found(trace) = look_for(Goal::Deadlock, &facts.verdicts[0]) {
        waits::check_deadlock(&lowered, &trace)?;
        let is_false = questions[0].truth != Truth::Holds && !is_proved(&facts.verdicts[0]);
        lowered.require(is_false, "a deadlock breaks progress", &trace.evidence)?;
        tally.checks.note("deadlocks");
    }
    tally.checks.note(if graph.is_full { "full graphs" } else { "partial graphs" });
    Ok(())
}

fn check_prover(lowered: &Lowered, graph: &Graph, questions: &[Question], budget: Budget) -> Result<Facts, Failure> {
    let facts = prove(lowered.model(), budget, &|| ());
    for (question, verdict) in questions.iter().zip(&facts.verdicts).filter(|it| is_proved(it.1)) {
        question.check_proof(lowered, graph, &format!("{verdict:?}, with {budget:?}"))?;
    }
    Ok(facts)
}

fn is_proved(verdict: &Verdict) -> bool {
    matches!(verdict, Verdict::Proved(_))
}

/// The sweep would say nothing of endless models if the graph let any proof pass there.
#[test]
fn a_false_proof_is_caught_among_endless_clients() {
    let passes = |system: &str| {
        let spec = crate::tree::read(&crate::calculus::Pi, &format!("public go; {system}"), false);
        let lowered = Lowered::new(&spec, std::iter::empty()).ok().unwrap();
        let graph = Graph::of(lowered.model(), LIMITS);
        question::ask(&lowered, &graph, &mut Rng::with_seed(0))[0].check_proof(&lowered, &graph, "").is_ok()
    };
    assert!(passes("!go().new r.(meet<r>.r().tau + meet(r2).r2<>)"));
    assert!(!passes("l<> | !go().l().l().tau.l<>"));
}
