//! Tells a run in the user's names.

mod bio;
mod conclusion;
mod join;
mod names;
mod steps;
mod terms;

use mobilens_db::{Analysed, AnalysedSystem, Document, Lines};
use mobilens_resolve::{ProcessId, Property};

use crate::phrase::{Phrase, phrase};
use crate::quote::Quote;
use crate::{Trace, TraceStep};

pub use names::Names;

pub struct Narrator<'a> {
    document: &'a Document<'a>,
    system: AnalysedSystem<'a>,
    lines: &'a Lines,
    pub names: Names<'a>,
}

/// `property` is the claim that the run breaks, if it is not for a finding.
pub fn tell(
    analysed: &Analysed,
    system: AnalysedSystem,
    found: &mobilens_search::Trace,
    property: Option<&Property>,
) -> Trace {
    let (document, lines) = (&analysed.document, analysed.lines());
    let mut narrator = Narrator::new(document, lines, system, Names::for_trace(document, system));
    // The first telling finds out which spellings stand for several names.
    narrator.tell(found, property);
    narrator.names.start_again();
    narrator.tell(found, property)
}

impl<'a> Narrator<'a> {
    pub fn new(document: &'a Document<'a>, lines: &'a Lines, system: AnalysedSystem<'a>, names: Names<'a>) -> Self {
        Self { document, system, lines, names }
    }

    fn tell(&mut self, found: &mobilens_search::Trace, property: Option<&Property>) -> Trace {
        let steps: Vec<TraceStep> = found.events.iter().map(|event| self.step(event)).collect();
        let (conclusion, ranges) = self.conclusion(found, property);
        Trace { steps, loop_start: found.loop_start, conclusion: format!("{conclusion}."), ranges }
    }

    fn line(&self, process: ProcessId) -> String {
        format!("line {}", self.lines.cite(self.document.focus(process).start()))
    }

    /// "`net<key>`, line 3".
    fn cite(&self, process: ProcessId) -> Phrase {
        phrase![self.document.quote(process), ", ", self.line(process)]
    }
}
