//! How the copy that made a name is related to those that made the other names of its action or definition.

use std::collections::BTreeMap;

use mobilens_db::{Analysed, AnalysedSystem, Provenance};
use mobilens_lower::{ActionSource, SourceMap, Value};
use mobilens_model::Probe;
use mobilens_resolve::{BinderId, BinderKind, UseId};

use super::copies::{MOST_FOLLOWED, names_in};
use super::provenance::describe_provenance;
use crate::phrase::{Phrase, list, phrase};
use crate::quote::Quote;

/// How many distances a sentence gives.
const MOST_DISTANCES: usize = 3;

#[derive(Default)]
pub struct Kinship {
    pub same_copy_as: Option<BinderId>,
    /// Those that always hold come first, and among them the nearest.
    pub distances: Vec<Distance>,
}

pub struct Distance {
    pub other: BinderId,
    /// How many copies later the other name was made. It is negative if that was made earlier, and never 0.
    pub copies: i32,
    /// Where the other name must be from for this to hold, if it does not always.
    pub if_from: Option<Provenance>,
}

/// A name as one action has it.
#[derive(Clone, Copy)]
pub(super) enum Occurrence {
    Used(UseId),
    Bound(BinderId),
}

/// Two probes of one action.
type Pair<'a> = (&'a AnalysedSystem<'a>, [Probe; 2]);

/// The kinship of a name for each provenance that it has.
pub(super) fn kinships(analysed: &Analysed, name: Occurrence) -> BTreeMap<Provenance, Kinship> {
    let mut kinships: BTreeMap<Provenance, Kinship> = BTreeMap::new();
    let Some((name, action, others)) = name.company(analysed) else { return kinships };
    let mut compared = vec![name.binder(analysed)];
    for other in others {
        let binder = other.binder(analysed);
        if compared.contains(&binder) {
            continue;
        }
        compared.push(binder);
        let Some(pairs) = pairs(analysed, action, [name, other]) else { continue };
        for provenance in of_same_copy(analysed, &pairs) {
            kinships.entry(provenance).or_default().same_copy_as.get_or_insert(binder);
        }
        for (provenance, by_other) in distances(analysed, &pairs).unwrap_or_default() {
            let first = by_other.values().next().copied().flatten();
            let is_constant = by_other.values().all(|&copies| copies == first);
            let found = by_other.into_iter().take(if is_constant { 1 } else { MOST_FOLLOWED });
            kinships.entry(provenance).or_default().distances.extend(found.filter_map(|(from, copies)| {
                let copies = copies.filter(|&copies| copies != 0)?;
                Some(Distance { other: binder, copies, if_from: (!is_constant).then_some(from) })
            }));
        }
    }
    for kinship in kinships.values_mut() {
        kinship.distances.sort_by_key(|it| (it.if_from, it.copies.unsigned_abs()));
    }
    kinships
}

/// Where two names are read together, in all systems and expansions. Nothing if no copy makes the first.
fn pairs<'a>(analysed: &'a Analysed, action: ActionSource, names: [Occurrence; 2]) -> Option<Vec<Pair<'a>>> {
    let lacks_it = |system: &AnalysedSystem| match action {
        ActionSource::Prefix(process) => system.map.actions_of(process).is_empty(),
        _ => false,
    };
    let mut pairs = Vec::new();
    for system in analysed.systems.iter().filter(|system| !lacks_it(system)) {
        let [own, others] = names.map(|name| name.probes(analysed, system, action));
        let others = others?;
        for probe in own? {
            pairs.push((system, [probe, *others.iter().find(|other| other.action == probe.action)?]));
        }
    }
    let is_of_copy = |(system, [probe, _]): &Pair| {
        system.facts.origins(*probe).iter().any(|&origin| system.model.origins[origin].site.is_some())
    };
    pairs.iter().any(is_of_copy).then_some(pairs)
}

/// The provenances of the first name at which all pairs agree that one copy made both.
fn of_same_copy(analysed: &Analysed, pairs: &[Pair]) -> Vec<Provenance> {
    let mut agreed = BTreeMap::new();
    for &(system, pair) in pairs {
        let found = system.facts.of_same_copy(system.copies, pair);
        for origin in system.facts.origins(pair[0]) {
            let Some(provenance) = analysed.provenance(system, origin) else { continue };
            *agreed.entry(provenance).or_insert(true) &= found.contains(&origin);
        }
    }
    agreed.into_iter().filter_map(|(provenance, is_same)| is_same.then_some(provenance)).collect()
}

/// By the provenance of the first name and then of the second, the distance if all pairs agree on one.
type Agreed = BTreeMap<Provenance, BTreeMap<Provenance, Option<i32>>>;

fn distances(analysed: &Analysed, pairs: &[Pair]) -> Option<Agreed> {
    let mut agreed = Agreed::new();
    for &(system, pair) in pairs {
        for distance in system.facts.distances(system.copies, pair)? {
            let [own, other] = distance.origins.map(|origin| analysed.provenance(system, origin));
            let known = agreed.entry(own?).or_default().entry(other?).or_insert(distance.copies);
            *known = known.filter(|_| *known == distance.copies);
        }
    }
    Some(agreed)
}

impl Occurrence {
    pub fn values(self, analysed: &Analysed, map: &SourceMap) -> Vec<Value> {
        match self {
            Occurrence::Used(name) => map.values_of_use(analysed.document.program, name),
            Occurrence::Bound(binder) => map.values_of_binder(binder),
        }
    }

    fn binder(self, analysed: &Analysed) -> BinderId {
        match self {
            Occurrence::Used(name) => analysed.document.program.uses[name].binder,
            Occurrence::Bound(binder) => binder,
        }
    }

    /// The occurrence to compare, its action, and the first few names of that. A use in a call or a test is in no
    /// action, so its binder speaks for it.
    fn company(self, analysed: &Analysed) -> Option<(Occurrence, ActionSource, Vec<Occurrence>)> {
        let document = &analysed.document;
        let used = |action| names_in(document, action).map(Occurrence::Used);
        let bound = |names: &[BinderId]| names.iter().take(MOST_FOLLOWED).map(|&it| Occurrence::Bound(it)).collect();
        let (action, others): (_, Vec<_>) = match self {
            Occurrence::Used(name) => match document.program.uses[name].process {
                // What an input receives exists only once it fires, while its channel is also there before.
                action if used(action).next().is_some() => (ActionSource::Prefix(action), used(action).collect()),
                _ => return Occurrence::Bound(self.binder(analysed)).company(analysed),
            },
            Occurrence::Bound(binder) => match document.program.binders[binder].kind {
                BinderKind::Received(input) => {
                    (ActionSource::Prefix(input), [bound(document.received(input)), used(input).collect()].concat())
                }
                BinderKind::Parameter(definition) => {
                    (ActionSource::Entry(definition), bound(&document.program.definitions[definition].params))
                }
                _ => return None,
            },
        };
        Some((self, action, others))
    }

    /// Where the name's values are read, provided that all are read at this action, in a few expansions.
    fn probes(self, analysed: &Analysed, system: &AnalysedSystem, action: ActionSource) -> Option<Vec<Probe>> {
        let values = Some(self.values(analysed, system.map)).filter(|values| values.len() <= MOST_FOLLOWED)?;
        let probe = |value| match value {
            Value::Probe(probe) if system.map.action(probe.action) == action => Some(probe),
            _ => None,
        };
        values.into_iter().map(probe).collect()
    }
}

impl Kinship {
    /// Goes on from the words for an origin. Of the distances it gives those that share the condition of the first.
    pub fn describe(&self, analysed: &Analysed) -> Phrase {
        let document = &analysed.document;
        let same = self.same_copy_as.map(|other| phrase!["by the same copy as ", document.name(other)]);
        // A condition at the end of the sentence would seem to cover the same copy too.
        let condition = self.distances.first().filter(|_| same.is_none()).and_then(|first| first.if_from);
        let shown: Vec<_> = self.distances.iter().filter(|it| it.if_from == condition).take(MOST_DISTANCES).collect();
        let distances = shown.iter().map(|it| {
            let side = if it.copies > 0 { " before " } else { " after " };
            phrase![copies(it.copies.unsigned_abs()), side, document.name(it.other)]
        });
        let items: Vec<_> = same.into_iter().chain(distances).collect();
        let condition = match condition {
            _ if items.is_empty() => return Phrase::default(),
            None => Phrase::default(),
            Some(provenance) => {
                let subject = if shown.len() == 1 { " if that is from " } else { " if those are from " };
                phrase![subject, maker(analysed, provenance).unlinked()]
            }
        };
        phrase![", made ", list(items.into_iter(), "and"), condition]
    }
}

fn copies(count: u32) -> String {
    match count {
        1 => "one copy".to_owned(),
        2 => "two copies".to_owned(),
        3 => "three copies".to_owned(),
        _ => format!("{count} copies"),
    }
}

fn maker(analysed: &Analysed, provenance: Provenance) -> Phrase {
    match provenance {
        Provenance::Restriction(binder) => analysed.document.binder_link(binder),
        _ => describe_provenance(analysed, provenance),
    }
}
