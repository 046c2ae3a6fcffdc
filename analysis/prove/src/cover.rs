//! Exact counting: whether the net of a solution can reach a state with at least certain counts.
//!
//! The state equation forgets that a firing needs its threads *before* it gives any back. Backward coverability does
//! not: from the target it collects the least states that lead there, and ends since those are finitely many. Each
//! that the state equation rules out, with a checked certificate, is dropped at once. This goes beyond the thesis.

mod petri;
mod shrink;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use mobilens_model::{ActionId, Meter, Model, OutOfBudget};
use smallvec::SmallVec;

use crate::counting::{Counter, Distance, Net};
use crate::domain::RowId;
use crate::flow::Solution;
use petri::{Petri, Transition};

/// For some sets of rows, the least sum that is wanted of each.
pub(crate) type Target = [(Vec<RowId>, u32)];

/// Larger counts end the attempt, well before any sum of two could overflow.
const MOST_TOKENS: u32 = 1 << 24;

/// Tokens by place: sorted, and none is 0.
type Marking = SmallVec<[(u32, u32); 4]>;

pub(crate) enum Cover {
    Impossible,
    /// The steps of a run of the net. The model may have no such run.
    Possible(Vec<Vec<ActionId>>),
}

pub(crate) fn cover(
    model: &Model,
    solution: &Solution,
    target: &Target,
    meter: &mut Meter,
) -> Result<Cover, OutOfBudget> {
    Petri::of(model, solution, target, meter)?.shrink(meter)?.cover(meter)
}

/// A marking from which the target can be covered.
struct Node {
    marking: Marking,
    /// The transition that leads on, and where to.
    next: Option<(usize, usize)>,
    is_minimal: bool,
}

impl Petri {
    fn cover(&self, meter: &mut Meter) -> Result<Cover, OutOfBudget> {
        let net = self.state_equation();
        let mut counter = Counter::new(meter.separate(0));
        let mut nodes: Vec<Node> = Vec::new();
        let mut queue = BinaryHeap::new();
        let mut found = vec![(self.target.clone(), None)];
        loop {
            for (marking, next) in found.drain(..) {
                meter.spend(4 + nodes.len() / 4)?;
                is_small(&marking)?;
                if nodes.iter().any(|node| node.is_minimal && is_within(&node.marking, &marking)) {
                    continue;
                }
                if marking.iter().all(|&(place, count)| count <= self.initial[place as usize]) {
                    return Ok(Cover::Possible(self.path(&nodes, next)));
                }
                let demand: Vec<(RowId, u32)> = marking.iter().map(|&(place, count)| (RowId(place), count)).collect();
                if let Distance::AtLeast(firings) = counter.distance(&net, &demand, meter)? {
                    nodes.iter_mut().for_each(|node| node.is_minimal &= !is_within(&marking, &node.marking));
                    queue.push((Reverse(firings), nodes.len()));
                    nodes.push(Node { marking, next, is_minimal: true });
                }
            }
            // The nearest to the first state goes first, so that a run is found early if there is one.
            let Some((_, node)) = queue.pop() else { return Ok(Cover::Impossible) };
            if nodes[node].is_minimal {
                let marking = &nodes[node].marking;
                let useful = crate::sorted(marking.iter().flat_map(|&(place, _)| net.producers(RowId(place))));
                let earlier = |id: usize| (self.transitions[id].before(marking), Some((id, node)));
                found.extend(useful.into_iter().map(|column| earlier(column.0 as usize)));
            }
        }
    }

    fn state_equation(&self) -> Net {
        let mut net = Net::default();
        for &count in &self.initial {
            let row = net.add_row();
            net.initial[row] = count;
        }
        for Transition { takes, gives, .. } in &self.transitions {
            let signed = |marking: &Marking, sign: i32| {
                marking.iter().map(|&(place, count)| (RowId(place), sign * count as i32)).collect::<Vec<_>>()
            };
            net.add_column([signed(takes, -1), signed(gives, 1)].concat());
        }
        net
    }

    fn path(&self, nodes: &[Node], first: Option<(usize, usize)>) -> Vec<Vec<ActionId>> {
        let fired = std::iter::successors(first, |&(_, node)| nodes[node].next);
        fired.flat_map(|(transition, _)| &self.transitions[transition].steps).map(|step| step.to_vec()).collect()
    }
}

impl Transition {
    /// The least marking from which it fires and leaves at least `after`.
    fn before(&self, after: &Marking) -> Marking {
        let mut before = self.takes.clone();
        for &(place, count) in after {
            add(&mut before, place, count.saturating_sub(tokens(&self.gives, place)));
        }
        before
    }
}

fn tokens(marking: &[(u32, u32)], place: u32) -> u32 {
    marking.binary_search_by_key(&place, |entry| entry.0).map_or(0, |found| marking[found].1)
}

fn add(marking: &mut Marking, place: u32, count: u32) {
    match marking.binary_search_by_key(&place, |entry| entry.0) {
        Ok(found) => marking[found].1 += count,
        Err(gap) if count > 0 => marking.insert(gap, (place, count)),
        Err(_) => {}
    }
}

fn is_small(marking: &Marking) -> Result<(), OutOfBudget> {
    if marking.iter().all(|entry| entry.1 <= MOST_TOKENS) { Ok(()) } else { Err(OutOfBudget) }
}

fn is_within(smaller: &Marking, larger: &Marking) -> bool {
    smaller.len() <= larger.len() && smaller.iter().all(|&(place, count)| count <= tokens(larger, place))
}
