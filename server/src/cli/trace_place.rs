//! How `run --replay` and `graph --trace` name a diagnostic that has a trace.

use std::borrow::Cow;

use mobilens_ide::Diagnostic;

use super::model::Model;

/// A line and a column, both from 1. Several diagnostics can start at one place, and `nth` tells those apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TracePlace {
    pub line: u32,
    column: Option<u32>,
    nth: Option<u32>,
}

impl TracePlace {
    /// Each of a report's [traced](mobilens_ide::Report::traced) diagnostics, with its place in full.
    pub fn of_traces<'a>(model: &Model, diagnostics: &'a [Cow<Diagnostic>]) -> Vec<(&'a Diagnostic, TracePlace)> {
        let mut traced: Vec<(&Diagnostic, TracePlace)> = Vec::new();
        for found in diagnostics {
            let (line, column) = model.place(found.range.start());
            let before = traced.last().filter(|last| last.0.range.start() == found.range.start());
            let nth = before.and_then(|before| before.1.nth).unwrap_or(0) + 1;
            traced.push((found, TracePlace { line, column: Some(column), nth: Some(nth) }));
        }
        traced
    }

    /// The least that `--replay` needs to find this one of them.
    pub fn shortest(self, traced: &[(&Diagnostic, TracePlace)]) -> String {
        let TracePlace { line, column: Some(column), nth: Some(nth) } = self else { return self.line.to_string() };
        match traced.get(traced.partition_point(|other| other.1.line < line)) {
            Some(first) if first.1 == self => line.to_string(),
            _ if nth == 1 => format!("{line}:{column}"),
            _ => format!("{line}:{column}:{nth}"),
        }
    }

    pub fn matches(self, full: TracePlace) -> bool {
        self.line == full.line && self.column.or(full.column) == full.column && self.nth.or(full.nth) == full.nth
    }

    pub fn parse(text: &str) -> Result<Self, &'static str> {
        match text.split(':').map(str::parse).collect::<Result<Vec<u32>, _>>().as_deref() {
            Ok(&[line, ref rest @ ..]) if rest.len() <= 2 => {
                Ok(TracePlace { line, column: rest.first().copied(), nth: rest.get(1).copied() })
            }
            _ => Err("expected a line such as 12, or a line and a column such as 12:5"),
        }
    }
}
