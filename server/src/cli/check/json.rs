//! The JSON format. Released fields are kept for ever.

use mobilens_ide::{self as ide, TextRange, TextSize};
use serde::Serialize;

use super::checked::Checked;
use crate::presentation::printable;

pub fn document(files: &[File]) -> serde_json::Result<String> {
    #[derive(Serialize)]
    struct Document<'a> {
        files: &'a [File],
    }
    Ok(printable::json(&serde_json::to_string(&Document { files })?) + "\n")
}

#[derive(Serialize)]
pub struct File {
    path: String,
    calculus: &'static str,
    dialect: &'static str,
    diagnostics: Vec<Diagnostic>,
    assertions: Vec<Assertion>,
}

#[derive(Serialize)]
struct Diagnostic {
    code: &'static str,
    severity: &'static str,
    certainty: Option<&'static str>,
    message: String,
    hint: Option<String>,
    range: Range,
    related: Vec<Related>,
    trace: Vec<Step>,
    conclusion: Option<String>,
}

#[derive(Serialize)]
struct Related {
    message: String,
    range: Range,
}

#[derive(Serialize)]
struct Assertion {
    line: u32,
    text: String,
    verdict: &'static str,
    reason: Option<String>,
    states: Option<usize>,
    trace: Vec<Step>,
    conclusion: Option<String>,
}

#[derive(Serialize)]
struct Step {
    message: String,
    ranges: Vec<Range>,
    /// The positions in the trace of the steps that this one needs, from 0.
    causes: Vec<usize>,
    #[serde(rename = "loop")]
    is_in_loop: bool,
}

#[derive(Serialize)]
struct Range {
    /// Only a range in an imported file has a path.
    #[serde(skip_serializing_if = "Option::is_none")]
    path: Option<String>,
    start: Position,
    end: Position,
}

#[derive(Serialize)]
struct Position {
    line: u32,
    column: u32,
}

impl File {
    pub(super) fn new(file: &Checked) -> Self {
        let assertion = |assertion: &ide::AssertionResult| Assertion {
            line: position(file, assertion.range.start()).line,
            text: assertion.text.clone(),
            verdict: assertion.verdict.name(),
            reason: assertion.reason.clone(),
            states: assertion.states,
            trace: steps(file, assertion.trace.as_ref()),
            conclusion: assertion.trace.as_ref().map(|trace| trace.conclusion.clone()),
        };
        Self {
            path: file.model.path.clone(),
            calculus: file.model.calculus.extension(),
            dialect: file.dialect.name(),
            diagnostics: file.report.diagnostics.iter().map(|found| diagnostic(file, found)).collect(),
            assertions: file.report.assertions.iter().map(assertion).collect(),
        }
    }
}

fn diagnostic(file: &Checked, found: &ide::Diagnostic) -> Diagnostic {
    let related = |place: &ide::Related| Related { message: place.message.clone(), range: range(file, place.range) };
    Diagnostic {
        code: found.code.name(),
        severity: found.severity.name(),
        certainty: found.certainty.map(ide::Certainty::name),
        message: found.message.clone(),
        hint: found.hint.clone(),
        range: range(file, found.range),
        related: found.related.iter().map(related).collect(),
        trace: steps(file, found.trace.as_ref()),
        conclusion: found.trace.as_ref().map(|trace| trace.conclusion.clone()),
    }
}

fn steps(file: &Checked, trace: Option<&ide::Trace>) -> Vec<Step> {
    let Some(trace) = trace else { return Vec::new() };
    let step = |(index, step): (usize, &ide::TraceStep)| Step {
        message: step.message.clone(),
        ranges: step.ranges.iter().map(|&place| range(file, place)).collect(),
        causes: step.causes.clone(),
        is_in_loop: trace.is_in_loop(index),
    };
    trace.steps.iter().enumerate().map(step).collect()
}

fn range(file: &Checked, range: TextRange) -> Range {
    let (path, ends) = file.model.locate(range);
    let [start, end] = ends.map(|(line, column)| Position { line, column });
    Range { path, start, end }
}

fn position(file: &Checked, offset: TextSize) -> Position {
    let (line, column) = file.model.place(offset);
    Position { line, column }
}
