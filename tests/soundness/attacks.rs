//! What the textbook attacker breaks, the prover has not proved.

use mobilens_prove::{Budget, Verdict, prove};
use mobilens_syntax::Calculus;

use crate::case::{Checked, Lowered};
use crate::counts::Counts;
use crate::textbook::attack;
use crate::tree::Spec;

/// Whether the context only sends and receives, with no places to do it in.
pub fn has_attacker(spec: &Spec) -> bool {
    matches!(spec.flavour.calculus(), Calculus::Pi | Calculus::Spi | Calculus::Join)
}

pub fn check(spec: &Spec, seed: u64, budget: Budget, broken: &Counts) -> Checked {
    let breaches = attack(spec, seed);
    let mut assertions = breaches.false_assertions(spec);
    assertions.iter().for_each(|text| broken.note_assertion(text));
    // A leak must be reported also if no assertion asks about it.
    assertions.retain(|text| !text.starts_with("secret") || !seed.is_multiple_of(3));

    let lowered = Lowered::new(spec, assertions.iter().cloned())?;
    let facts = prove(lowered.model(), budget, &|| ());
    if let Some(proved) = assertions.iter().zip(&facts.verdicts).find(|it| matches!(it.1, Verdict::Proved(_))) {
        return Err(lowered.failure("nothing that the attacker breaks is proved", format!("{proved:?}, {budget:?}")));
    }
    let is_reported = |name: &str| facts.leaks.iter().any(|leak| lowered.spelling(leak.origin) == Some(name));
    match breaches.leaked.iter().find(|name| !is_reported(&name.to_string())) {
        Some(name) => Err(lowered.failure("all that the attacker learns is reported", format!("{name}, {budget:?}"))),
        None => Ok(()),
    }
}
