//! The state graph of a model, and for each thread of each state whether some run from there makes it act.
//!
//! It follows the threads themselves along the interpreter's steps, and shares nothing with the search. A *call* is a
//! step that can bring in a new client at any time. The states are explored in layers, by how many calls they take.

mod canonical;

use mobilens_execute::{State, Step, Thread, ThreadId};
use mobilens_model::{Model, OutOfBudget};
use rustc_hash::FxHashMap;

use self::canonical::Forms;
use crate::explore::{is_call, meter};

/// A larger state is not left.
const MOST_THREADS: usize = 48;

#[derive(Clone, Copy)]
pub struct Limits {
    pub steps: usize,
    pub calls: usize,
}

/// What lies ahead of one thread in one state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fate {
    /// Every run from there was seen, and it acts in none.
    Stuck,
    /// It acts in none of the runs that were seen.
    Unknown,
    Acts,
}

pub struct Graph {
    pub vertices: Vec<Vertex>,
    /// Whether these are all the states.
    pub is_full: bool,
    /// All the runs with fewer calls than this were seen.
    pub whole_layers: usize,
    fates: Vec<Fate>,
}

pub struct Vertex {
    pub state: State,
    /// How many calls it takes to get here.
    pub calls: usize,
    /// Where the fates of its threads start, and where each is from there.
    first: u32,
    positions: Vec<u32>,
    /// How many of its steps were not taken. Listing them counts as one.
    untaken: usize,
}

impl Graph {
    pub fn of(model: &Model, limits: Limits) -> Self {
        let mut first = State::first(model, model.main_view());
        first.settle(model, &mut meter()).unwrap();
        Self::ahead_of(model, first, limits)
    }

    pub fn ahead_of(model: &Model, state: State, limits: Limits) -> Self {
        let graph = Graph { vertices: Vec::new(), is_full: false, whole_layers: 0, fates: Vec::new() };
        let (forms, seen) = Default::default();
        let mut explorer = Explorer { model, graph, forms, seen, waits: Vec::new(), steps_left: limits.steps };
        explorer.add(state, 0);
        // What was seen before the steps ran out is still real.
        explorer.explore(limits.calls).ok();
        explorer.finish()
    }

    pub fn threads<'a>(&'a self, vertex: &'a Vertex) -> impl Iterator<Item = (&'a Thread, Fate)> + Clone {
        let fates = vertex.positions.iter().map(|position| self.fates[(vertex.first + position) as usize]);
        vertex.state.threads().zip(fates)
    }

    /// Of a thread of the first state.
    pub fn fate(&self, thread: ThreadId) -> Option<Fate> {
        self.threads(&self.vertices[0]).find(|it| it.0.id == thread).map(|it| it.1)
    }
}

struct Explorer<'a> {
    model: &'a Model,
    graph: Graph,
    forms: Forms,
    seen: FxHashMap<Box<[u32]>, usize>,
    /// A thread after a step in which it had no part, and the same thread before.
    waits: Vec<(u32, u32)>,
    steps_left: usize,
}

impl Explorer<'_> {
    fn explore(&mut self, most_calls: usize) -> Result<(), OutOfBudget> {
        let (mut next, mut is_whole) = (0, true);
        for layer in 0..=most_calls {
            let mut calls = Vec::new();
            while let Some(vertex) = self.graph.vertices.get_mut(next) {
                if vertex.state.threads().len() > MOST_THREADS {
                    return Err(OutOfBudget);
                }
                let enabled = vertex.state.steps(self.model, &mut meter())?;
                vertex.untaken = enabled.steps.len() + usize::from(!enabled.is_complete);
                is_whole &= enabled.is_complete;
                for step in enabled.steps {
                    step.components.iter().for_each(|&(thread, _)| self.note_act(next, thread));
                    if is_call(self.model, &step) { calls.push((next, step)) } else { self.take(next, &step, layer)? }
                }
                next += 1;
            }
            self.graph.whole_layers += usize::from(is_whole);
            if layer < most_calls {
                calls.iter().try_for_each(|(from, step)| self.take(*from, step, layer + 1))?;
            }
        }
        Ok(())
    }

    fn note_act(&mut self, at: usize, id: ThreadId) {
        let vertex = &self.graph.vertices[at];
        let nth = vertex.state.threads().position(|thread| thread.id == id).unwrap();
        self.graph.fates[(vertex.first + vertex.positions[nth]) as usize] = Fate::Acts;
    }

    fn take(&mut self, from: usize, step: &Step, calls: usize) -> Result<(), OutOfBudget> {
        self.steps_left = self.steps_left.checked_sub(1).ok_or(OutOfBudget)?;
        let mut state = self.graph.vertices[from].state.clone();
        assert!(state.advance(self.model, step, &mut meter())?, "a step that is listed is not possible");
        let ids: Vec<ThreadId> = state.threads().map(|thread| thread.id).collect();
        let after = self.add(state, calls);
        let vertex = &mut self.graph.vertices[from];
        vertex.untaken -= 1;
        for (thread, position) in vertex.state.threads().zip(&vertex.positions) {
            let before = vertex.first + position;
            match ids.binary_search(&thread.id) {
                _ if self.graph.fates[before as usize] == Fate::Acts => {}
                Ok(nth) => self.waits.push((after[nth], before)),
                // It acted in the bookkeeping, as a thread does that has come to the end of a path.
                Err(_) => self.graph.fates[before as usize] = Fate::Acts,
            }
        }
        Ok(())
    }

    /// Returns where the fate of each thread is.
    fn add(&mut self, state: State, calls: usize) -> Vec<u32> {
        let (form, Graph { vertices, fates, .. }) = (self.forms.of(&state), &mut self.graph);
        let size = form.key.len();
        let at = *self.seen.entry(form.key).or_insert(vertices.len());
        if at == vertices.len() {
            vertices.push(Vertex {
                state,
                calls,
                first: fates.len() as u32,
                positions: form.positions.clone(),
                untaken: 1,
            });
            fates.resize(fates.len() + size, Fate::Stuck);
        }
        form.positions.iter().map(|position| vertices[at].first + position).collect()
    }

    /// A thread has the best fate that it has in any later state.
    fn finish(self) -> Graph {
        let Self { mut graph, mut waits, .. } = self;
        for vertex in graph.vertices.iter().filter(|vertex| vertex.untaken > 0) {
            for position in &vertex.positions {
                let fate = &mut graph.fates[(vertex.first + position) as usize];
                *fate = Fate::Unknown.max(*fate);
            }
        }
        waits.sort_unstable();
        let mut pending: Vec<u32> = (0..graph.fates.len() as u32).collect();
        while let Some(later) = pending.pop() {
            let start = waits.partition_point(|wait| wait.0 < later);
            for &(_, earlier) in waits[start..].iter().take_while(|wait| wait.0 == later) {
                if graph.fates[earlier as usize] < graph.fates[later as usize] {
                    graph.fates[earlier as usize] = graph.fates[later as usize];
                    pending.push(earlier);
                }
            }
        }
        graph.is_full = graph.vertices.iter().all(|vertex| vertex.untaken == 0);
        graph
    }
}
