//! What the user sees, through the public API. In a source, `$0` marks the cursor.

mod bars;
mod behaviour;
mod budgets;
mod calculi;
mod cap;
mod directives;
mod editor;
mod edits;
mod explain;
mod foreign;
mod hover;
mod imports;
mod incremental;
mod lineage;
mod lints;
mod manual;
mod navigation;
mod parts;
mod patterns;
mod pictures;
mod progress;
mod protocols;
mod races;
mod robustness;
mod roles;
mod run;
mod search;
mod text;
mod units;

use std::fmt::Write as _;

use expect_test::Expect;

use crate::{Analysis, AnalysisHost, Calculus, FileId, Options, Report, TextRange, TextSize};

const FILE: FileId = FileId(0);

/// A source that starts with this is in the ambient calculus, and likewise for the other extensions.
const AMBIENTS: &str = "/*amb*/";

fn analyse(text: &str) -> Analysis {
    let is_marked = |calculus: &Calculus| text.starts_with(&format!("/*{}*/", calculus.extension()));
    let calculus = Calculus::ALL.into_iter().find(is_marked).unwrap_or(Calculus::Pi);
    let mut host = AnalysisHost::default();
    host.set_file(FILE, text.into(), calculus, Options::default());
    host.analysis()
}

fn report(text: &str) -> Report {
    analyse(text).report(FILE).unwrap()
}

fn codes(text: &str) -> Vec<&'static str> {
    report(text).diagnostics.iter().map(|diagnostic| diagnostic.code.name()).collect()
}

fn take_cursor(marked: &str) -> (String, TextSize) {
    let (before, after) = marked.split_once("$0").unwrap();
    (format!("{before}{after}"), TextSize::of(before))
}

fn position(text: &str, range: TextRange) -> String {
    let before = &text[..range.start().into()];
    let column = before.rsplit('\n').next().unwrap().chars().count() + 1;
    format!("{}:{column}", before.matches('\n').count() + 1)
}

fn place(text: &str, range: TextRange) -> String {
    format!("{} «{}»", position(text, range), &text[range])
}

/// Compares the whole report.
fn check(text: &str, expected: Expect) {
    let report = report(text);
    let mut shown = String::new();
    for diagnostic in &report.diagnostics {
        writeln!(shown, "{}[{}] {}", diagnostic.severity.name(), diagnostic.code.name(), diagnostic.title).unwrap();
        writeln!(shown, "  {}", diagnostic.message).unwrap();
        writeln!(shown, "  {}", format!("{} {}", place(text, diagnostic.range), diagnostic.label).trim_end()).unwrap();
        for related in &diagnostic.related {
            writeln!(shown, "  {} {}", place(text, related.range), related.message).unwrap();
        }
        if let Some(hint) = &diagnostic.hint {
            writeln!(shown, "  hint: {hint}").unwrap();
        }
    }
    for assertion in &report.assertions {
        writeln!(shown, "{}: {}", assertion.verdict.name(), assertion.text).unwrap();
    }
    expected.assert_eq(&shown);
}
