//! One system with its facts, joined back onto its source.

use mobilens_lower::{OriginSource, PointSource, SourceMap, Value};
use mobilens_model::{ActionId, Model, OriginId, PointId};
use mobilens_prove::Shortfall;
use mobilens_resolve::{BinderId, ProcessId, Root};

use crate::document::Document;
use crate::parts::facts::SystemFacts;
use crate::queries::copies::LazyCopies;
use crate::schedule::answers::Answers;

#[derive(Clone, Copy)]
pub struct AnalysedSystem<'a> {
    pub root: Root,
    pub model: &'a Model,
    pub map: &'a SourceMap,
    pub over_budget: bool,
    pub facts: &'a SystemFacts,
    pub copies: LazyCopies<'a>,
    /// Nothing if the search has not run, or had nothing to do.
    pub answers: Option<&'a Answers>,
}

impl AnalysedSystem<'_> {
    pub fn is_finished(&self) -> bool {
        !self.facts.shortfalls.contains(&Shortfall::Flow)
    }

    pub fn process(&self, action: ActionId) -> Option<ProcessId> {
        self.map.action(action).process()
    }

    /// The actions of these places that some thread may offer.
    pub fn offered_at(&self, places: &[ProcessId]) -> Vec<ActionId> {
        let actions = places.iter().flat_map(|&place| self.map.actions_of(place)).copied();
        actions.filter(|&action| self.facts.is_offered(action)).collect()
    }

    pub fn process_at(&self, point: PointId) -> Option<ProcessId> {
        match self.map.point(point) {
            PointSource::Process(process) => Some(process),
            PointSource::Entry(_) | PointSource::Context => None,
        }
    }

    /// The origins of the name that an ambient is written with.
    pub fn names_of(&self, document: &Document, ambient: ProcessId) -> Vec<OriginId> {
        let values = document.ambient_name(ambient).map(|name| self.map.values_of_use(document.program, name));
        values.into_iter().flatten().flat_map(|value| self.origins(value)).collect()
    }

    pub fn origins(&self, value: Value) -> Vec<OriginId> {
        match value {
            Value::Origin(origin) => vec![origin],
            Value::Probe(probe) => self.facts.origins(probe),
        }
    }

    pub fn binder(&self, origin: OriginId) -> Option<BinderId> {
        match self.map.origin(origin) {
            OriginSource::Name(binder) => Some(binder),
            _ => None,
        }
    }
}
