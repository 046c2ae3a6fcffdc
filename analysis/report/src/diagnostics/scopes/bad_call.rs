//! `bad-call`: a call has the wrong number of arguments.

use mobilens_db::{Code, Document};
use mobilens_resolve::DefinitionId;
use mobilens_syntax::TextRange;

use crate::diagnostic::Diagnostic;
use crate::phrase::quantity;
use crate::quote::Quote;

pub(super) fn diagnostic(
    document: &Document,
    range: TextRange,
    callee: DefinitionId,
    expected: usize,
    found: usize,
) -> Diagnostic {
    let name = document.definition_link(callee);
    let (expected, found) = (quantity(expected, "argument"), quantity(found, "argument"));
    let message = format!("{name} takes {expected}, but this call gives it {found}.");
    Diagnostic::new(Code::BadCall, range, "Wrong argument count", message)
        .label(format!("expected {expected}"))
        .related(document.source.definition_name_range(callee), format!("{name} is defined here"))
}
