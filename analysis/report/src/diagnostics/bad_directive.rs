//! `bad-directive`: a comment speaks to mobilens, and has no effect.

use mobilens_db::{Allowances, Code, Severity};
use mobilens_syntax::{Directive, DirectiveKind, DirectiveWord, TextRange};

use crate::diagnostic::Diagnostic;
use crate::typos::{did_you_mean, nearest_word};

pub(super) fn check(allowances: &Allowances) -> impl Iterator<Item = Diagnostic> {
    allowances.directives.iter().filter_map(fault)
}

/// Only the first fault of a comment is told, since what follows it is likely to be prose.
fn fault(directive: &Directive) -> Option<Diagnostic> {
    const USAGE: &str = "Write `// mobilens: allow CODE` for a line, or `// mobilens: allow-file CODE` for the file.";
    if let DirectiveKind::Unknown(word) = &directive.kind {
        let message = match word.text.as_str() {
            "" => "This comment gives no directive after `mobilens:`.".to_owned(),
            name => format!("`{name}` is not a directive.{}", guess(name, ["allow", "allow-file"])),
        };
        return Some(warning(word.range, "Unknown directive", message).hint(USAGE));
    }
    if directive.codes.is_empty() {
        let message = "This comment names no diagnostic code, so it allows nothing.".to_owned();
        return Some(warning(directive.range, "Nothing allowed", message).hint(USAGE));
    }
    directive.codes.iter().find_map(code_fault)
}

fn code_fault(DirectiveWord { text, range }: &DirectiveWord) -> Option<Diagnostic> {
    let can_be_allowed = |code: &Code| code.default_severity() != Severity::Error;
    match Code::from_name(text) {
        Some(code) if can_be_allowed(&code) => None,
        Some(_) => Some(warning(*range, "Error not allowed", format!("`{text}` is an error, and cannot be allowed."))),
        None => {
            let names: Vec<_> = Code::ALL.iter().copied().filter(can_be_allowed).map(Code::name).collect();
            let message = format!("`{text}` is not a diagnostic code.{}", guess(text, names.iter().copied()));
            let hint = format!("The codes are {}. A reason can follow them after a colon.", names.join(", "));
            Some(warning(*range, "Unknown code", message).hint(hint))
        }
    }
}

fn warning(range: TextRange, title: &str, message: String) -> Diagnostic {
    Diagnostic::new(Code::BadDirective, range, title, message).label("has no effect")
}

fn guess(word: &str, candidates: impl IntoIterator<Item = &'static str>) -> String {
    did_you_mean("", nearest_word(word, candidates))
}
