//! Builds the report. Each kind of diagnostic has its own module.

mod arity;
mod assertion;
mod blocked;
mod cap;
mod directives;
mod imports;
mod incomplete;
mod leak;
mod race;
mod reach;
mod scopes;
mod syntax;
mod unbounded;
mod unchecked;
mod unreachable;

use mobilens_db::{Allowances, Analysed, Code, Document, Flaw, Severity};
use mobilens_syntax::TextRange;

use crate::phrase::cut;
use crate::{Certainty, Diagnostic, Related, Report, Trace};

/// How many places of one kind a diagnostic points at.
const RELATED: usize = 6;

pub fn report(analysed: &Analysed) -> Report {
    let mut diagnostics = without_analysis(&analysed.document);
    let allowances = Allowances::new(&analysed.document);
    let is_shown = |it: &&Diagnostic| !allowances.covers(it.code, it.range);
    let leaks: Vec<_> = leak::check(analysed).collect();
    let shown_leaks = leaks.iter().filter(is_shown).map(|leak| leak.range).collect();
    let assertions = assertion::check(analysed, &shown_leaks, &mut diagnostics);
    diagnostics.extend(leaks);
    diagnostics.extend(unbounded::check(analysed));
    diagnostics.extend(race::check(analysed));
    diagnostics.extend(unchecked::check(analysed));
    diagnostics.retain(|diagnostic| !syntax::rests_on_guess(&analysed.document, diagnostic));

    // The rest is about what never happens, and half-typed text is full of that.
    if analysed.flaw != Some(Flaw::Error) {
        let stuck = arity::stuck_actions(analysed);
        diagnostics.extend(arity::check(&analysed.document, &stuck));
        if analysed.flaw.is_none() && analysed.is_finished() {
            let reach = reach::reach(analysed);
            diagnostics.extend(blocked::check(&analysed.document, &reach, &stuck));
            diagnostics.extend(unreachable::check(&analysed.document, &reach));
        }
    }
    let has_doubts = diagnostics.iter().filter(is_shown).any(Diagnostic::is_in_doubt);
    diagnostics.extend(incomplete::check(analysed, has_doubts));
    Report { diagnostics: finish(&analysed.document, diagnostics), assertions }
}

pub fn syntax_report(document: &Document) -> Report {
    let document = &document.whole();
    Report { diagnostics: finish(document, without_analysis(document)), assertions: Vec::new() }
}

fn without_analysis(document: &Document) -> Vec<Diagnostic> {
    syntax::check(document).chain(imports::check(document)).chain(scopes::check(document)).collect()
}

fn finish(document: &Document, mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    directives::apply(document, &mut diagnostics);
    imports::bring_home(document, &mut diagnostics);
    let severities = &document.options.severities;
    diagnostics.retain_mut(|it| severities.of(it.code, it.severity).map(|severity| it.severity = severity).is_some());
    diagnostics.sort_by_key(|diagnostic| (diagnostic.range.start(), diagnostic.severity, diagnostic.code));
    cap::apply(&mut diagnostics, document.parse.unlisted_errors());
    diagnostics
}

/// The hint for a finding that may well be intended.
fn allow_hint(advice: &str, code: Code) -> String {
    format!("{advice} If it is intended: `// mobilens: allow {}`.", code.name())
}

impl Diagnostic {
    fn new(code: Code, range: TextRange, title: &str, message: impl Into<String>) -> Self {
        Self {
            code,
            severity: code.default_severity(),
            certainty: matches!(code, Code::Leak | Code::Unbounded | Code::Race).then_some(Certainty::Possible),
            title: title.to_owned(),
            message: message.into(),
            range,
            label: String::new(),
            related: Vec::new(),
            hint: None,
            faded: matches!(code, Code::Unreachable | Code::Unused),
            trace: None,
        }
    }

    /// Whether it is a warning that more analysis might remove.
    fn is_in_doubt(&self) -> bool {
        self.severity == Severity::Warning
            && (self.certainty == Some(Certainty::Possible) || matches!(self.code, Code::Assertion | Code::Arity))
    }

    /// A run, if there is one, makes a finding certain.
    fn shown_by(self, trace: Option<Trace>) -> Self {
        let certainty = if trace.is_some() { self.certainty.and(Some(Certainty::Confirmed)) } else { self.certainty };
        Self { certainty, trace, ..self }
    }

    fn label(self, label: impl Into<String>) -> Self {
        Self { label: label.into(), ..self }
    }

    fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    fn related(mut self, range: TextRange, message: impl Into<String>) -> Self {
        self.related.push(Related { range, message: message.into() });
        self
    }

    /// The first few of these places. The last one shown says how many are left out.
    fn related_all(mut self, places: impl ExactSizeIterator<Item = (TextRange, String)>) -> Self {
        let (shown, more) = cut(places.len(), RELATED);
        self.related.extend(places.take(shown).map(|(range, message)| Related { range, message }));
        if let Some(last) = self.related.last_mut().filter(|_| more > 0) {
            last.message += &format!(" (and {more} more)");
        }
        self
    }
}
