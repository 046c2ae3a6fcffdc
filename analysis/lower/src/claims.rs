//! Assertions, in the terms of one model.

use mobilens_model::{Agreement, Claim, Model, Operand, OriginId, OriginKind, Probe, sorted};
use mobilens_resolve::{BinderId, EventKind, LabelId, ProcessId, Program, Property};

use crate::emit::Probes;
use crate::map::SourceMap;
use crate::multimap::Multimap;
use crate::sources::{ActionSource, OriginSource};

/// The names that must be kept at each labelled process, used there or not.
pub(crate) fn probed_names(program: &Program) -> Multimap<ProcessId, BinderId> {
    let mut pairs = Vec::new();
    for property in program.assertions.values().flatten() {
        match property {
            Property::CountPer { places, .. } | Property::Origin { places, .. } => pairs.extend(places),
            Property::ApartPer(sides) => pairs.extend(sides.iter().flatten()),
            Property::SameCopy(places) => pairs.extend(places.iter().flat_map(|&(at, names)| names.map(|it| (at, it)))),
            _ => {}
        }
    }
    let mut probed = Multimap::default();
    sorted(pairs).into_iter().for_each(|(place, name)| probed.insert(place, name));
    probed
}

pub(crate) fn add(program: &Program, probes: &Probes, model: &mut Model, map: &mut SourceMap) {
    let of_context = model.origins.iter().filter(|(_, it)| it.kind == OriginKind::Context).map(|(id, _)| id).collect();
    let translator = Translator { program, probes, map, model, of_context };
    let mut claims = Vec::new();
    let positions = program.assertions.map(|property| {
        claims.push(translator.claim(property.as_ref()?));
        Some(claims.len() - 1)
    });
    (model.claims, map.claims) = (claims, positions);
}

struct Translator<'a> {
    program: &'a Program,
    probes: &'a Probes,
    map: &'a SourceMap,
    model: &'a Model,
    of_context: Vec<OriginId>,
}

impl Translator<'_> {
    fn claim(&self, property: &Property) -> Claim {
        let actions = |labels: &[LabelId]| {
            let places = labels.iter().flat_map(|&label| &self.program.labels[label].places);
            sorted(places.flat_map(|&place| self.map.actions_of(place)).copied())
        };
        let origins = |names: &[BinderId]| {
            sorted(names.iter().flat_map(|&name| self.map.origins_of(OriginSource::Name(name))).copied())
        };
        let probes =
            |places: &[(ProcessId, BinderId)]| sorted(places.iter().flat_map(|it| self.probes.get(it)).copied());
        match property {
            Property::Secret(names) => Claim::Secret(origins(names)),
            Property::Reachable(label) | Property::Unreachable(label) => Claim::Unreachable(actions(&[*label])),
            Property::Count { labels, most } => Claim::Count { actions: actions(labels), most: *most },
            Property::CountPer { places, most } => Claim::CountPer { probes: probes(places), most: *most },
            Property::Bounded(label) => Claim::Bounded(actions(&[*label])),
            Property::Origin { places, allowed, context } => {
                let of_context = self.of_context.iter().copied().filter(|_| *context);
                Claim::Origin { probes: probes(places), allowed: sorted(of_context.chain(origins(allowed))) }
            }
            Property::SameCopy(places) => Claim::SameCopy(sorted(places.iter().flat_map(|&(place, names)| {
                let [left, right] = names.map(|name| self.probes.get(&(place, name)));
                left.iter().zip(right).map(|(&left, &right)| [left, right])
            }))),
            Property::RaceFree(names) => Claim::RaceFree(origins(names)),
            Property::Never { inner, outer } => Claim::Never { inner: origins(inner), outer: origins(outer) },
            Property::Apart(sides) => Claim::Apart(sides.map(|label| actions(&[label]))),
            Property::ApartPer(sides) => Claim::ApartPer(sides.each_ref().map(|places| probes(places))),
            Property::Progress(Some(label)) => Claim::Progress(actions(&[*label])),
            Property::Progress(None) => {
                let busy = self.model.points.values().filter(|point| !point.is_idle);
                Claim::Progress(busy.flat_map(|point| &point.actions).copied().collect())
            }
            Property::DeadlockFree => Claim::DeadlockFree,
            Property::Agreement { injective, label } => {
                let (begins, begun) = self.events(EventKind::Begin, None);
                let (ends, ended) = self.events(EventKind::End, *label);
                Claim::Agreement(Agreement { begins, ends, begun, ended: injective.then_some(ended) })
            }
        }
    }

    /// The terms of the events of one kind, at a label or anywhere, and of their records.
    fn events(&self, kind: EventKind, label: Option<LabelId>) -> (Vec<Probe>, Vec<Probe>) {
        let places = label.map(|label| sorted(self.program.labels[label].places.iter().copied()));
        let is_wanted = |event| {
            self.program.is_event(event, kind) && places.as_ref().is_none_or(|it| it.binary_search(&event).is_ok())
        };
        let (mut events, mut records) = (Vec::new(), Vec::new());
        for (action, &source) in self.map.actions.iter() {
            match source {
                ActionSource::Prefix(event) if is_wanted(event) => {
                    events.push(Probe { action, operand: self.map.written_in(action)[0] });
                }
                ActionSource::Record(event) if is_wanted(event) => {
                    records.push(Probe { action, operand: Operand::Slot(0) })
                }
                _ => {}
            }
        }
        (events, records)
    }
}
