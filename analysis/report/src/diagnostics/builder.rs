//! Puts a diagnostic together.

use mobilens_db::{Code, Severity};
use mobilens_syntax::TextRange;

use crate::diagnostic::{Certainty, Diagnostic, Gist, Related};
use crate::phrase::cut;
use crate::trace::Trace;

/// How many places of one kind a diagnostic points at. More would bury its message.
const RELATED: usize = 6;

/// The hint for a finding that may well be intended.
pub(super) fn allow_hint(advice: &str, code: Code) -> String {
    format!("{advice} If it is intended: `// mobilens: allow {}`.", code.name())
}

impl Diagnostic {
    pub(crate) fn new(code: Code, range: TextRange, title: &str, message: impl Into<String>) -> Self {
        Self {
            code,
            severity: code.default_severity(),
            certainty: matches!(code, Code::Leak | Code::Deadlock | Code::Unbounded | Code::Race)
                .then_some(Certainty::Possible),
            title: title.to_owned(),
            message: message.into(),
            range,
            label: String::new(),
            related: Vec::new(),
            hint: None,
            faded: matches!(code, Code::Unreachable | Code::Unused),
            trace: None,
            gist: None,
        }
    }

    /// Whether it is a warning that more analysis might remove.
    pub(super) fn is_in_doubt(&self) -> bool {
        self.severity == Severity::Warning
            && (self.certainty == Some(Certainty::Possible) || matches!(self.code, Code::Assertion | Code::Arity))
    }

    /// A run, if there is one, makes a finding certain.
    pub(super) fn shown_by(self, trace: Option<Trace>) -> Self {
        let certainty = if trace.is_some() { self.certainty.and(Some(Certainty::Confirmed)) } else { self.certainty };
        Self { certainty, trace, ..self }
    }

    /// Makes it an info that can be listed with its like.
    pub(super) fn quiet(self, opening: &'static str, subject: impl ToString) -> Self {
        Self { severity: Severity::Info, gist: Some(Gist { opening, subject: subject.to_string() }), ..self }
    }

    pub(super) fn label(self, label: impl Into<String>) -> Self {
        Self { label: label.into(), ..self }
    }

    pub(super) fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    pub(super) fn related(mut self, range: TextRange, message: impl Into<String>) -> Self {
        self.related.push(Related { range, message: message.into() });
        self
    }

    /// The first few of these places. The last one shown says how many are left out.
    pub(super) fn related_all(mut self, places: impl ExactSizeIterator<Item = (TextRange, String)>) -> Self {
        let (shown, more) = cut(places.len(), RELATED);
        self.related.extend(places.take(shown).map(|(range, message)| Related { range, message }));
        if let Some(last) = self.related.last_mut().filter(|_| more > 0) {
            last.message += &format!(" (and {more} more)");
        }
        self
    }
}
