//! The assertions that a model is given, and what its state graph says of each. The model's claims are not read.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use mobilens_execute::{Thread, Trace};
use mobilens_model::{ActionId, Model, Role};

use super::waits;
use crate::case::{Checked, Lowered};
use crate::explore::context_never_rests;
use crate::graph::{Fate, Graph, Limits, Vertex};
use crate::precision::FEWEST_STATES;

/// With each of these in turn, a thread that acts in no run of the graph gets another chance.
const SECOND_LOOKS: [Limits; 3] =
    [Limits { steps: 200, calls: 1 }, Limits { steps: 2_000, calls: 3 }, Limits { steps: 10_000, calls: 8 }];
/// How many threads get one, for each proof.
const SUSPECTS: usize = 3;

pub struct Question {
    pub text: String,
    pub subject: Subject,
    pub truth: Truth,
    /// Whether the model does enough, and some thread that is asked about waits for a partner.
    pub is_telling: bool,
    /// Whether the graph has all the states.
    pub is_finite: bool,
}

pub enum Subject {
    Progress,
    ProgressAt(Vec<ActionId>),
    DeadlockFree,
    /// The question is whether no thread gets there, as in the model's claim.
    Reachable(Vec<ActionId>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Truth {
    Holds,
    /// There are more states, but it holds in all those that two calls or fewer lead to.
    HoldsSoFar,
    Unknown,
    Fails,
}

/// Bare `progress` is the first.
pub fn ask(lowered: &Lowered, graph: &Graph, rng: &mut Rng) -> Vec<Question> {
    let model = lowered.model();
    let mut labels: BTreeMap<u32, Vec<ActionId>> = BTreeMap::new();
    let label_of = lowered.labels();
    label_of.iter().for_each(|(&action, &label)| labels.entry(label).or_default().push(action));

    // A thread that needs no partner says little.
    let is_waiting = |action: &ActionId| !model.actions[*action].params.is_empty();
    let (mut offered, mut doubtful) = (BTreeSet::new(), BTreeSet::new());
    for vertex in graph.vertices.iter().filter(|vertex| vertex.calls < graph.whole_layers.max(1)) {
        for (thread, fate) in graph.threads(vertex) {
            let own = thread.offers(model).filter(is_waiting).filter_map(|action| label_of.get(&action));
            if fate == Fate::Acts { &mut offered } else { &mut doubtful }.extend(own);
        }
    }
    let mut chosen: Vec<u32> = rng.choose_multiple(offered.difference(&doubtful).copied(), 2);
    chosen.extend(rng.choose_multiple(doubtful, 2));

    let mut subjects =
        vec![("progress".to_owned(), Subject::Progress), ("deadlock_free".to_owned(), Subject::DeadlockFree)];
    subjects
        .extend(chosen.iter().map(|label| (format!("progress @l{label}"), Subject::ProgressAt(labels[label].clone()))));
    subjects.extend(
        rng.choice(labels).map(|(label, actions)| (format!("reachable @l{label}"), Subject::Reachable(actions))),
    );
    let question = |(text, subject): (String, Subject)| {
        let mut threads = graph.vertices.iter().flat_map(|vertex| vertex.state.threads());
        let is_telling = graph.vertices.len() >= FEWEST_STATES
            && threads.any(|thread| subject.covers(model, thread) && thread.offers(model).all(|it| is_waiting(&it)));
        Question { text, truth: subject.truth(model, graph), is_telling, is_finite: graph.is_full, subject }
    };
    subjects.into_iter().map(question).collect()
}

impl Subject {
    fn covers(&self, model: &Model, thread: &Thread) -> bool {
        let point = &model.points[thread.point];
        match self {
            Subject::Progress => !point.of_context && !point.is_idle,
            Subject::DeadlockFree => !point.of_context && point.role == Role::Thread,
            Subject::ProgressAt(actions) | Subject::Reachable(actions) => {
                thread.offers(model).any(|action| actions.contains(&action))
            }
        }
    }

    /// [`Fate::Stuck`] if the state breaks the assertion, and [`Fate::Acts`] if it does not.
    fn fate(&self, model: &Model, graph: &Graph, vertex: &Vertex) -> Fate {
        let own = graph.threads(vertex).filter(|(thread, _)| !model.points[thread.point].of_context);
        let worst = own.clone().filter(|(thread, _)| self.covers(model, thread)).map(|it| it.1).min();
        match (self, worst) {
            (_, None) => Fate::Acts,
            (Subject::Progress | Subject::ProgressAt(_), Some(worst)) => worst,
            (Subject::DeadlockFree, Some(worst)) => own.map(|it| it.1).fold(worst, Fate::max),
            (Subject::Reachable(_), Some(_)) => Fate::Stuck,
        }
    }

    pub fn truth(&self, model: &Model, graph: &Graph) -> Truth {
        let fates = graph.vertices.iter().map(|vertex| (vertex.calls, self.fate(model, graph, vertex)));
        let doubts: Vec<(usize, Fate)> = fates.filter(|it| it.1 != Fate::Acts).collect();
        if doubts.iter().any(|it| it.1 == Fate::Stuck) {
            Truth::Fails
        } else if graph.is_full {
            Truth::Holds
        } else if graph.whole_layers > 2 && doubts.iter().all(|it| it.0 > 2) {
            Truth::HoldsSoFar
        } else {
            Truth::Unknown
        }
    }
}

impl Question {
    pub fn check_proof(&self, lowered: &Lowered, graph: &Graph, by: &str) -> Checked {
        let model = lowered.model();
        lowered.require(self.truth != Truth::Fails, "no false assertion is proved", (&self.text, by))?;
        let is_in_doubt = |vertex: &&Vertex| {
            vertex.calls < graph.whole_layers && self.subject.fate(model, graph, vertex) == Fate::Unknown
        };
        // A stuck thread stays so, and the last state of a layer has the least ahead of it.
        let doubtful: Vec<&Vertex> = graph.vertices.iter().filter(is_in_doubt).collect();
        let layers = doubtful.chunk_by(|one, other| one.calls == other.calls);
        for vertex in layers.filter_map(<[_]>::last).take(SUSPECTS) {
            let is_starved = self.is_starved(model, vertex);
            lowered.require(
                !is_starved,
                "more calls free a thread of proved progress",
                (&self.text, by, &vertex.state),
            )?;
        }
        Ok(())
    }

    /// Whether the state still breaks the assertion after every run with some more calls. That is no proof that it
    /// always will, but none of the generators writes a thread that needs so much help.
    fn is_starved(&self, model: &Model, vertex: &Vertex) -> bool {
        let enough = if context_never_rests(model) { 5 } else { 3 };
        let mut layers = 0;
        SECOND_LOOKS.into_iter().all(|limits| {
            let ahead = Graph::ahead_of(model, vertex.state.clone(), limits);
            layers = if ahead.is_full { enough } else { ahead.whole_layers };
            self.subject.fate(model, &ahead, &ahead.vertices[0]) != Fate::Acts
        }) && layers >= enough
    }

    /// The trace is given as a run that breaks the model's claim.
    pub fn check_run(&self, lowered: &Lowered, trace: &Trace) -> Checked {
        let model = lowered.model();
        lowered.require(self.truth != Truth::Holds, "no true assertion is violated", (&self.text, &trace.evidence))?;
        let ahead = waits::ahead_of(lowered, trace)?;
        let is_broken = self.subject.fate(model, &ahead, &ahead.vertices[0]) != Fate::Acts;
        lowered.require(is_broken, "a trace ends in its goal", (&self.text, &trace.evidence))?;
        if let Subject::Progress | Subject::ProgressAt(_) = self.subject {
            let is_covered = self.subject.covers(model, &waits::check(lowered, trace, &ahead)?[0].thread);
            lowered.require(
                is_covered,
                "the stuck thread is one that was asked about",
                (&self.text, &trace.evidence),
            )?;
        }
        Ok(())
    }
}
