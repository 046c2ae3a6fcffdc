//! A trace as numbered lines, cut if it is long.

use mobilens_ide::{Code, Diagnostic, TextRange, Trace};

/// How many steps are shown at each end of a long trace, so that it about fits a terminal of 24 rows.
const STEPS_AT_EACH_END: usize = 10;
/// The same for the run that violates an assertion. An attack on a protocol can take more than a screen, and cannot be
/// followed without its middle. A run that ends in waits can.
const STEPS_AT_EACH_END_OF_VIOLATION: usize = 30;

pub struct Line {
    /// "3. ", or nothing if the line is no step.
    pub number: String,
    pub text: String,
    pub range: Option<TextRange>,
}

/// The lines of the steps, and then one for the conclusion. There are none if the diagnostic has no trace.
pub fn lines(diagnostic: &Diagnostic) -> Vec<Line> {
    diagnostic.trace.as_ref().map(|trace| of_trace(trace, diagnostic.code)).unwrap_or_default()
}

/// The same for an editor that shows the place of each line in front of it.
pub fn lines_beside_places(diagnostic: &Diagnostic) -> Vec<Line> {
    diagnostic.trace.as_ref().map(|trace| numbered(trace, diagnostic.code, true)).unwrap_or_default()
}

/// The same for a trace that shows something of this code.
pub fn of_trace(trace: &Trace, code: Code) -> Vec<Line> {
    numbered(trace, code, false)
}

fn numbered(trace: &Trace, code: Code, is_place_shown: bool) -> Vec<Line> {
    let text = |index: usize, whole: &String| {
        trace.beside_places.get(index).filter(|_| is_place_shown).unwrap_or(whole).clone()
    };
    let is_attack = code == Code::Assertion && trace.waits.is_empty();
    let shown = if is_attack { STEPS_AT_EACH_END_OF_VIOLATION } else { STEPS_AT_EACH_END };
    let skipped = shown..trace.steps.len().saturating_sub(shown);
    let mut lines = Vec::new();
    for (index, step) in trace.steps.iter().enumerate() {
        let range = step.ranges.first().copied();
        if skipped.len() <= 1 || !skipped.contains(&index) {
            let repeated = if trace.is_in_loop(index) { "(loop) " } else { "" };
            let text = format!("{repeated}{}", text(index, &step.message));
            lines.push(Line { number: format!("{}. ", index + 1), text, range });
        } else if index == skipped.start {
            lines.push(Line { number: String::new(), text: format!("... {} more steps ...", skipped.len()), range });
        }
    }
    let text = text(trace.steps.len(), &trace.conclusion);
    lines.push(Line { number: String::new(), text, range: trace.ranges.first().copied() });
    lines
}
