//! What a search is asked, and what it answers.

use mobilens_execute::Trace;
use mobilens_model::{ActionId, Plan, View, renumber_fields};

use crate::goal::Goal;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Question {
    pub goal: Goal,
    pub view: View,
    /// Actions that are likely to be offered together when the goal is met.
    pub toward: Vec<ActionId>,
    /// Plans to try first, the likeliest first.
    pub plans: Vec<Plan>,
    /// A run to try next: for each step, its actions that have a continuation.
    pub candidate_run: Vec<Vec<ActionId>>,
    /// Whether to leave out what cannot matter. Only tests have a reason not to.
    pub reduced: bool,
}

renumber_fields! {
    Question { goal, toward, plans, candidate_run; view, reduced }
}

impl Question {
    pub fn new(goal: Goal, view: View) -> Self {
        Self { goal, view, toward: Vec::new(), plans: Vec::new(), candidate_run: Vec::new(), reduced: true }
    }
}

/// What came of the explorations for a question.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Explored {
    pub outcome: Outcome,
    /// The most states that one of them saw.
    pub states: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    Found(Trace),
    /// No run meets the goal. This is a proof.
    RuledOut {
        states: usize,
    },
    /// The budget ran out, some move of the context was left out, or the answer rests on an approximate action.
    Unfinished,
}
