//! The verdict of an assertion over all the systems of a file.

use mobilens_execute::Trace;
use mobilens_prove::{Doubt, Proof, Verdict};
use mobilens_resolve::{AssertionId, Property};
use mobilens_syntax::TextRange;

use crate::analysed::Analysed;
use crate::document::Flaw;
use crate::schedule::agenda::Topic;
use crate::schedule::answers::Answer;
use crate::system::AnalysedSystem;

pub enum Outcome<'a> {
    Proved(Grounds<'a>),
    Violated(AnalysedSystem<'a>, &'a Trace),
    /// A `reachable` is proved by this run.
    Reached(AnalysedSystem<'a>, &'a Trace),
    /// A `reachable` is violated, since no run gets there.
    NeverReached(Grounds<'a>),
    /// The file has an error, which says all there is to say.
    Unchecked,
    Unknown(Obstacle<'a>),
}

/// Why no run of any system breaks a claim.
pub struct Grounds<'a> {
    pub proofs: Vec<(&'a AnalysedSystem<'a>, &'a Proof)>,
    /// How many states the search explored, in the systems that have no other proof.
    pub states: Option<usize>,
}

/// What stood in the way of a proof.
pub enum Obstacle<'a> {
    UndefinedProcess {
        name: &'a str,
        range: TextRange,
    },
    NoSystem,
    OutOfBudget,
    /// The prover found no proof, and has no more to say.
    OutOfReach {
        was_searched: bool,
    },
    Doubt(&'a AnalysedSystem<'a>, &'a Doubt),
}

impl Analysed<'_> {
    pub fn outcome(&self, assertion: AssertionId) -> Outcome<'_> {
        let outcome = self.outcome_of_claim(assertion);
        if !matches!(self.document.program.assertions[assertion], Some(Property::Reachable(_))) {
            return outcome;
        }
        // Its claim is that of `unreachable`.
        match outcome {
            Outcome::Violated(system, trace) => self.flawed().unwrap_or(Outcome::Reached(system, trace)),
            Outcome::Proved(grounds) => Outcome::NeverReached(grounds),
            other => other,
        }
    }

    /// What comes of any proof while the file has a flaw.
    fn flawed(&self) -> Option<Outcome<'_>> {
        self.flaw.map(|flaw| match flaw {
            Flaw::Error => Outcome::Unchecked,
            Flaw::UndefinedProcess { name, range } => Outcome::Unknown(Obstacle::UndefinedProcess { name, range }),
        })
    }

    fn outcome_of_claim(&self, assertion: AssertionId) -> Outcome<'_> {
        let topic = |system: &AnalysedSystem| system.map.claim_of(assertion).map(Topic::Claim);
        for system in &self.systems {
            if let Some(Answer::Found(trace)) = topic(system).and_then(|topic| system.answer(topic)) {
                return Outcome::Violated(*system, trace);
            }
        }
        match (self.flawed(), &self.document.program.assertions[assertion]) {
            (_, None) => return Outcome::Unchecked,
            (Some(outcome), _) => return outcome,
            (None, _) if self.systems.is_empty() => return Outcome::Unknown(Obstacle::NoSystem),
            (None, _) => {}
        }
        let (mut proofs, mut states) = (Vec::new(), None);
        for system in &self.systems {
            if let Some(Answer::RuledOut { states: explored }) = topic(system).and_then(|topic| system.answer(topic)) {
                *states.get_or_insert(0) += explored;
                continue;
            }
            match system.map.claim_of(assertion).and_then(|claim| system.facts.verdicts.get(claim)) {
                _ if !system.is_finished() => return Outcome::Unknown(Obstacle::OutOfBudget),
                Some(Verdict::Proved(proof)) => proofs.push((system, proof)),
                Some(Verdict::Unknown(Doubt::OutOfReach)) | None => {
                    return Outcome::Unknown(Obstacle::OutOfReach { was_searched: system.answers.is_some() });
                }
                Some(Verdict::Unknown(doubt)) => return Outcome::Unknown(Obstacle::Doubt(system, doubt)),
            }
        }
        Outcome::Proved(Grounds { proofs, states })
    }
}
