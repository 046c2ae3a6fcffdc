//! The parser's errors.

use mobilens_db::{Code, FileText};
use mobilens_syntax::ErrorKind;

use crate::diagnostic::Diagnostic;

pub(super) fn check(file: FileText) -> impl Iterator<Item = Diagnostic> {
    file.parse.errors().iter().map(|error| {
        let diagnostic = |code, title| Diagnostic::new(code, error.range, title, sentence(&error.message));
        match error.kind {
            ErrorKind::Syntax => diagnostic(Code::Syntax, "Syntax error"),
            ErrorKind::Limit => diagnostic(Code::Limit, "Limit reached"),
            ErrorKind::Foreign => diagnostic(Code::Foreign, "Another language")
                .hint("If it is a model, add the line `// mobilens: dialect native` to see its errors."),
        }
    })
}

/// Whether a finding about behaviour points into an item that the parser could only guess at.
pub(super) fn rests_on_guess(file: FileText, diagnostic: &Diagnostic) -> bool {
    let mut places = [diagnostic.range].into_iter().chain(diagnostic.related.iter().map(|related| related.range));
    diagnostic.certainty.is_some() && places.any(|place| file.parse.is_broken_at(place.start()))
}

/// The parser words its errors as clauses.
fn sentence(clause: &str) -> String {
    let mut characters = clause.chars();
    let capital: String = characters.next().into_iter().flat_map(char::to_uppercase).collect();
    format!("{capital}{}.", characters.as_str().replacen(", found ", ", but found ", 1))
}
