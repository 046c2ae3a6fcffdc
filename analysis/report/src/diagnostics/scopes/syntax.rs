//! `syntax`: the one syntax error that only name resolution sees.

use mobilens_db::Code;
use mobilens_syntax::TextRange;

use crate::diagnostic::Diagnostic;

pub(super) fn misplaced_label(range: TextRange, name: &str) -> Diagnostic {
    let message = format!("The label `@{name}` must stand directly before an action or an ambient.");
    Diagnostic::new(Code::Syntax, range, "Misplaced label", message)
        .label("no action follows")
        .hint(format!("Move it to the action that you mean, or write `@{name} tau.` to mark this place."))
}
