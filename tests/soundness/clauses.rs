//! The prover's laws hold also when the Horn clauses decide what other stages would have.

use mobilens_prove::{Proof, Verdict, prove};

use crate::attacks::has_attacker;
use crate::budgets::leaving_more_to_clauses;
use crate::case::{Case, Checked};
use crate::counts::Counts;
use crate::cover;

pub fn check(case: &mut Case) -> Checked {
    if !has_attacker(case.spec) {
        return Ok(());
    }
    let facts = prove(case.model(), leaving_more_to_clauses(case.budget), &|| ());
    let usual = std::mem::replace(&mut case.facts, facts);
    let checked = cover::check_facts(case);
    case.facts = usual;
    checked
}

pub fn count_proofs(case: &Case, proved: &Counts) {
    for (assertion, verdict) in case.assertions.iter().zip(&case.facts.verdicts) {
        if matches!(verdict, Verdict::Proved(Proof::Clauses { .. })) {
            proved.note_assertion(&assertion.text);
        }
    }
}
