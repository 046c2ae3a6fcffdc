//! How far a state is from a goal, if values did not matter and no thread were ever used up. This is the additive
//! heuristic of classical planning.

use mobilens_execute::State;
use mobilens_model::{ActionId, Id, Meter, Model, OutOfBudget, PointId, Role};
use rustc_hash::FxHashMap;

use crate::cone::Cone;
use crate::guide::Guide;

/// A number of steps that stands for infinity.
const OUT_OF_REACH: u32 = u32::MAX;
/// Sums stop here, far enough below [`OUT_OF_REACH`] that adding two of them never overflows or looks infinite.
const FAR: u32 = 1 << 20;
/// The price of counting on bookkeeping that could not act at once, such as following a name that is no path. It is
/// longer than a run that anybody would read, so that such states come after the others.
const STUCK: u32 = 64;
/// The price of each thread that can no longer be had for a subgoal that is only a hint, and how many such threads are
/// counted. A state that has lost a hint thus falls behind, but for that hint by no more than one that is [`STUCK`].
const LOST_HINT: u32 = 8;
const MOST_LOST_HINTS: usize = 8;

#[derive(Default)]
pub(super) struct Estimates {
    /// For a set of points that have threads, what one more thread costs for each subgoal.
    prices: FxHashMap<Vec<PointId>, Vec<u32>>,
}

impl Estimates {
    /// Returns `None` if no run from this state meets the goal.
    pub fn of(
        &mut self,
        model: &Model,
        guide: &Guide,
        cone: &Cone,
        state: &State,
        meter: &mut Meter,
    ) -> Result<Option<u32>, OutOfBudget> {
        let present = state.threads().map(|thread| thread.point);
        let active: Vec<PointId> =
            present.clone().filter(|&point| model.points[point].role != Role::Transient).collect();
        let has_stuck = active.len() < state.threads().len();
        match self.of_points(model, guide, cone, active, meter)? {
            None if has_stuck => {
                Ok(self.of_points(model, guide, cone, present.collect(), meter)?.map(|near| add(near, STUCK)))
            }
            distance => Ok(distance),
        }
    }

    /// The same for threads at these points, none of them stuck.
    pub fn of_points(
        &mut self,
        model: &Model,
        guide: &Guide,
        cone: &Cone,
        mut present: Vec<PointId>,
        meter: &mut Meter,
    ) -> Result<Option<u32>, OutOfBudget> {
        present.sort_unstable();
        let lacking = cone.subgoals.iter().map(|subgoal| {
            subgoal
                .count
                .saturating_sub(present.iter().filter(|point| subgoal.points.binary_search(point).is_ok()).count())
        });
        let lacking: Vec<usize> = lacking.collect();
        if lacking.iter().all(|&count| count == 0) {
            return Ok(Some(0));
        }
        present.dedup();
        if !self.prices.contains_key(&present) {
            let prices = Relaxation::solve(model, guide, cone, &present, meter)?;
            self.prices.insert(present.clone(), prices);
        }
        let mut total = 0;
        for ((subgoal, lacking), &price) in cone.subgoals.iter().zip(lacking).zip(&self.prices[&present]) {
            match price {
                OUT_OF_REACH if lacking > 0 && subgoal.is_necessary => return Ok(None),
                OUT_OF_REACH => total = add(total, LOST_HINT * lacking.min(MOST_LOST_HINTS) as u32),
                _ => total = add(total, (u64::from(price) * lacking.min(FAR as usize) as u64).min(FAR.into()) as u32),
            }
        }
        Ok(Some(total))
    }
}

fn add(left: u32, right: u32) -> u32 {
    if left == OUT_OF_REACH || right == OUT_OF_REACH { OUT_OF_REACH } else { (left + right).min(FAR) }
}

struct Relaxation<'a> {
    model: &'a Model,
    guide: &'a Guide,
    /// The steps that it takes to have a thread at each point.
    costs: Vec<u32>,
    /// The steps that it takes to have some action of one side of a meeting, as of this round.
    side_costs: FxHashMap<(usize, usize), u32>,
    work: usize,
}

impl<'a> Relaxation<'a> {
    fn solve(
        model: &'a Model,
        guide: &'a Guide,
        cone: &Cone,
        present: &[PointId],
        meter: &mut Meter,
    ) -> Result<Vec<u32>, OutOfBudget> {
        let costs = vec![OUT_OF_REACH; model.points.len()];
        let mut relaxation =
            Self { model, guide, costs, side_costs: FxHashMap::default(), work: model.points.len() / 16 };
        present.iter().for_each(|point| relaxation.costs[point.index()] = 0);
        let mut changed = true;
        while std::mem::take(&mut changed) {
            relaxation.side_costs.clear();
            for &action in cone.productive.iter().rev() {
                let cost = relaxation.firing(action);
                for spawn in &model.actions[action].spawns {
                    let known = &mut relaxation.costs[spawn.point.index()];
                    changed |= cost < *known;
                    *known = cost.min(*known);
                }
            }
            meter.spend(std::mem::take(&mut relaxation.work) / 4)?;
        }
        let mut price = |points: &[PointId]| {
            let makers = points.iter().flat_map(|point| &guide.makers[point.index()]);
            makers.map(|&maker| relaxation.firing(maker)).min().unwrap_or(OUT_OF_REACH)
        };
        Ok(cone.subgoals.iter().map(|subgoal| price(&subgoal.points)).collect())
    }

    fn firing(&mut self, action: ActionId) -> u32 {
        let (own, guide) = (self.cost_of(action), self.guide);
        self.work += 1;
        if own == OUT_OF_REACH {
            return own;
        }
        let with_partners = guide.sides_of(action).iter().map(|&(meeting, played)| {
            let others = (0..guide.meetings[meeting].1.len()).filter(|&side| side != played);
            others.fold(add(own, 1), |sum, side| add(sum, self.side(meeting, side)))
        });
        with_partners.min().unwrap_or(OUT_OF_REACH)
    }

    fn side(&mut self, meeting: usize, side: usize) -> u32 {
        self.work += 1;
        if let Some(&cost) = self.side_costs.get(&(meeting, side)) {
            return cost;
        }
        let actions = &self.guide.meetings[meeting].1[side];
        self.work += actions.len();
        let cost = actions.iter().map(|&action| self.cost_of(action)).min().unwrap_or(OUT_OF_REACH);
        self.side_costs.insert((meeting, side), cost);
        cost
    }

    fn cost_of(&self, action: ActionId) -> u32 {
        self.costs[self.model.actions[action].point.index()]
    }
}
