//! `limit`: the file has more than can be analysed.

use mobilens_db::Code;
use mobilens_syntax::TextRange;

use crate::diagnostic::Diagnostic;

pub(super) fn too_large(range: TextRange, most: usize, found: usize) -> Diagnostic {
    let message = format!(
        "The file has {found} actions, restrictions, calls and operators, so it is not analysed. \
                 The most that fit in memory is {most}."
    );
    Diagnostic::new(Code::Limit, range, "Model too large", message)
        .hint("Check a smaller instance of the model, or its parts one by one.")
}

pub(super) fn too_many_systems(range: TextRange, analysed: usize, found: usize) -> Diagnostic {
    let message = format!(
        "The file has no system and {found} definitions that nothing calls. \
                 Only the first {analysed} are analysed."
    );
    Diagnostic::new(Code::Limit, range, "Too many systems", message)
        .label("the first that is left out")
        .hint("Add a system that calls the definitions that you want to check.")
}
