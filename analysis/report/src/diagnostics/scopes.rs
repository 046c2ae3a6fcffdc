//! The diagnostics for what name resolution finds. Each code has a module.

mod bad_assertion;
mod bad_call;
mod duplicate;
mod implicit_tau;
mod limit;
mod out_of_scope;
mod syntax;
mod undeclared_name;
mod undefined_process;
mod unguarded;
mod unused;

use mobilens_db::{Document, Flaw, Severity};
use mobilens_resolve::Finding;

use crate::diagnostic::Diagnostic;

pub(super) fn check(document: &Document) -> impl Iterator<Item = Diagnostic> {
    let has_error = document.flaw() == Some(Flaw::Error);
    let diagnostics = document.findings.iter().map(|finding| describe(document, finding));
    diagnostics.filter(move |diagnostic| !(has_error && diagnostic.severity == Severity::Hint))
}

fn describe(document: &Document, finding: &Finding) -> Diagnostic {
    let range = finding.range();
    match finding {
        Finding::BadCall { definition, expected, found, .. } => {
            bad_call::diagnostic(document, range, *definition, *expected, *found)
        }
        Finding::Duplicate { kind, name, first, .. } => duplicate::diagnostic(range, *kind, name, *first),
        Finding::BadAssertion { name, fault, .. } => bad_assertion::diagnostic(document, range, name, fault),
        Finding::MisplacedLabel { name, fault, .. } => syntax::misplaced_label(range, name, *fault),
        Finding::TooLarge { most, found, .. } => limit::too_large(range, *most, *found),
        Finding::TooManySystems { analysed, found, .. } => limit::too_many_systems(range, *analysed, *found),
        Finding::UndefinedProcess { name, nearest, .. } => {
            undefined_process::diagnostic(range, name, nearest.as_deref())
        }
        Finding::UndeclaredName { name, nearest, .. } => undeclared_name::diagnostic(range, name, nearest.as_deref()),
        Finding::OutOfScope { restriction, uses, outside, .. } => {
            out_of_scope::diagnostic(document, range, *restriction, uses, *outside)
        }
        Finding::UnusedName { binder, .. } => unused::name(document, range, *binder),
        Finding::UnusedDefinition { definition, .. } => unused::definition(document, range, *definition),
        Finding::SilentSummand { has_textbook_reading, .. } => implicit_tau::diagnostic(range, *has_textbook_reading),
        Finding::Unguarded { calls, .. } => unguarded::diagnostic(document, range, calls),
    }
}
