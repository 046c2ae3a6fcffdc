//! What holds of each copy, for explanations. It is worked out on demand, whether or not anything is in doubt.

use std::collections::BTreeMap;

use mobilens_model::{Meter, Model, Operand, OriginId, PointId, Probe, sorted};

use crate::budget::Budget;
use crate::counting::counter::Counter;
use crate::counting::matrix::RowId;
use crate::counting::net::{Demand, demand_another};
use crate::domain::names::Name;
use crate::findings::Count;
use crate::questions::count::count;
use crate::refine::state::Refinement;
use crate::solution::Solution;

/// Facts of [`Model::main_view`] about single copies. The methods take the model that was analysed.
pub struct Copies {
    /// There is a solution for each site that was followed, and last one that follows none.
    solutions: Vec<Solution>,
    steps: u64,
}

/// How the copy that made one name is related to the copy that made another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kinship {
    Same,
    /// It is the copy that started the other one, by sending it a name of its own.
    Previous,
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
        Self { solutions: solutions.unwrap_or_default(), steps: budget.for_size(model).counting }
    }

    /// For each origin of the first probe whose values are made by copies: how their maker is related to the maker of
    /// the second probe's value, if that is known. The probes are of one action.
    pub fn kinship(&self, model: &Model, pair: [Probe; 2]) -> Vec<(OriginId, Option<Kinship>)> {
        let origins =
            self.origins(model, &pair[..1]).into_iter().filter(|&origin| model.origins[origin].site.is_some());
        origins
            .map(|origin| {
                (origin, self.following(model, origin).and_then(|solution| kinship(model, solution, origin, pair)))
            })
            .collect()
    }

    /// How many threads in which the probes have one and the same value can offer their actions at once.
    pub fn count_per(&self, model: &Model, probes: &[Probe], interrupt: &dyn Fn()) -> Count {
        let unknown = Count { most: None, invariant: None };
        let mut worst =
            if self.solutions.is_empty() { unknown.clone() } else { Count { most: Some(0), invariant: None } };
        for origin in self.origins(model, probes) {
            let Some(solution) = self.following(model, origin) else { return unknown };
            let mut counter = Counter::new(Meter::new(self.steps, interrupt));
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
        let mut counter = Counter::new(Meter::new(self.steps, interrupt));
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

fn kinship(model: &Model, solution: &Solution, origin: OriginId, pair: [Probe; 2]) -> Option<Kinship> {
    let site = solution.followed?;
    let is_it = |name: Name| name.origin == origin && name.is_followed();
    let frames = solution.frames(model, &pair).into_iter();
    let with_it =
        frames.filter(|frame| solution.values.members(solution.values.read(pair[0].operand, frame)).any(is_it));
    let others: Vec<Name> =
        with_it.flat_map(|frame| solution.values.members(solution.values.read(pair[1].operand, frame))).collect();
    let is_next =
        |other: &Name| model.origins[other.origin].site == Some(site) && solution.copies.started_with_followed(*other);
    match others[..] {
        [] => None,
        _ if others.iter().all(|other| other.is_followed()) => Some(Kinship::Same),
        _ => (others.iter().all(is_next) && is_started_by_its_own(model, solution, site)).then_some(Kinship::Previous),
    }
}

/// Whether a copy of the site is only ever started with a name of that site when its maker sends it.
fn is_started_by_its_own(model: &Model, solution: &Solution, site: OriginId) -> bool {
    let is_of_site = |value| solution.values.origins(value).any(|origin| model.origins[origin].site == Some(site));
    let firings = solution.events.ids().filter_map(|column| solution.firing(column));
    firings.filter(|firing| model.actions[solution.action_of(firing)].fresh.contains(&site)).all(|start| {
        let action = &model.actions[solution.action_of(start)];
        let (held, bound) = (
            0..model.points[action.point].slots as usize,
            model.first_bound_slot(solution.action_of(start))..start.frame.len(),
        );
        let is_made = |(_, operand)| matches!(operand, Operand::Made { .. });
        let is_held = start.frame[held].iter().any(|&value| is_of_site(value));
        !is_held
            && bound
                .filter(|&slot| is_of_site(start.frame[slot]))
                .all(|slot| solution.senders(model, start, slot).all(is_made))
    })
}
