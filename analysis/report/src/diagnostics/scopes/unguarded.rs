//! `unguarded`: a recursion can go round without an action.

use mobilens_db::{Code, Document};
use mobilens_model::sorted;
use mobilens_resolve::ProcessId;
use mobilens_syntax::TextRange;

use crate::diagnostic::Diagnostic;
use crate::phrase::list;
use crate::quote::Quote;

pub(super) fn diagnostic(document: &Document, range: TextRange, calls: &[ProcessId]) -> Diagnostic {
    let callers = sorted(calls.iter().filter_map(|&call| document.program.definition_around(call)));
    let reaches = if callers.len() == 1 { "calls itself" } else { "call one another" };
    let callers = list(callers.into_iter().map(|caller| document.definition_link(caller)), "and");
    let message = format!("{callers} {reaches} before any action, which can go on for ever without doing anything.");
    let others = calls[1..].iter().map(|&call| (document.focus(call), "nor before this one".to_owned()));
    Diagnostic::new(Code::Unguarded, range, "Unguarded recursion", message)
        .label("no action comes before this call")
        .related_all(others)
        .hint("Put an action before the call. Write `tau.` if a silent loop is what you mean.")
}
