//! `assertion`: a claim that is violated, or not proved.

use mobilens_db::{Analysed, AnalysedSystem, Code, Outcome, Severity, Topic};
use mobilens_resolve::{AssertionId, Property};
use mobilens_syntax::TextRange;
use rustc_hash::FxHashSet;

use super::vacuous;
use crate::diagnostic::{AssertionResult, Diagnostic, Verdict};
use crate::narrate::tell;
use crate::reasons::{Objection, Reasons, arrival, claim, violation};
use crate::trace::Trace;

/// `leaks` has the places of the leaks that are shown as warnings.
pub(super) fn check(
    analysed: &Analysed,
    leaks: &FxHashSet<TextRange>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<AssertionResult> {
    let document = &analysed.document;
    let reasons = Reasons::new(analysed);
    let results = document.program.assertions.ids().map(|assertion| {
        let mut reason = None;
        let (verdict, states, trace) = match analysed.outcome(assertion) {
            Outcome::Proved(grounds) => {
                reason = document.options.reasons.then(|| reasons.why_proved(assertion, &grounds).to_string());
                diagnostics.extend(vacuous::check(analysed, assertion));
                (Verdict::Proved, grounds.states, None)
            }
            Outcome::Violated(system, found) => {
                let trace = tell(analysed, system, found, document.program.assertions[assertion].as_ref());
                diagnostics.push(violated(analysed, assertion, trace.clone()));
                (Verdict::Violated, None, Some(trace))
            }
            Outcome::Reached(system, found) => {
                let trace = tell(analysed, system, found, document.program.assertions[assertion].as_ref());
                reason = document.options.reasons.then(|| arrival(&trace));
                (Verdict::Proved, None, Some(trace))
            }
            Outcome::NeverReached(grounds) => {
                let reason = reasons.why_proved(assertion, &grounds);
                let conclusion = format!("No run gets there: {reason}.");
                let trace = Trace {
                    steps: Vec::new(),
                    loop_start: None,
                    conclusion,
                    ranges: Vec::new(),
                    beside_places: Vec::new(),
                };
                diagnostics.push(violated(analysed, assertion, trace.clone()));
                (Verdict::Violated, None, Some(trace))
            }
            Outcome::Unchecked => (Verdict::Unknown, None, None),
            Outcome::Unknown(obstacle) => {
                diagnostics.push(not_proved(analysed, assertion, &reasons.why_unknown(assertion, &obstacle), leaks));
                (Verdict::Unknown, None, None)
            }
        };
        let property = document.source.property_range(assertion);
        AssertionResult {
            range: property.cover_offset(document.source.assertion_range(assertion).start()),
            text: document.text[property].split_whitespace().collect::<Vec<_>>().join(" "),
            verdict,
            reason,
            states,
            trace,
        }
    });
    results.collect()
}

fn violated(analysed: &Analysed, assertion: AssertionId, trace: Trace) -> Diagnostic {
    let range = analysed.document.source.property_range(assertion);
    let message = violation(analysed, assertion, &trace).to_string();
    let diagnostic = Diagnostic::new(Code::Assertion, range, "Assertion violated", message).label("violated");
    Diagnostic { severity: Severity::Error, ..diagnostic.shown_by(Some(trace)) }
}

fn not_proved(
    analysed: &Analysed,
    assertion: AssertionId,
    objection: &Objection,
    leaks: &FxHashSet<TextRange>,
) -> Diagnostic {
    let range = analysed.document.source.property_range(assertion);
    let message = format!("{} is not proved: {}.", claim(analysed, assertion), objection.reason);
    let mut diagnostic = Diagnostic::new(Code::Assertion, range, "Assertion not proved", message).label("not proved");
    if analysed.systems.iter().any(|system| is_beyond_reach(system, assertion)) {
        diagnostic = diagnostic.hint(
            "The search tried all that it can and found no run that breaks it. That is no proof, since some runs \
             are beyond it, and a longer search would end the same way.",
        );
    }
    for place in objection.reason.links() {
        diagnostic = match analysed.document.program.assertions[assertion] {
            Some(Property::Secret(_)) if leaks.contains(&place) => {
                diagnostic.hint(format!("See the `leak` warning on line {}.", analysed.lines().cite(place.start())))
            }
            _ => diagnostic.related(place, objection.note),
        };
    }
    diagnostic
}

fn is_beyond_reach(system: &AnalysedSystem, assertion: AssertionId) -> bool {
    let claim = system.map.claim_of(assertion).map(Topic::Claim);
    claim.zip(system.answers).is_some_and(|(claim, answers)| answers.beyond_reach.contains(&claim))
}
