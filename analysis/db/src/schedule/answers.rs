//! What the search has made of an agenda.

use std::sync::Arc;

use mobilens_execute::Trace;
use rustc_hash::FxHashMap;

use super::agenda::Topic;

#[derive(Clone, Debug)]
pub enum Answer {
    Found(Arc<Trace>),
    RuledOut { states: usize },
}

#[derive(Debug, Default)]
pub struct Answers {
    pub(super) settled: FxHashMap<Topic, Answer>,
    /// The warnings and assertions for which the budget was not enough.
    pub open: Vec<Topic>,
    /// Those that no budget would settle: the search ended with steps left, having left out moves of the context or
    /// found only a run that the text may not have.
    pub beyond_reach: Vec<Topic>,
    /// Whether no warning and no assertion is left in doubt, for this or any other reason.
    pub is_conclusive: bool,
}

impl Answers {
    pub fn get(&self, topic: Topic) -> Option<&Answer> {
        self.settled.get(&topic)
    }

    pub fn is_ruled_out(&self, topic: Topic) -> bool {
        matches!(self.get(topic), Some(Answer::RuledOut { .. }))
    }
}
