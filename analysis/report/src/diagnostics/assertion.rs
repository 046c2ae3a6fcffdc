//! `assertion`: a claim that is violated, or not proved.

use mobilens_db::{Analysed, Answers, Code, Outcome, Severity, Topic};
use mobilens_resolve::{AssertionId, Property};
use mobilens_syntax::TextRange;
use rustc_hash::FxHashSet;

use super::incomplete::more_effort;
use super::{deadlock, vacuous};
use crate::diagnostic::{AssertionResult, Diagnostic, Verdict};
use crate::narrate::tell;
use crate::phrase::Phrase;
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
                diagnostics.push(never_reached(analysed, assertion, &reasons.why_never_reached(assertion, &grounds)));
                (Verdict::Violated, None, None)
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
    let notes = deadlock::notes(&trace.waits).into_iter();
    let diagnostic = notes.fold(diagnostic, |diagnostic, (place, note)| diagnostic.related(place, note));
    let is_forgotten = trace.waits.last().is_some_and(|wait| wait.giver.is_none());
    let hint = is_forgotten.then(|| "Look for the step of the run after which its partner can no longer come.".into());
    Diagnostic { severity: Severity::Error, hint, ..diagnostic.shown_by(Some(trace)) }
}

fn never_reached(analysed: &Analysed, assertion: AssertionId, sentence: &Phrase) -> Diagnostic {
    let document = &analysed.document;
    let places = match document.program.assertions[assertion] {
        Some(Property::Reachable(label)) => &document.program.labels[label].places[..],
        _ => &[],
    };
    let range = document.source.property_range(assertion);
    let diagnostic = Diagnostic::new(Code::Assertion, range, "Assertion violated", sentence.to_string())
        .label("violated")
        .related_all(places.iter().map(|&place| (document.focus(place), "never reached".to_owned())))
        .hint(vacuous::NEVER_REACHED);
    Diagnostic { severity: Severity::Error, ..diagnostic }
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
    diagnostic.hint = advice(analysed, assertion);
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

/// What to try once the search has left an assertion open.
fn advice(analysed: &Analysed, assertion: AssertionId) -> Option<String> {
    let is_among = |topics: fn(&Answers) -> &[Topic]| {
        analysed.systems.iter().any(|system| {
            let claim = system.map.claim_of(assertion).map(Topic::Claim);
            claim.zip(system.answers).is_some_and(|(claim, answers)| topics(answers).contains(&claim))
        })
    };
    let property = analysed.document.program.assertions[assertion].as_ref()?;
    let smaller = match property {
        Property::Progress(None) => {
            "ask about one place with `progress @label`, or check an instance with a fixed number of threads"
        }
        Property::Progress(_) | Property::DeadlockFree => "check an instance with a fixed number of threads",
        _ => "check a smaller instance of the model",
    };
    if is_among(|answers| &answers.beyond_reach) {
        let sought = if matches!(property, Property::Reachable(_)) { "gets there" } else { "breaks it" };
        let otherwise = match property {
            Property::Progress(_) | Property::DeadlockFree if analysed.has_context() => {
                " Write out the context's part as threads of the model, and add `closed;`."
            }
            _ => "",
        };
        return Some(format!(
            "The search tried all that it can and found no run that {sought}. That is no proof, since some runs are \
             beyond it, and a longer search would end the same way.{otherwise}"
        ));
    }
    is_among(|answers| &answers.open).then(|| match more_effort("search", analysed.document.options.search_effort) {
        Some(more) => format!("Try {more}, or {smaller}."),
        None => format!("The search can go no further, so {smaller}."),
    })
}
