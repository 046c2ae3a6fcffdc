//! What is asked of a run and what comes of it, as plain data.

use mobilens_model::OutOfBudget;

use crate::trace::TraceStep;

/// Names a run of a file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct RunScript {
    /// A position in the list of systems that can be run.
    pub system: usize,
    /// Whether the context does nothing.
    pub alone: bool,
    /// For each step, its position among the [`Run::enabled`] steps before it.
    pub choices: Vec<usize>,
}

/// Asks for more steps, chosen at random. One seed gives one run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RandomSteps {
    pub seed: u64,
    pub steps: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Run {
    /// The choices that were made, the random ones included.
    pub script: RunScript,
    /// The steps taken. They list no causes.
    pub steps: Vec<TraceStep>,
    /// The first state, and the state after each step.
    pub states: Vec<PrintedState>,
    /// The steps that the last state allows, those of the system before those that involve the context.
    pub enabled: Vec<TraceStep>,
    /// Whether the context has more moves than are listed.
    pub has_more: bool,
    /// Whether random steps ended early because the run had grown too large.
    pub is_cut_short: bool,
}

/// A state of a run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PrintedState {
    /// The state in the file's notation. It can take the place of the file's system, unless some of it is cut to `…`.
    pub process: String,
    /// The private names that the context has learnt.
    pub learnt: Vec<String>,
}

/// The run that shows a finding or breaks an assertion.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Replay {
    pub script: RunScript,
    /// In a run that shows growth, the steps from this one on can be repeated for ever.
    pub loop_start: Option<usize>,
    /// What it shows, as a sentence.
    pub summary: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RunError {
    FileHasError,
    NoSuchSystem,
    /// The choice at this position names no step.
    NoSuchStep(usize),
    /// A state, or the run, is too large to work with.
    TooLarge,
    /// No confirmed finding and no violated assertion is at that place.
    NoTrace,
}

impl From<OutOfBudget> for RunError {
    fn from(_: OutOfBudget) -> Self {
        RunError::TooLarge
    }
}
