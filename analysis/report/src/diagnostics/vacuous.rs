//! `vacuous`: a claim is proved only because the place that it speaks of is never reached.

use mobilens_db::{Analysed, AnalysedSystem, Code, Document, Topic};
use mobilens_model::sorted;
use mobilens_prove::{Proof, Verdict};
use mobilens_resolve::{AssertionId, ProcessId, Property};

use crate::diagnostic::Diagnostic;
use crate::quote::Quote;
use crate::reasons::claim;

/// The advice for a place that no thread gets to.
pub(super) const NEVER_REACHED: &str =
    "Look for the action before it that never finds a partner, or the test that never holds.";

/// Warns if an assertion that is proved holds only vacuously.
pub(super) fn check(analysed: &Analysed, assertion: AssertionId) -> Option<Diagnostic> {
    let document = &analysed.document;
    let places = places(document, document.program.assertions[assertion].as_ref()?)?;
    if !analysed.systems.iter().all(|system| is_never_reached(system, assertion)) {
        return None;
    }
    let (reason, hint) = match &places[..] {
        [] => ("the model has no `end`".to_owned(), "Mark with `end(…)` where a party takes its run to be complete."),
        _ => (format!("no thread ever gets to {}", document.quote_all(&places)), NEVER_REACHED),
    };
    let message = format!("{} holds only because {reason}.", claim(analysed, assertion));
    let diagnostic =
        Diagnostic::new(Code::Vacuous, document.source.property_range(assertion), "Vacuous proof", message);
    let places = places.iter().map(|&place| (document.focus(place), "never reached".to_owned()));
    Some(diagnostic.label("says nothing about this model").related_all(places).hint(hint))
}

fn places(document: &Document, property: &Property) -> Option<Vec<ProcessId>> {
    match property {
        Property::Origin { places, .. } => Some(sorted(places.iter().map(|&(place, _)| place))),
        Property::SameCopy(places) => Some(sorted(places.iter().map(|&(place, _)| place))),
        Property::Agreement { label: Some(label), .. } | Property::Progress(Some(label)) => {
            Some(document.program.labels[*label].places.clone())
        }
        Property::Agreement { label: None, .. } => {
            Some(document.program.processes.ids().filter(|&it| document.is_end_event(it)).collect())
        }
        _ => None,
    }
}

fn is_never_reached(system: &AnalysedSystem, assertion: AssertionId) -> bool {
    let Some(claim) = system.map.claim_of(assertion) else { return false };
    let premises = system.model.claims[claim].premises().unwrap_or_default();
    system.facts.verdicts.get(claim) == Some(&Verdict::Proved(Proof::Clauses { is_vacuous: true }))
        || system.is_finished() && !premises.iter().any(|&action| system.facts.is_offered(action))
        || system.answers.is_some_and(|answers| answers.is_ruled_out(Topic::Premise(claim)))
}
