//! `duplicate`: something is defined, declared or bound twice.

use mobilens_db::Code;
use mobilens_resolve::DuplicateKind;
use mobilens_syntax::TextRange;

use crate::diagnostic::Diagnostic;

pub(super) fn diagnostic(range: TextRange, kind: DuplicateKind, name: &str, first: TextRange) -> Diagnostic {
    let rename = "Give one of them another name.";
    let (title, message, hint) = match kind {
        DuplicateKind::System => (
            "Second system",
            "A file has one system, and this is a second.".to_owned(),
            "Join them with `|`, or turn one into a definition.",
        ),
        DuplicateKind::Definition => ("Duplicate definition", format!("`{name}` is defined twice."), rename),
        DuplicateKind::Parameter => ("Duplicate parameter", format!("Two parameters are called `{name}`."), rename),
        DuplicateKind::Received => (
            "Duplicate name",
            format!("This input binds `{name}` twice."),
            "To ask for two equal names, receive them as `x` and `y` and test `[x = y]`.",
        ),
        DuplicateKind::Restricted => ("Duplicate name", format!("This `new` restricts `{name}` twice."), rename),
        DuplicateKind::Declared => {
            ("Duplicate name", format!("`{name}` is declared twice."), "Declare it once, as `public` or `private`.")
        }
    };
    Diagnostic::new(Code::Duplicate, range, title, message)
        .label("the second")
        .related(first, "the first is here")
        .hint(hint)
}
