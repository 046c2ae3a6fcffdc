//! The facts of a system's parts, as one.

use std::collections::BTreeMap;
use std::sync::Arc;

use mobilens_model::{
    ActionId, Embedding, Model, Numbering, OriginId, PartId, Plan, PointId, Probe, Renumber, Table, sorted,
};
use mobilens_prove::{CandidateRun, Count, Facts, Growth, Leak, Mismatch, Race, Shortfall, TermShape, Verdict};

use super::division::{Division, Layout, PartModel};

/// Like [`Facts`], which says what each field and method means.
#[derive(Clone)]
pub struct SystemFacts {
    pub verdicts: Vec<Verdict>,
    pub candidate_runs: Vec<Option<CandidateRun>>,
    pub plans: Vec<Vec<Plan>>,
    pub leaks: Vec<Leak>,
    pub growths: Vec<Growth>,
    pub races: Vec<Race>,
    pub latent_races: Vec<Race>,
    pub mismatches: Vec<Mismatch>,
    /// Those of any part.
    pub shortfalls: Vec<Shortfall>,
    pub(crate) layout: Arc<Layout>,
    parts: Table<PartId, (PartModel, Arc<Facts>)>,
}

#[derive(Clone, Copy)]
pub(crate) struct Part<'a> {
    pub(crate) model: &'a Model,
    pub(crate) facts: &'a Facts,
    pub(crate) ids: &'a Embedding,
}

impl SystemFacts {
    /// `facts` are those of [`Division::models`].
    pub fn join(division: &Division, layout: &Arc<Layout>, facts: &[&Arc<Facts>]) -> Self {
        let parts = layout.models.map(|&model| (division.models[model].clone(), facts[model].clone()));
        let partition = &layout.partition;
        fn all<T: Renumber>(facts: &[&Arc<Facts>], layout: &Layout, field: impl Fn(&Facts) -> &Vec<T>) -> Vec<T> {
            let parts = layout.models.values().zip(layout.partition.parts.values());
            parts.flat_map(|(&model, ids)| field(facts[model]).renumber(&ids.outwards())).collect()
        }
        let of_claim = |(claim, &part): (usize, &PartId)| {
            let (facts, ids) = (&parts[part].1, &partition.parts[part]);
            let (claim, ids) = (ids.inwards().claim(claim), &ids.outwards());
            (
                facts.verdicts[claim].renumber(ids),
                facts.candidate_runs[claim].renumber(ids),
                facts.plans[claim].renumber(ids),
            )
        };
        let (verdicts, candidate_runs, plans) = partition.of_claim.iter().enumerate().map(of_claim).collect();
        Self {
            verdicts,
            candidate_runs,
            plans,
            leaks: all(facts, layout, |facts| &facts.leaks),
            growths: all(facts, layout, |facts| &facts.growths),
            races: all(facts, layout, |facts| &facts.races),
            latent_races: all(facts, layout, |facts| &facts.latent_races),
            mismatches: all(facts, layout, |facts| &facts.mismatches),
            shortfalls: sorted(parts.values().flat_map(|(_, facts)| &facts.shortfalls).copied()),
            layout: layout.clone(),
            parts,
        }
    }

    pub fn is_offered(&self, action: ActionId) -> bool {
        let Part { facts, ids, .. } = self.part_of(action);
        facts.is_offered(ids.inwards().action(action))
    }

    pub fn fires(&self, action: ActionId) -> bool {
        let Part { facts, ids, .. } = self.part_of(action);
        facts.fires(ids.inwards().action(action))
    }

    pub fn partners(&self, actions: &[ActionId]) -> Vec<ActionId> {
        let parts = self.by_part(actions, |action| Some(self.layout.partition.of_action[action]));
        sorted(parts.flat_map(|(part, actions)| part.facts.partners(&actions).renumber(&part.ids.outwards())))
    }

    /// For each meeting, the actions that may play each part of its rule.
    pub fn meetings(&self) -> impl Iterator<Item = Vec<Vec<ActionId>>> {
        self.parts.ids().map(|part| self.part(part)).flat_map(|Part { facts, ids, .. }| {
            facts.meetings().into_iter().map(move |(_, sides)| sides.renumber(&ids.outwards()))
        })
    }

    pub fn origins(&self, probe: Probe) -> Vec<OriginId> {
        let Part { model, facts, ids } = self.part_of(probe.action);
        facts.origins(model, probe.renumber(&ids.inwards())).renumber(&ids.outwards())
    }

    pub fn shapes(&self, whole: &Model, probe: Probe) -> Vec<TermShape> {
        let Part { model, facts, ids } = self.part_of(probe.action);
        let shapes = facts.shapes(model, probe.renumber(&ids.inwards()));
        shapes
            .iter()
            .map(|shape| renumber_shape(shape, [model, whole], &|origin| origin.renumber(&ids.outwards())))
            .collect()
    }

    pub fn context_supplies(&self, probe: Probe) -> bool {
        let Part { model, facts, ids } = self.part_of(probe.action);
        facts.context_supplies(model, probe.renumber(&ids.inwards()))
    }

    pub fn context_knows(&self, origin: OriginId) -> bool {
        self.part_with(origin).is_some_and(|part| part.facts.context_knows(part.ids.inwards().origin(origin)))
    }

    pub fn receivers(&self, origins: &[OriginId]) -> Vec<Probe> {
        let parts = self.by_part(origins, |origin| self.layout.partition.of_origin[origin]);
        sorted(parts.flat_map(|(it, origins)| it.facts.receivers(it.model, &origins).renumber(&it.ids.outwards())))
    }

    /// Parts run side by side, so their counts add up. An invariant speaks of one part only.
    pub fn count(&self, actions: &[ActionId], interrupt: &dyn Fn()) -> Count {
        let parts = self.by_part(actions, |action| Some(self.layout.partition.of_action[action]));
        let counts =
            parts.map(|(it, actions)| it.facts.count(it.model, &actions, interrupt).renumber(&it.ids.outwards()));
        let add = |one: Count, other: Count| Count {
            most: one.most.zip(other.most).and_then(|(one, other)| one.checked_add(other)),
            invariant: None,
        };
        counts.reduce(add).unwrap_or(Count { most: Some(0), invariant: None })
    }

    pub fn parents(&self, point: PointId) -> Vec<OriginId> {
        let Part { model, facts, ids } = self.part(self.layout.partition.of_point[point]);
        facts.parents(model, ids.inwards().point(point)).renumber(&ids.outwards())
    }

    pub fn residents(&self, place: OriginId) -> Vec<PointId> {
        let Some(Part { model, facts, ids }) = self.part_with(place) else { return Vec::new() };
        facts.residents(model, ids.inwards().origin(place)).renumber(&ids.outwards())
    }

    pub(crate) fn part(&self, part: PartId) -> Part<'_> {
        let (model, facts) = &self.parts[part];
        Part { model, facts, ids: &self.layout.partition.parts[part] }
    }

    fn part_of(&self, action: ActionId) -> Part<'_> {
        self.part(self.layout.partition.of_action[action])
    }

    fn part_with(&self, origin: OriginId) -> Option<Part<'_>> {
        self.layout.partition.of_origin[origin].map(|part| self.part(part))
    }

    /// The items of each part that has any, in its own ids.
    fn by_part<T: Copy + Renumber>(
        &self,
        items: &[T],
        part_of: impl Fn(T) -> Option<PartId>,
    ) -> impl Iterator<Item = (Part<'_>, Vec<T>)> {
        let mut groups: BTreeMap<PartId, Vec<T>> = BTreeMap::new();
        for (part, item) in items.iter().filter_map(|item| Some((part_of(*item)?, item))) {
            groups.entry(part).or_default().push(item.renumber(&self.part(part).ids.inwards()));
        }
        groups.into_iter().map(|(part, items)| (self.part(part), items))
    }
}

fn renumber_shape(shape: &TermShape, [part, whole]: [&Model; 2], outwards: &dyn Fn(OriginId) -> OriginId) -> TermShape {
    match shape {
        TermShape::Name(origin) => TermShape::Name(outwards(*origin)),
        TermShape::Term(constructor, args) => {
            let renumber =
                |arg: &Vec<TermShape>| arg.iter().map(|it| renumber_shape(it, [part, whole], outwards)).collect();
            let constructor = whole.constructor_of(outwards(part.constructors[*constructor].origin));
            constructor.map_or(TermShape::Other, |constructor| {
                TermShape::Term(constructor, args.iter().map(renumber).collect())
            })
        }
        TermShape::Known | TermShape::Other => shape.clone(),
    }
}
