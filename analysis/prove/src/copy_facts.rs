//! What holds of each copy, for explanations. It is worked out on demand, whether or not anything is in doubt.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use mobilens_model::{Meter, Model, OriginId, PointId, Probe, sorted};

use crate::budget::Budget;
use crate::counting::counter::Counter;
use crate::counting::matrix::RowId;
use crate::counting::net::{Demand, demand_another};
use crate::domain::names::Name;
use crate::findings::Count;
use crate::lineage::descent::{Descent, Link};
use crate::lineage::distances::{Distance, Distances};
use crate::lineage::language::Lineage;
use crate::questions::count::count;
use crate::refine::state::Refinement;
use crate::solution::Solution;

/// Facts of [`Model::main_view`] about single copies. The methods take the model that was analysed.
pub struct Copies {
    /// There is a solution for each site that was followed, and last one that follows none.
    solutions: Vec<Solution>,
    budget: Budget,
    /// These two are read off the last solution when first asked for. They are `None` if the budget runs out.
    descent: OnceLock<Option<Descent>>,
    distances: OnceLock<Option<Distances>>,
}

/// What one ambient can hold while it is in some place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Content {
    pub parent: OriginId,
    pub point: PointId,
    /// How many such threads it can hold, if a bound was found.
    pub most: Option<u64>,
}

impl Copies {
    pub fn of(model: &Model, budget: Budget, interrupt: &dyn Fn()) -> Self {
        let solutions = Refinement::new(model, model.main_view(), budget, interrupt).map(Refinement::into_solutions);
        let (solutions, budget) = (solutions.unwrap_or_default(), budget.for_size(model));
        Self { solutions, budget, descent: OnceLock::new(), distances: OnceLock::new() }
    }

    /// The origins of the first probe whose values are always made by the same copy as the second probe's value. The
    /// probes are of one action.
    pub fn of_same_copy(&self, model: &Model, pair: [Probe; 2]) -> Vec<OriginId> {
        let mut origins = self.origins(model, &pair[..1]);
        origins.retain(|&origin| self.following(model, origin).is_some_and(|it| is_same_copy(model, it, origin, pair)));
        origins
    }

    /// The markers that the names of an origin can have: all of them, or those that a probe can read.
    pub fn lineage(
        &self,
        model: &Model,
        origin: OriginId,
        probe: Option<Probe>,
        interrupt: &dyn Fn(),
    ) -> Option<Lineage<Link>> {
        let (solution, site) = (self.solutions.last()?, model.origins[origin].site?);
        let descent = self
            .descent
            .get_or_init(|| Descent::of(model, solution, &mut Meter::new(self.budget.flow, interrupt)).ok());
        let read = |probe: Probe| {
            let frames = solution.frames(model, &[probe]).into_iter();
            let values = sorted(frames.map(|frame| solution.values.read(probe.operand, frame))).into_iter();
            sorted(values.flat_map(|value| solution.values.members(value)).filter(|name| name.origin == origin))
        };
        descent.as_ref()?.lineage(site, &probe.map_or_else(|| vec![Name::of(origin)], read))
    }

    /// A distance for each pair of origins that two probes of one action can have together.
    pub fn distances(&self, model: &Model, pair: [Probe; 2], interrupt: &dyn Fn()) -> Option<Vec<Distance>> {
        let solution = self.solutions.last()?;
        let find = || Distances::of(model, solution, &mut Meter::new(self.budget.flow, interrupt)).ok();
        Some(self.distances.get_or_init(find).as_ref()?.between(model, solution, pair))
    }

    /// How many threads in which the probes have one and the same value can offer their actions at once.
    pub fn count_per(&self, model: &Model, probes: &[Probe], interrupt: &dyn Fn()) -> Count {
        let unknown = Count { most: None, invariant: None };
        let mut worst =
            if self.solutions.is_empty() { unknown.clone() } else { Count { most: Some(0), invariant: None } };
        for origin in self.origins(model, probes) {
            let Some(solution) = self.following(model, origin) else { return unknown };
            let mut counter = Counter::new(Meter::new(self.budget.counting, interrupt));
            let is_it = |name: Name| name.origin == origin && solution.is_representative(model, name);
            let holders = probes.iter().flat_map(|probe| {
                solution.offers_of[probe.action]
                    .iter()
                    .copied()
                    .filter(move |&offer| solution.values.members(solution.read(offer, probe.operand)).any(is_it))
            });
            let counted = count(solution, &mut counter, &solution.rows_of(holders));
            if counted.most.is_none() {
                return unknown;
            }
            worst = if counted.most > worst.most { counted } else { worst };
        }
        worst
    }

    /// What each ambient with this identity can hold, by where it is (Feret 2005, 10.2).
    pub fn contents(&self, model: &Model, identity: OriginId, interrupt: &dyn Fn()) -> Vec<Content> {
        let Some(solution) = self.following(model, identity) else { return Vec::new() };
        let mut counter = Counter::new(Meter::new(self.budget.counting, interrupt));
        let is_it = |name: Name| name.origin == identity && solution.is_representative(model, name);
        let located = solution
            .threads
            .values()
            .filter(|thread| model.points[thread.point].located && !model.points[thread.point].of_context);
        let mut inside: BTreeMap<PointId, Vec<RowId>> = BTreeMap::new();
        located
            .filter(|thread| solution.values.members(thread.slots[0]).any(is_it))
            .for_each(|thread| inside.entry(thread.point).or_default().push(thread.row));

        let ambients: Vec<_> =
            solution.ambients(model).filter(|ambient| solution.values.members(ambient.identity).any(is_it)).collect();
        let mut contents = Vec::new();
        for (point, rows) in inside {
            let most = count(solution, &mut counter, &rows).most;
            for ambient in &ambients {
                let can_coexist = |&row: &RowId| {
                    let mut demand = Demand::new();
                    [ambient.row, row].into_iter().for_each(|row| demand_another(&mut demand, row));
                    counter.exclude(&solution.net, &demand).is_none()
                };
                if rows.iter().any(can_coexist) {
                    contents.extend(solution.values.origins(ambient.parent).map(|parent| Content {
                        parent,
                        point,
                        most,
                    }));
                }
            }
        }
        sorted(contents)
    }

    fn origins(&self, model: &Model, probes: &[Probe]) -> Vec<OriginId> {
        sorted(
            self.solutions
                .last()
                .into_iter()
                .flat_map(|base| probes.iter().flat_map(|&probe| base.origins(model, probe))),
        )
    }

    /// The solution that follows a value of this origin, or else that of the base pass.
    fn following(&self, model: &Model, origin: OriginId) -> Option<&Solution> {
        self.solutions.iter().find(|solution| solution.followed == model.origins[origin].site).or(self.solutions.last())
    }
}

fn is_same_copy(model: &Model, solution: &Solution, origin: OriginId, pair: [Probe; 2]) -> bool {
    let read = |probe: Probe, frame| solution.values.members(solution.values.read(probe.operand, frame));
    let frames = solution.frames(model, &pair).into_iter();
    let with_it = frames.filter(|&frame| read(pair[0], frame).any(|name| name.origin == origin && name.is_followed()));
    let mut others = with_it.flat_map(|frame| read(pair[1], frame)).peekable();
    others.peek().is_some() && others.all(Name::is_followed)
}
