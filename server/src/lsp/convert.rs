//! From the analysis's plain data to what this editor understands.

use std::collections::HashSet;

use mobilens_ide::{self as ide, Severity, TextRange, TextSize};
use tower_lsp::lsp_types::*;

use super::code_pages;
use super::document::Document;
use super::editor::Editor;
use super::progress::Published;
use crate::presentation::trace_lines;

pub const SOURCE: &str = "mobilens";

pub fn diagnostics(document: &Document, editor: Editor, published: &Published) -> Vec<Diagnostic> {
    // No warning reads as a proof, so a crash has to show in the file too.
    let crash = published.has_crashed.then(|| Diagnostic {
        severity: Some(DiagnosticSeverity::ERROR),
        source: Some(SOURCE.into()),
        message: "The analysis crashed, so nothing is proved. This is a bug in mobilens, not in the model.".into(),
        ..Diagnostic::default()
    });
    published.report.diagnostics.iter().map(|found| diagnostic(document, editor, found)).chain(crash).collect()
}

fn diagnostic(document: &Document, editor: Editor, found: &ide::Diagnostic) -> Diagnostic {
    let lines = if editor.related_information { trace_lines::lines_beside_places } else { trace_lines::lines };
    let steps = lines(found).into_iter();
    let steps: Vec<_> = steps.map(|line| (line.range.unwrap_or(found.range), line.number + &line.text)).collect();
    // The steps of a trace say all that there is to say about their places, but not who is left waiting there.
    let traces = found.trace.iter().filter(|trace| trace.waits.is_empty());
    let told: HashSet<_> = traces.flat_map(|trace| &trace.steps).flat_map(|step| &step.ranges).collect();
    let places = found.related.iter().filter(|it| !told.contains(&it.range)).map(|it| (it.range, it.message.clone()));
    let mut message = vec![found.message.clone()];
    let mut related = Vec::new();
    if editor.related_information {
        related.extend(places.chain(steps).map(|(place, message)| DiagnosticRelatedInformation {
            location: location(document, editor, place),
            message,
        }));
    } else {
        message.extend(places.map(|(place, text)| format!("line {}: {text}", document.cite(place))));
        message.extend(steps.into_iter().map(|(_, text)| text));
    }
    message.extend(found.hint.clone());
    let page = editor.abilities.code_links.then(|| code_pages::link(found.code)).flatten();
    Diagnostic {
        range: range(document, editor, found.range),
        severity: Some(match found.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Info => DiagnosticSeverity::INFORMATION,
            Severity::Hint => DiagnosticSeverity::HINT,
        }),
        code: Some(NumberOrString::String(found.code.name().into())),
        code_description: page.map(|href| CodeDescription { href }),
        source: Some(SOURCE.into()),
        message: message.join("\n"),
        related_information: (!related.is_empty()).then_some(related),
        tags: (found.faded && editor.fading).then(|| vec![DiagnosticTag::UNNECESSARY]),
        ..Diagnostic::default()
    }
}

pub fn location(document: &Document, editor: Editor, place: TextRange) -> Location {
    let Some((uri, _, import)) = document.locate(place) else {
        return Location::new(document.uri.clone(), range(document, editor, place));
    };
    let [start, end] = import.ends(editor.unit).map(|(line, character)| Position { line, character });
    Location::new(uri.clone(), Range::new(start, end))
}

/// The range in the document itself. For a range in an imported file, it is that of the import.
pub fn range(document: &Document, editor: Editor, range: TextRange) -> Range {
    let range = document.anchor(range);
    let position = |offset: TextSize| {
        let (line, character) = document.lines.position(&document.text, offset.into(), editor.unit);
        Position { line, character }
    };
    Range::new(position(range.start()), position(range.end()))
}
