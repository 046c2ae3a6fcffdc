//! The workflow commands that GitHub Actions shows as annotations.

use crate::presentation::printable::escape;
use mobilens_ide::{Diagnostic, Severity};

use super::checked::Checked;
use super::text::tidy;
use crate::presentation::trace_lines;

pub(super) fn file(file: &Checked) -> String {
    file.report.diagnostics.iter().map(|found| annotation(file, found)).collect()
}

/// The annotation for a path that could not be checked.
pub(super) fn problem(message: &str) -> String {
    format!("::error title=mobilens::{}\n", data(&escape(message)))
}

fn annotation(file: &Checked, found: &Diagnostic) -> String {
    let command = match found.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Info | Severity::Hint => "notice",
    };
    let path = property(&escape(file.model.path.strip_prefix("./").unwrap_or(&file.model.path)));
    let ((line, column), (end_line, end_column)) =
        (file.model.place(found.range.start()), file.model.place(found.range.end()));
    // GitHub takes columns only within one line.
    let columns = if line == end_line { format!(",col={column},endColumn={end_column}") } else { String::new() };
    let title = property(&tidy(&format!("{} [{}]", found.title, found.code.name())));

    let mut message = vec![found.message.clone()];
    match &found.trace {
        Some(_) => message.extend(trace_lines::lines(found).into_iter().map(|line| line.number + &line.text)),
        None => message.extend(found.related.iter().map(|it| match file.model.locate(it.range) {
            (Some(path), [(line, _), _]) => format!("line {line} of {path}: {}", it.message),
            (None, [(line, _), _]) => format!("line {line}: {}", it.message),
        })),
    }
    message.extend(found.hint.clone());
    let message = data(&message.iter().map(|line| tidy(line)).collect::<Vec<_>>().join("\n"));
    format!("::{command} file={path},line={line},endLine={end_line}{columns},title={title}::{message}\n")
}

fn data(text: &str) -> String {
    text.replace('%', "%25").replace('\n', "%0A")
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}
