//! The prover's laws hold whichever of its stages is left to settle the doubts.

use fastrand::Rng;
use mobilens_prove::prove;

use crate::case::{Case, Checked, Failure};
use crate::counts::Counts;
use crate::{budgets, cover};

/// `proofs` counts those with all stages, and those with one late stage alone.
pub fn check(case: &mut Case, seed: u64, proofs: &[Counts; 2]) -> Checked {
    count_proofs(case, &proofs[0]);
    let budget = budgets::leaving_one_stage(case.budget, &mut Rng::with_seed(seed));
    let facts = prove(case.model(), budget, &|| ());
    let usual = std::mem::replace(&mut case.facts, facts);
    count_proofs(case, &proofs[1]);
    let checked = cover::check_findings(case);
    case.facts = usual;
    checked.map_err(|failure| Failure { detail: format!("{}, with {budget:?}", failure.detail), ..failure })
}

fn count_proofs(case: &Case, proofs: &Counts) {
    for (assertion, verdict) in case.assertions.iter().zip(&case.facts.verdicts) {
        assertion.kind.into_iter().for_each(|kind| proofs.note_proof(verdict, kind));
    }
}
