//! Where an ambient can be, and what it can hold there.

use std::collections::BTreeMap;

use mobilens_db::{Analysed, AnalysedSystem, Document};
use mobilens_lower::{OriginSource, PointSource};
use mobilens_model::{OriginId, PointId, Role, sorted};
use mobilens_resolve::ProcessId;

use super::copies::MOST_FOLLOWED;
use crate::phrase::{Phrase, phrase};
use crate::quote::Quote;

/// With more pairs of a place and a resident than this, nobody would read the table, so it is not computed.
const MOST_PAIRS: usize = 400;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    TopLevel,
    ContextAmbient,
    Ambient(ProcessId),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Resident {
    ContextAmbient,
    ContextThread,
    Ambient(ProcessId),
    Thread(ProcessId),
}

/// The model's own residents of one ambient, each with the most that there can be of it.
type Contents = BTreeMap<Resident, Option<u64>>;

pub struct AmbientContents {
    pub places: Vec<Place>,
    pub residents: Vec<Resident>,
    /// The contents in each of `places`, or `None` if there are too many to tell apart.
    pub by_place: Option<BTreeMap<Place, Contents>>,
}

pub fn ambient_contents(analysed: &Analysed, ambient: ProcessId) -> AmbientContents {
    let places = sorted(analysed.systems.iter().flat_map(|system| places(system, ambient)));
    let residents = sorted(analysed.systems.iter().flat_map(|system| {
        let points = identities(system, ambient).iter().flat_map(|&it| system.facts.residents(it));
        points.filter_map(|point| resident(system, point))
    }));
    let expansions: usize = analysed.systems.iter().map(|system| identities(system, ambient).len()).sum();
    let is_small = expansions <= MOST_FOLLOWED && places.len() * residents.len() <= MOST_PAIRS;
    AmbientContents { by_place: is_small.then(|| by_place(analysed, ambient, &places, &residents)), places, residents }
}

fn by_place(
    analysed: &Analysed,
    ambient: ProcessId,
    places: &[Place],
    residents: &[Resident],
) -> BTreeMap<Place, Contents> {
    let mut by_place: BTreeMap<_, _> = places.iter().map(|&place| (place, Contents::new())).collect();
    for system in analysed.systems.iter().filter(|_| residents.iter().any(Resident::is_own)) {
        for &identity in identities(system, ambient) {
            let contents = system.facts.contents(system.copies, identity);
            // The expansions of a resident add up. Those of the ambient are different ambients.
            let mut sums = BTreeMap::new();
            for (place, point, most) in sorted(contents.iter().map(|it| (place(system, it.parent), it.point, it.most)))
            {
                let Some(resident) = resident(system, point).filter(|it| residents.contains(it)) else { continue };
                let sum = sums.entry((place, resident)).or_insert(Some(0u64));
                *sum = sum.zip(most).map(|(sum, most)| sum.saturating_add(most));
            }
            for ((place, resident), most) in sums.into_iter().filter(|sum| sum.1 != Some(0)) {
                let Some(contents) = by_place.get_mut(&place) else { continue };
                let worst = contents.entry(resident).or_insert(most);
                *worst = worst.zip(most).map(|(one, other)| one.max(other));
            }
        }
    }
    by_place
}

fn identities<'a>(system: &AnalysedSystem<'a>, ambient: ProcessId) -> &'a [OriginId] {
    system.map.origins_of(OriginSource::Ambient(ambient))
}

fn places(system: &AnalysedSystem, ambient: ProcessId) -> impl Iterator<Item = Place> {
    let points = system.map.actions_of(ambient).iter().map(|&action| system.model.actions[action].point);
    points.flat_map(|point| system.facts.parents(point)).map(|parent| place(system, parent))
}

fn place(system: &AnalysedSystem, parent: OriginId) -> Place {
    match system.map.origin(parent) {
        OriginSource::Ambient(parent) => Place::Ambient(parent),
        OriginSource::TopLevel => Place::TopLevel,
        _ => Place::ContextAmbient,
    }
}

fn resident(system: &AnalysedSystem, point: PointId) -> Option<Resident> {
    match (system.map.point(point), system.model.points[point].role) {
        (PointSource::Entry(_), _) | (_, Role::Transient | Role::Data) => None,
        (PointSource::Context, Role::Ambient { .. }) => Some(Resident::ContextAmbient),
        (PointSource::Context, _) => Some(Resident::ContextThread),
        (PointSource::Process(process), Role::Ambient { .. }) => Some(Resident::Ambient(process)),
        (PointSource::Process(process), _) => Some(Resident::Thread(process)),
    }
}

impl Place {
    pub fn describe(self, document: &Document) -> Phrase {
        match self {
            Place::TopLevel => "at the top level".into(),
            Place::ContextAmbient => "in an ambient of the context".into(),
            Place::Ambient(parent) => phrase!["in ", document.quote(parent)],
        }
    }
}

impl Resident {
    pub fn is_own(&self) -> bool {
        matches!(self, Resident::Ambient(_) | Resident::Thread(_))
    }

    pub fn describe(self, document: &Document) -> Phrase {
        match self {
            Resident::ContextAmbient => "ambients of the context".into(),
            Resident::ContextThread => "threads of the context".into(),
            Resident::Ambient(process) | Resident::Thread(process) => document.quote(process),
        }
    }
}
