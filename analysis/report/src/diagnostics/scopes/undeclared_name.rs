//! `undeclared-name`: a free name is missing from the `public` lines.

use mobilens_db::Code;
use mobilens_syntax::TextRange;

use crate::diagnostic::Diagnostic;
use crate::typos::did_you_mean;

pub(super) fn diagnostic(range: TextRange, name: &str, nearest: Option<&str>) -> Diagnostic {
    let guess = did_you_mean("", nearest);
    let message = format!("`{name}` is not in scope here, and no `public` line lists it.{guess}");
    Diagnostic::new(Code::UndeclaredName, range, "Undeclared name", message)
        .label("not declared")
        .hint(format!("If it is meant to be a free name, add `public {name};`."))
}
