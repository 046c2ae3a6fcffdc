//! The verdict above each assertion, and an offer to show each run that the search has found.

use mobilens_db::Code;
use mobilens_report::{Report, Verdict};
use mobilens_syntax::TextRange;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lens {
    pub range: TextRange,
    pub kind: LensKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LensKind {
    Verdict(Verdict),
    /// The assertion or the finding at this range has a trace.
    Trace(Code),
}

pub(crate) fn lenses(report: &Report) -> Vec<Lens> {
    let mut lenses = Vec::new();
    for assertion in &report.assertions {
        let trace = assertion.trace.as_ref().map(|_| LensKind::Trace(Code::Assertion));
        let kinds = [LensKind::Verdict(assertion.verdict)].into_iter().chain(trace);
        lenses.extend(kinds.map(|kind| Lens { range: assertion.range, kind }));
    }
    let confirmed = report.diagnostics.iter().filter(|it| it.trace.is_some() && it.code != Code::Assertion);
    lenses.extend(confirmed.map(|it| Lens { range: it.range, kind: LensKind::Trace(it.code) }));
    lenses.sort_by_key(|lens| lens.range.start());
    lenses.dedup();
    lenses
}
