//! Hovers on assertions.

use mobilens_db::{Analysed, Outcome};
use mobilens_report::phrase::{from_plain, phrase, quantity};
use mobilens_report::reasons::{Reasons, arrival, claim, violation};
use mobilens_report::tell;
use mobilens_resolve::AssertionId;

use super::builder::HoverBuilder;

pub(super) fn describe(analysed: &Analysed, assertion: AssertionId, hover: &mut HoverBuilder) {
    let claim = claim(analysed, assertion);
    let reasons = Reasons::new(analysed);
    let property = analysed.document.program.assertions[assertion].as_ref();
    let sentence = match analysed.outcome(assertion) {
        Outcome::Proved(grounds) => {
            let reason = reasons.why_proved(assertion, &grounds);
            let runs =
                if analysed.has_context() { "every run in any context" } else { "every run of the closed model" };
            phrase![claim, " is proved for ", runs, ": ", reason, "."]
        }
        Outcome::Violated(system, found) => {
            let trace = tell(analysed, system, found, property);
            let why = (!trace.waits.is_empty()).then(|| phrase![" ", from_plain(&trace.conclusion)]);
            phrase![violation(analysed, assertion, &trace), why.unwrap_or_default()]
        }
        Outcome::Reached(system, found) => {
            let trace = tell(analysed, system, found, property);
            if trace.steps.is_empty() {
                return hover.say(phrase![claim, " is proved: ", arrival(&trace), "."]);
            }
            hover.say(phrase![claim, " is proved."]);
            let steps = trace.steps.iter().map(|step| from_plain(&step.message));
            return hover.bullets(format!("This run of {} leads a thread there", quantity(steps.len(), "step")), steps);
        }
        Outcome::NeverReached(grounds) => reasons.why_never_reached(assertion, &grounds),
        Outcome::Unchecked => "Nothing is proved while the file has an error.".into(),
        Outcome::Unknown(obstacle) => {
            phrase![claim, " is not proved: ", reasons.why_unknown(assertion, &obstacle).reason, "."]
        }
    };
    hover.say(sentence);
}
