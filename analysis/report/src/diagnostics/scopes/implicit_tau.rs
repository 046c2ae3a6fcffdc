//! `implicit-tau`: a summand starts with no action.

use mobilens_db::Code;
use mobilens_syntax::TextRange;

use crate::diagnostic::Diagnostic;

pub(super) fn diagnostic(range: TextRange, has_textbook_reading: bool) -> Diagnostic {
    let message = "This summand starts with no action, so it is read as `tau.` followed by it: \
                           the choice can fall on it without any partner.";
    let hint = match has_textbook_reading {
        true => "Write `tau.` before it, or add `textbook_choice;` to offer the first actions of its parts.",
        false => "Write `tau.` before it, or start it with the action that should decide the choice.",
    };
    Diagnostic::new(Code::ImplicitTau, range, "Implicit tau", message).label("starts with no action").hint(hint)
}
