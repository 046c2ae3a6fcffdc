//! The verdict of an assertion over all the systems of a file.

use mobilens_execute::Trace;
use mobilens_prove::{Doubt, Proof, Verdict};
use mobilens_resolve::AssertionId;
use mobilens_syntax::TextRange;

use crate::analysed::Analysed;
use crate::document::Flaw;
use crate::schedule::agenda::Topic;
use crate::schedule::answers::Answer;
use crate::system::AnalysedSystem;

pub enum Outcome<'a> {
    Proved {
        proofs: Vec<(&'a AnalysedSystem<'a>, &'a Proof)>,
        /// How many states the search explored, in the systems that have no other proof.
        states: Option<usize>,
    },
    Violated(AnalysedSystem<'a>, &'a Trace),
    /// The file has an error, which says all there is to say.
    Unchecked,
    Unknown(Obstacle<'a>),
}

/// What stood in the way of a proof.
pub enum Obstacle<'a> {
    UndefinedProcess {
        name: &'a str,
        range: TextRange,
    },
    NoSystem,
    OutOfBudget,
    /// Only the search settles this kind of claim.
    OutOfReach {
        was_searched: bool,
    },
    Doubt(&'a AnalysedSystem<'a>, &'a Doubt),
}

impl Analysed<'_> {
    pub fn outcome(&self, assertion: AssertionId) -> Outcome<'_> {
        let topic = |system: &AnalysedSystem| system.map.claim_of(assertion).map(Topic::Claim);
        for system in &self.systems {
            if let Some(Answer::Found(trace)) = topic(system).and_then(|topic| system.answer(topic)) {
                return Outcome::Violated(*system, trace);
            }
        }
        match (self.flaw, &self.document.program.assertions[assertion]) {
            (Some(Flaw::Error), _) | (_, None) => return Outcome::Unchecked,
            (Some(Flaw::UndefinedProcess { name, range }), _) => {
                return Outcome::Unknown(Obstacle::UndefinedProcess { name, range });
            }
            (None, Some(_)) if self.systems.is_empty() => return Outcome::Unknown(Obstacle::NoSystem),
            (None, Some(_)) => {}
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
        Outcome::Proved { proofs, states }
    }
}
