//! What the search has made of an agenda.

use std::collections::BTreeMap;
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
    pub(super) seen: FxHashMap<Topic, usize>,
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

    /// How many states the longest search for it saw, if one was left unfinished.
    pub fn states_seen(&self, topic: Topic) -> Option<usize> {
        self.seen.get(&topic).copied()
    }

    /// The runs that end in a deadlock, in the order of their parts.
    pub(crate) fn deadlocks(&self) -> impl Iterator<Item = &Trace> {
        let found = self.settled.iter().filter_map(|settled| match settled {
            (Topic::Deadlock(action), Answer::Found(trace)) => Some((action, &**trace)),
            _ => None,
        });
        found.collect::<BTreeMap<_, _>>().into_values()
    }

    pub fn is_ruled_out(&self, topic: Topic) -> bool {
        matches!(self.get(topic), Some(Answer::RuledOut { .. }))
    }
}
