//! A run that shows a finding, as plain data.

use mobilens_syntax::TextRange;

/// A trace has been replayed from the first state, and holds only the steps that its end needs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trace {
    /// There are none if the first state already shows the finding.
    pub steps: Vec<TraceStep>,
    /// In a trace of growth, the steps from this one on can be repeated for ever.
    pub loop_start: Option<usize>,
    /// What the last state shows, as a sentence. It counts steps from 1.
    pub conclusion: String,
    /// The places that the conclusion speaks of.
    pub ranges: Vec<TextRange>,
    /// Each step and then the conclusion once more, for where its first place is shown with it. They do not cite the
    /// line of that place.
    pub beside_places: Vec<String>,
    /// If it ends with a thread that can never act again: that thread, the one that it waits for, and so on.
    pub waits: Vec<TraceWait>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TraceWait {
    /// Such as "`Seat` #2", if each of the waiting threads has a name of its own.
    pub name: Option<String>,
    /// The action that the thread is stuck at.
    pub action: Cited,
    /// Which of the waiting threads would have freed it, and by what action. Nothing if none of them would.
    pub giver: Option<(usize, Cited)>,
}

/// An action of the text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cited {
    /// Such as "`left()`".
    pub quote: String,
    /// Such as "line 3, on `fork1`".
    pub remark: String,
    pub range: TextRange,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TraceStep {
    /// A clause, such as "`key` is sent on `a`, line 5, and received as `x`, line 3".
    pub message: String,
    /// The actions and ambients that take part, the output or the capability first. Those of the context have none.
    pub ranges: Vec<TextRange>,
    /// The positions of the earlier steps that this one directly needs. Steps that these do not order are independent.
    pub causes: Vec<usize>,
}

impl Trace {
    pub fn is_in_loop(&self, step: usize) -> bool {
        self.loop_start.is_some_and(|start| step >= start)
    }
}
