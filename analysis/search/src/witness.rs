//! What shows that a goal is met.

use mobilens_execute::{Evidence, Resource, StepNumber, Thread, ThreadId};
use mobilens_model::{ActionId, PointId};

pub(crate) struct Witness {
    pub evidence: Evidence,
    /// The threads that must be there for the goal to be met.
    pub threads: Vec<(ThreadId, PointId)>,
    /// The steps that made those threads and the facts that are needed. A trace keeps their causal past.
    pub causes: Vec<StepNumber>,
}

impl Witness {
    pub fn new<'a>(evidence: Evidence, needed: impl IntoIterator<Item = Resource<'a>>) -> Self {
        let mut witness = Self { evidence, threads: Vec::new(), causes: Vec::new() };
        for resource in needed {
            witness.threads.extend(resource.as_thread().map(|thread| (thread.id, thread.point)));
            witness.causes.extend(resource.causes());
        }
        witness
    }

    /// A witness whose threads are themselves the evidence, each with the action that matters.
    pub fn of_threads<'a>(threads: impl Iterator<Item = (&'a Thread, ActionId)>) -> Self {
        let (shown, needed): (_, Vec<_>) =
            threads.map(|(thread, action)| ((thread.clone(), action), Resource::Thread(thread))).unzip();
        Self::new(Evidence::Threads(shown), needed)
    }
}
