//! States: the threads, and what the context has learnt.

use std::rc::Rc;

use mobilens_model::{Model, PointId, View};

use crate::fact::Fact;
use crate::resource::Resource;
use crate::stamp::{START, StepNumber};
use crate::thread::{Thread, ThreadId, Values, read};
use crate::value::Value;

#[derive(Clone, Debug)]
pub struct State {
    /// They are kept oldest first, and so sorted by id.
    pub(crate) threads: Vec<Rc<Thread>>,
    pub(crate) facts: Vec<Rc<Fact>>,
    pub(crate) next_step: StepNumber,
}

impl State {
    /// The first threads, before any bookkeeping. See [`State::settle`].
    pub fn first(model: &Model, view: View) -> Self {
        let mut state = Self { threads: Vec::new(), facts: Vec::new(), next_step: START + 1 };
        for (nth, spawn) in (0..).zip(model.first_threads(view)) {
            let slots = spawn.args.iter().filter_map(|&arg| read(arg, &[])).collect();
            state.spawn(model, ThreadId { step: START, nth }, spawn.point, slots);
        }
        state
    }

    pub fn threads(&self) -> impl ExactSizeIterator<Item = &Thread> + Clone {
        self.threads.iter().map(|thread| &**thread)
    }

    pub fn thread(&self, id: ThreadId) -> Option<&Thread> {
        Some(&self.threads[self.position(id)?])
    }

    pub fn facts(&self) -> impl Iterator<Item = &Fact> + Clone {
        self.facts.iter().map(|fact| &**fact)
    }

    /// The values that the context has learnt, anywhere.
    pub fn learnt(&self) -> impl Iterator<Item = Value> {
        self.facts().map(|fact| fact.value().clone())
    }

    pub fn resources(&self) -> impl Iterator<Item = Resource<'_>> + Clone {
        self.threads().map(Resource::Thread).chain(self.facts().map(Resource::Fact))
    }

    pub fn next_step(&self) -> StepNumber {
        self.next_step
    }

    /// How many threads and facts it has.
    pub fn size(&self) -> usize {
        self.threads.len() + self.facts.len()
    }

    /// How many names and constructors it holds.
    pub fn weight(&self) -> usize {
        self.resources().flat_map(Resource::slots).map(Value::size).sum()
    }

    pub(crate) fn position(&self, id: ThreadId) -> Option<usize> {
        self.threads.binary_search_by_key(&id, |thread| thread.id).ok()
    }

    /// Adds a thread, unless it would offer nothing.
    pub(crate) fn spawn(&mut self, model: &Model, id: ThreadId, point: PointId, slots: Values) {
        let thread = Thread { id, point, slots, moved_by: Vec::new() };
        if thread.offers(model).next().is_some() {
            self.threads.push(Rc::new(thread));
        }
    }
}
