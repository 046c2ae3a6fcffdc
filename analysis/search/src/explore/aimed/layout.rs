//! The tree of places in a state, and where in it the context can act.
//!
//! An *outpost* is an ambient of the context that holds nothing of the system's. Its agent can put an ambient of any
//! known name beside it, wherever it has been carried by then. So one outpost in a place stands for all that the
//! context could have sent there.

use mobilens_execute::{Resource, State, Thread, ThreadId, Value};
use mobilens_model::Role;
use rustc_hash::{FxHashMap, FxHashSet};

use super::repertoire::Repertoire;

pub(super) struct Ambient {
    pub thread: ThreadId,
    pub identity: Value,
    pub name: Value,
    pub place: Value,
    pub is_own: bool,
}

pub(super) struct Layout<'a> {
    pub state: &'a State,
    /// They are oldest first.
    pub ambients: Vec<Ambient>,
    /// The oldest agent of each place that has one.
    pub agents: Vec<(Value, ThreadId)>,
    by_identity: FxHashMap<Value, usize>,
    /// The places that hold, at any depth, more than the context's agents and ambients.
    occupied: FxHashSet<Value>,
}

impl<'a> Layout<'a> {
    pub fn of(repertoire: &Repertoire, state: &'a State) -> Self {
        let model = repertoire.model;
        let (mut ambients, mut agents, mut inhabited) = (Vec::new(), Vec::<(Value, ThreadId)>::new(), Vec::new());
        for thread in state.threads() {
            let (Some(place), is_own) = (thread.place(model), !model.points[thread.point].of_context) else { continue };
            if let Some((identity, name)) = thread.as_ambient(model) {
                inhabited.extend(is_own.then(|| identity.clone()));
                ambients.push(Ambient { thread: thread.id, identity, name, place, is_own });
            } else if thread.point != repertoire.agent {
                inhabited.push(place);
            } else if agents.iter().all(|agent| agent.0 != place) {
                agents.push((place, thread.id));
            }
        }
        let by_identity = ambients.iter().enumerate().map(|(at, ambient)| (ambient.identity.clone(), at)).collect();
        let mut layout = Self { state, ambients, agents, by_identity, occupied: FxHashSet::default() };
        while let Some(place) = inhabited.pop() {
            let around = layout.ambient(&place).map(|ambient| ambient.place.clone());
            inhabited.extend(around.filter(|_| layout.occupied.insert(place)));
        }
        layout
    }

    /// The ambient whose inside this place is.
    pub fn ambient(&self, place: &Value) -> Option<&Ambient> {
        self.by_identity.get(place).map(|&at| &self.ambients[at])
    }

    pub fn within<'s>(&'s self, place: &'s Value) -> impl Iterator<Item = &'s Ambient> {
        self.ambients.iter().filter(move |ambient| ambient.place == *place)
    }

    pub fn agent_in(&self, place: &Value) -> Option<ThreadId> {
        self.agents.iter().find(|agent| agent.0 == *place).map(|agent| agent.1)
    }

    pub fn has_place(&self, place: &Value) -> bool {
        self.ambient(place).is_some() || self.agent_in(place).is_some()
    }

    pub fn is_occupied(&self, place: &Value) -> bool {
        self.occupied.contains(place)
    }

    pub fn is_outpost(&self, place: &Value) -> bool {
        self.ambient(place).is_some() && !self.is_occupied(place)
    }

    /// Whether the place has an agent that knows all of these.
    pub fn agent_knows<'v>(&self, place: &Value, mut values: impl Iterator<Item = &'v Value>) -> bool {
        self.agent_in(place).is_some() && values.all(|value| self.state.learnt_in(place).any(|known| known == value))
    }

    /// Whether the place has an agent or an outpost that knows all of these.
    pub fn is_served<'v>(&self, place: &Value, values: impl Iterator<Item = &'v Value> + Clone) -> bool {
        let outposts = self.within(place).map(|ambient| &ambient.identity).filter(|inside| self.is_outpost(inside));
        std::iter::once(place).chain(outposts).any(|place| self.agent_knows(place, values.clone()))
    }

    /// The system's paths that are known in a place.
    pub fn paths_known_in(&self, repertoire: &Repertoire, place: &Value) -> Vec<Value> {
        let points = &repertoire.model.points;
        let is_path = |thread: &&Thread| points[thread.point].role == Role::Data && !points[thread.point].of_context;
        let paths = self.state.threads().filter(is_path).filter_map(|thread| repertoire.subject_of(thread));
        paths.filter(|path| self.state.learnt_in(place).any(|known| known == path)).collect()
    }
}

/// Forgets the agents and outposts that can do nothing that another in their place cannot.
pub(super) fn tidy(repertoire: &Repertoire, state: &mut State) {
    let layout = Layout::of(repertoire, state);
    let mut spare: Vec<Value> = Vec::new();
    for Ambient { identity, place, .. } in layout.ambients.iter().rev() {
        if layout.is_occupied(identity) || layout.within(identity).next().is_some() {
            continue;
        }
        let others = layout.within(place).map(|other| &other.identity);
        let others = others.filter(|&other| other != identity && layout.is_outpost(other) && !spare.contains(other));
        if std::iter::once(place).chain(others).any(|other| layout.agent_knows(other, state.learnt_in(identity))) {
            spare.push(identity.clone());
        }
    }
    let agents =
        layout.agents.iter().filter(|agent| !spare.contains(&agent.0)).map(|agent| agent.1).collect::<Vec<_>>();
    let ambients: Vec<ThreadId> = spare.iter().filter_map(|inside| Some(layout.ambient(inside)?.thread)).collect();
    state.retain(|resource| match resource {
        Resource::Thread(thread) if thread.point == repertoire.agent => agents.contains(&thread.id),
        Resource::Thread(thread) => !ambients.contains(&thread.id),
        Resource::Fact(_) => !spare.contains(&resource.slots()[0]),
    });
}
