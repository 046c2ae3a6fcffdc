//! Hovers on assertions.

use mobilens_db::{Analysed, Outcome};
use mobilens_report::phrase::phrase;
use mobilens_report::reasons::{Reasons, claim, violation};
use mobilens_report::tell;
use mobilens_resolve::AssertionId;

use super::builder::HoverBuilder;

pub(super) fn describe(analysed: &Analysed, assertion: AssertionId, hover: &mut HoverBuilder) {
    let claim = claim(analysed, assertion);
    let reasons = Reasons::new(analysed);
    hover.say(match analysed.outcome(assertion) {
        Outcome::Proved(grounds) => {
            let reason = reasons.why_proved(assertion, &grounds);
            let runs =
                if analysed.has_context() { "every run in any context" } else { "every run of the closed model" };
            phrase![claim, " is proved for ", runs, ": ", reason, "."]
        }
        Outcome::Violated(system, found) => {
            let trace = tell(analysed, system, found, analysed.document.program.assertions[assertion].as_ref());
            violation(analysed, assertion, &trace)
        }
        Outcome::Reached(..) => phrase![claim, " is proved by a run."],
        Outcome::NeverReached(grounds) => {
            phrase![claim, " is violated: ", reasons.why_proved(assertion, &grounds), "."]
        }
        Outcome::Unchecked => "Nothing is proved while the file has an error.".into(),
        Outcome::Unknown(obstacle) => {
            phrase![claim, " is not proved: ", reasons.why_unknown(assertion, &obstacle).reason, "."]
        }
    });
}
