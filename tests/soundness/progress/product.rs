//! The same laws for what the user is told, once the model has been split into parts and the work has been scheduled.

use mobilens_db::{Database, Effort, File, Options, Outcome, Stage, searched, units};

use super::question::{Question, Subject};
use super::tally::Tally;
use super::waits;
use crate::case::{Checked, Lowered};
use crate::graph::Graph;
use crate::tree::Spec;

pub fn check(spec: &Spec, lowered: &Lowered, graph: &Graph, questions: &[Question], tally: &Tally) -> Checked {
    let (db, effort) = (Database::default(), |factor| Effort::new(factor).unwrap());
    let options = Options { prove_effort: effort(0.05), search_effort: effort(0.01), ..Options::default() };
    let file = File::new(&db, lowered.text.as_str().into(), spec.flavour.calculus(), options);
    let [unit] = units(&db, file)[..] else { return Ok(()) };
    let analysed = searched(&db, unit, Stage::Proofs);
    assert!(analysed.systems[0].model == lowered.model());

    for (question, assertion) in questions.iter().zip(analysed.document.program.assertions.ids()) {
        match (analysed.outcome(assertion), matches!(question.subject, Subject::Reachable(_))) {
            (Outcome::Proved(_), false) | (Outcome::NeverReached(_), true) => {
                question.check_proof(lowered, graph, "the product")?
            }
            (Outcome::Violated(_, trace), false) | (Outcome::Reached(_, trace), true) => {
                question.check_run(lowered, trace)?
            }
            (Outcome::Unknown(_), _) => {}
            _ => lowered.require(false, "an assertion gets a verdict of its own kind", &question.text)?,
        }
    }
    for trace in analysed.systems[0].deadlocks().filter_map(|alarm| alarm.trace) {
        waits::check_deadlock(lowered, trace)?;
        tally.checks.note("deadlock warnings");
    }
    Ok(())
}
