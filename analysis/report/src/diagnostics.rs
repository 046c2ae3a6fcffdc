//! Builds the report. Each kind of diagnostic has its own module.

mod arity;
mod assertion;
mod bad_directive;
mod blocked;
mod builder;
mod cap;
mod deadlock;
mod import;
mod incomplete;
mod leak;
mod race;
mod reach;
mod scopes;
mod syntax;
mod unbounded;
mod unchecked;
mod unreachable;
mod vacuous;

use mobilens_db::{Allowances, Analysed, Code, Document, FileText, Flaw, Placement, Severity};

use crate::diagnostic::{AssertionResult, Diagnostic, Report};
use crate::relocate::Relocate;

/// What the analysis finds in one unit.
#[derive(Clone)]
pub(crate) struct UnitReport {
    diagnostics: Vec<Diagnostic>,
    assertions: Vec<AssertionResult>,
    /// What to say of budgets if the file has no warning in doubt, and if it has.
    incomplete: [Vec<Diagnostic>; 2],
}

impl UnitReport {
    pub fn new(analysed: &Analysed) -> Self {
        let leaks: Vec<_> = leak::check(analysed).collect();
        let warnings = leaks.iter().filter(|leak| leak.severity == Severity::Warning);
        let shown_leaks = warnings.map(|leak| leak.range).filter(|&it| !analysed.allowances.covers(Code::Leak, it));
        let mut diagnostics = Vec::new();
        let assertions = assertion::check(analysed, &shown_leaks.collect(), &mut diagnostics);
        diagnostics.extend(leaks);
        diagnostics.extend(deadlock::check(analysed));
        diagnostics.extend(unbounded::check(analysed));
        diagnostics.extend(race::check(analysed));
        diagnostics.extend(unchecked::check(analysed));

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
        let incomplete = [false, true].map(|has_doubts| incomplete::check(analysed, has_doubts).collect());
        Self { diagnostics, assertions, incomplete }
    }
}

impl Relocate for UnitReport {
    fn relocate(&mut self, placement: Placement) {
        self.diagnostics.relocate(placement);
        self.assertions.relocate(placement);
        self.incomplete.relocate(placement);
    }
}

/// What resolving finds in one unit.
pub(crate) fn of_scopes(document: &Document) -> Vec<Diagnostic> {
    scopes::check(&document.whole()).collect()
}

/// The report of a file, from the diagnostics of its scopes and the reports of its units, all in the file's offsets.
pub(crate) fn join(file: FileText, allowances: &Allowances, scopes: Vec<Diagnostic>, units: Vec<UnitReport>) -> Report {
    let mut diagnostics: Vec<_> = syntax::check(file).chain(import::check(file)).chain(scopes).collect();
    let (mut assertions, mut incomplete) = (Vec::new(), Vec::new());
    let is_split = units.len() > 1;
    for unit in units {
        diagnostics.extend(unit.diagnostics.into_iter().filter(|diagnostic| !syntax::rests_on_guess(file, diagnostic)));
        assertions.extend(unit.assertions);
        incomplete.push(unit.incomplete);
    }
    let has_doubts = diagnostics.iter().any(|it| it.is_in_doubt() && !allowances.covers(it.code, it.range));
    let mut incomplete: Vec<_> =
        incomplete.into_iter().flat_map(|[no, yes]| if has_doubts { yes } else { no }).collect();
    // Several units may say the same of their one system.
    if is_split {
        incomplete.sort_by(|one, other| one.message.cmp(&other.message));
    }
    diagnostics.extend(incomplete);

    diagnostics.extend(bad_directive::check(allowances));
    diagnostics.retain(|it| it.severity == Severity::Error || !allowances.covers(it.code, it.range));
    import::move_to_import(file, &mut diagnostics);
    let severities = &file.options.severities;
    diagnostics.retain_mut(|it| severities.of(it.code, it.severity).map(|severity| it.severity = severity).is_some());
    diagnostics.sort_by_key(|diagnostic| (diagnostic.range.start(), diagnostic.severity, diagnostic.code));
    if is_split {
        diagnostics.dedup();
        assertions.sort_by_key(|assertion| assertion.range.start());
    }
    cap::apply(&mut diagnostics, file.parse.unlisted_errors());
    Report { diagnostics, assertions }
}

/// The report of a file that is analysed as a whole.
pub fn report(analysed: &Analysed) -> Report {
    let file = analysed.document.file_text();
    join(file, &Allowances::new(file), of_scopes(&analysed.document), vec![UnitReport::new(analysed)])
}

/// The diagnostics that take no analysis, of a text that is resolved as a whole.
pub fn syntax_report(document: &Document) -> Report {
    let file = document.file_text();
    join(file, &Allowances::new(file), of_scopes(document), Vec::new())
}
