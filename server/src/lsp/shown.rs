//! What the editor shows for a file. Findings stay there, moving with the text, until new ones replace them.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use mobilens_ide::{Code, Diagnostic, Report, Severity, TextRange, TextSize};

use super::splice::Splice;

#[derive(Clone, Default)]
pub struct Shown {
    pub report: Arc<Report>,
    /// The part of `report` that takes no analysis.
    pub syntax: Arc<Report>,
    /// The abstract findings that the search has confirmed or withdrawn.
    settled: Vec<Key>,
}

type Key = (Code, TextRange);

fn key(diagnostic: &Diagnostic) -> Key {
    (diagnostic.code, diagnostic.range)
}

impl Shown {
    pub fn new(report: Report, syntax: Arc<Report>) -> Self {
        Self { report: report.into(), syntax, settled: Vec::new() }
    }

    /// What replaces these abstract results once the search has spoken.
    pub fn searched(&self, report: Report) -> Self {
        let before: HashSet<_> = self.report.diagnostics.iter().map(key).collect();
        let after: HashMap<_, _> = report.diagnostics.iter().map(|it| (key(it), it)).collect();
        // A finding that is gone may only have moved to the place that its run uses.
        let moved: HashSet<_> = after.keys().filter(|key| !before.contains(key)).map(|key| key.0).collect();
        // A `reachable` is violated without a run.
        let is_sure =
            |it: &&Diagnostic| it.trace.is_some() || it.code == Code::Assertion && it.severity == Severity::Error;
        let is_settled = |key: &Key| after.get(key).map_or(!moved.contains(&key.0), is_sure);
        let settled = before.iter().copied().filter(is_settled).collect();
        Self { report: report.into(), syntax: self.syntax.clone(), settled }
    }

    /// These abstract results, each as the last search left it. Without that, they would flicker at each keystroke.
    pub fn with_verdicts_of(&self, earlier: &Shown) -> Self {
        // Only the search finds these.
        let deadlocks = Vec::from_iter(earlier.report.diagnostics.iter().filter(|it| it.code == Code::Deadlock));
        if earlier.settled.is_empty() && deadlocks.is_empty() {
            return self.clone();
        }
        let settled: HashSet<_> = earlier.settled.iter().collect();
        let verdicts: HashMap<_, _> = earlier.report.diagnostics.iter().map(|it| (key(it), it)).collect();
        let diagnostics = self.report.diagnostics.iter().filter_map(|found| match settled.contains(&key(found)) {
            true => verdicts.get(&key(found)).copied(),
            false => Some(found),
        });
        let report = Report { diagnostics: diagnostics.chain(deadlocks).cloned().collect(), assertions: Vec::new() };
        Self { report: report.into(), syntax: self.syntax.clone(), settled: earlier.settled.clone() }
    }

    /// Moves the diagnostics with the text, as the editor does.
    pub fn shift(&mut self, splice: &Splice) {
        let keep = |range: &mut TextRange| {
            let size = |offset: usize| TextSize::new(offset as u32);
            let moved = splice.moved((*range).into());
            moved.map(|moved| *range = TextRange::new(size(moved.start), size(moved.end))).is_some()
        };
        Arc::make_mut(&mut self.report).diagnostics.retain_mut(|diagnostic| {
            diagnostic.related.retain_mut(|related| keep(&mut related.range));
            if let Some(trace) = &mut diagnostic.trace {
                let ranges = trace.steps.iter_mut().map(|step| &mut step.ranges).chain([&mut trace.ranges]);
                ranges.for_each(|ranges| ranges.retain_mut(keep));
            }
            keep(&mut diagnostic.range)
        });
        self.settled.retain_mut(|(_, range)| keep(range));
        // One whose text is gone stays listed here, so that its removal counts as news.
        for diagnostic in &mut Arc::make_mut(&mut self.syntax).diagnostics {
            diagnostic.related.retain_mut(|related| keep(&mut related.range));
            keep(&mut diagnostic.range);
        }
    }

    /// The same findings but for the kinds that flow rules out, and with the dead actions that it finds, or nothing if
    /// that is no news. Its own doubts are held back: a deeper stage may withdraw them, and they would flicker.
    pub fn with_flow(&self, flow: &Report) -> Option<Self> {
        let is_doubt = |code| matches!(code, Code::Assertion | Code::Leak | Code::Unbounded | Code::Race | Code::Arity);
        let raised: HashSet<_> = flow.diagnostics.iter().map(|it| it.code).collect();
        let earlier = &self.report.diagnostics;
        let shown: HashSet<_> = earlier.iter().map(key).collect();
        // One that is shown may cover more, if a deeper stage found it.
        let dead: Vec<_> = earlier.iter().filter(|it| it.code == Code::Unreachable).map(|it| it.range).collect();
        let is_new = |it: &&Diagnostic| {
            matches!(it.code, Code::Blocked | Code::Unreachable)
                && !shown.contains(&key(it))
                && !dead.iter().any(|range| range.contains_range(it.range))
        };
        let kept = earlier.iter().filter(|it| !is_doubt(it.code) || raised.contains(&it.code));
        let diagnostics: Vec<_> = kept.chain(flow.diagnostics.iter().filter(is_new)).cloned().collect();
        let report = (diagnostics != *earlier).then(|| Report { diagnostics, assertions: Vec::new() })?;
        Some(Self { report: report.into(), syntax: self.syntax.clone(), settled: self.settled.clone() })
    }

    /// The same findings with other syntax errors, or nothing if those are no news.
    pub fn with_syntax(&self, syntax: &Arc<Report>) -> Option<Self> {
        if self.syntax == *syntax {
            return None;
        }
        let replaced: HashSet<_> = self.syntax.diagnostics.iter().chain(&syntax.diagnostics).map(key).collect();
        let earlier = self.report.diagnostics.iter().filter(|diagnostic| !replaced.contains(&key(diagnostic)));
        let mut report = Report::clone(syntax);
        report.diagnostics.extend(earlier.cloned());
        Some(Self { report: report.into(), syntax: syntax.clone(), settled: self.settled.clone() })
    }
}
