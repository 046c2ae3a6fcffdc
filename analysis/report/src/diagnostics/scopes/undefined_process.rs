//! `undefined-process`: a call has no definition.

use mobilens_db::Code;
use mobilens_syntax::TextRange;

use crate::diagnostic::Diagnostic;
use crate::typos::did_you_mean;

pub(super) fn diagnostic(range: TextRange, name: &str, nearest: Option<&str>) -> Diagnostic {
    let guess = did_you_mean("", nearest);
    let message = format!("`{name}` is not defined, so it is analysed as `0` and nothing is proved.{guess}");
    Diagnostic::new(Code::UndefinedProcess, range, "Undefined process", message)
        .label("not defined")
        .hint(format!("Define it with `{name}(…) := …;`, or correct its spelling."))
}
