//! `syntax`: the one syntax error that only name resolution sees.

use mobilens_db::Code;
use mobilens_resolve::LabelFault;
use mobilens_syntax::TextRange;

use crate::diagnostic::Diagnostic;

pub(super) fn misplaced_label(range: TextRange, name: &str, fault: LabelFault) -> Diagnostic {
    let error = |code, what| Diagnostic::new(code, range, "Misplaced label", format!("The label `@{name}` {what}."));
    let moved = format!("Move it to the action that you mean, or write `@{name} tau.` to mark this place.");
    match fault {
        LabelFault::NoAction => {
            error(Code::Syntax, "must stand directly before an action, an ambient or a call").label("no action follows")
        }
        LabelFault::EmptyCall => error(Code::Syntax, "is on a call that starts no action").label("no action follows"),
        LabelFault::Endless => {
            error(Code::Syntax, "is on a call that leads to a definition which calls itself before any action")
        }
        LabelFault::TooMany => error(Code::Limit, "is on a call with more first actions than can be told apart"),
    }
    .hint(moved)
}
