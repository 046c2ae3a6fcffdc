//! Follows waiting threads along the edges of the state graph, to find those that reach no step of their own.
//!
//! A *waiter* is a state with one of its threads. States are equal only up to renaming, so a thread is known by its
//! [label](mobilens_execute::Keys::labels), which equal threads share.

use mobilens_execute::{Step, ThreadId};
use mobilens_model::{Id, Table, ids, sorted};

ids! {
    pub(super) WaiterId;
}

/// The watched threads of one state, in order.
pub(super) type Waiting = Vec<(ThreadId, WaiterId)>;

#[derive(Default)]
pub(super) struct Waiters {
    acts: Table<WaiterId, bool>,
    /// Each leads from a waiter to what a step of other threads makes of it. They are stored as (to, from).
    edges: Vec<(WaiterId, WaiterId)>,
}

impl Waiters {
    /// The first waiter of the next new state.
    pub fn next_id(&self) -> WaiterId {
        self.acts.next_id()
    }

    /// The waiters of a state, given the first of them, and its watched threads with their labels.
    pub fn of_state(&mut self, first: WaiterId, watched: &[(ThreadId, u32)]) -> Waiting {
        let labels = sorted(watched.iter().map(|thread| thread.1));
        while self.acts.len() < first.index() + labels.len() {
            self.acts.push(false);
        }
        let waiter = |label| WaiterId::new(first.index() + labels.partition_point(|&other| other < label));
        watched.iter().map(|&(thread, label)| (thread, waiter(label))).collect()
    }

    /// Notes that these steps are possible in a state, or follow on one that is.
    pub fn note_steps(&mut self, waiting: &Waiting, steps: &[Step]) {
        for waiter in steps.iter().flat_map(|step| &step.components).filter_map(|it| find(waiting, it.0)) {
            self.acts[waiter] = true;
        }
    }

    pub fn note_edge(&mut self, before: &Waiting, after: &Waiting) {
        let still_waiting = before.iter().filter(|&&(_, waiter)| !self.acts[waiter]);
        self.edges.extend(still_waiting.filter_map(|&(thread, from)| Some((find(after, thread)?, from))));
    }

    pub fn acts(&self, waiter: WaiterId) -> bool {
        self.acts[waiter]
    }

    /// Takes each waiter to act that leads to one that does.
    pub fn propagate(&mut self) {
        self.edges.sort_unstable();
        let mut pending: Vec<WaiterId> = self.acts.ids().filter(|&waiter| self.acts[waiter]).collect();
        while let Some(to) = pending.pop() {
            let edges = &self.edges[self.edges.partition_point(|edge| edge.0 < to)..];
            let sources = edges.iter().take_while(|edge| edge.0 == to).map(|edge| edge.1);
            pending.extend(sources.filter(|&from| !std::mem::replace(&mut self.acts[from], true)));
        }
    }
}

fn find(waiting: &Waiting, thread: ThreadId) -> Option<WaiterId> {
    Some(waiting[waiting.binary_search_by_key(&thread, |it| it.0).ok()?].1)
}
