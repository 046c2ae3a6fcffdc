//! What checking a file yields.
//!
//! Texts are plain, on one line, with the user's names between backticks.

use std::borrow::Cow;

use mobilens_db::{Code, Severity};
use mobilens_syntax::TextRange;

use crate::trace::Trace;

/// Everything that is found in one file, in the order of the text.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Report {
    pub diagnostics: Vec<Diagnostic>,
    pub assertions: Vec<AssertionResult>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub code: Code,
    pub severity: Severity,
    /// Only `leak`, `deadlock`, `unbounded` and `race` have a certainty.
    pub certainty: Option<Certainty>,
    /// A heading of about three words.
    pub title: String,
    /// What is wrong and why. It reads well alone, without the title and the labels.
    pub message: String,
    pub range: TextRange,
    /// A few words to print under `range`, or the empty string.
    pub label: String,
    /// The other places, in the order in which they tell the story.
    pub related: Vec<Related>,
    /// What to do about it.
    pub hint: Option<String>,
    /// Whether an editor should fade the range.
    pub faded: bool,
    /// The run that shows a confirmed finding or a violated assertion.
    pub trace: Option<Trace>,
    /// A short form, for a finding that is usual enough to be listed with its like in one sentence.
    pub gist: Option<Gist>,
}

/// Findings with the same `opening` read as that, followed by a list of their subjects.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Gist {
    /// Such as "The context can learn".
    pub opening: &'static str,
    pub subject: String,
}

/// Another place that explains a diagnostic.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Related {
    pub range: TextRange,
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Certainty {
    /// The analysis could not rule it out.
    Possible,
    /// A run shows it.
    Confirmed,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AssertionResult {
    /// The text from `assert` to the end of the claim.
    pub range: TextRange,
    /// The claim, without `assert` and `;`.
    pub text: String,
    pub verdict: Verdict,
    /// Why a proved assertion holds, as a clause that follows "because".
    pub reason: Option<String>,
    /// How many states the search explored, if that is what proved the assertion.
    pub states: Option<usize>,
    /// The run that breaks a violated assertion, or that proves a `reachable`.
    pub trace: Option<Trace>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Verdict {
    Proved,
    Violated,
    Unknown,
}

impl Report {
    /// Whatever has a run to show, in the order of the text. A `reachable` that is proved has no diagnostic of its own, so
    /// one stands in for it here.
    pub fn traced(&self) -> Vec<Cow<'_, Diagnostic>> {
        let proved = self.assertions.iter().filter(|it| it.verdict == Verdict::Proved && it.trace.is_some());
        let stand_ins = proved.map(|it| {
            let diagnostic = Diagnostic::new(Code::Assertion, it.range, "Reached", format!("`{}` is proved.", it.text));
            Cow::Owned(Diagnostic { severity: Severity::Info, trace: it.trace.clone(), ..diagnostic })
        });
        let found = self.diagnostics.iter().filter(|it| it.trace.is_some()).map(Cow::Borrowed);
        let mut traced: Vec<_> = found.chain(stand_ins).collect();
        traced.sort_by_key(|it| it.range.start());
        traced
    }
}

impl Certainty {
    pub fn name(self) -> &'static str {
        match self {
            Certainty::Possible => "possible",
            Certainty::Confirmed => "confirmed",
        }
    }
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Verdict::Proved => "proved",
            Verdict::Violated => "violated",
            Verdict::Unknown => "unknown",
        }
    }
}
