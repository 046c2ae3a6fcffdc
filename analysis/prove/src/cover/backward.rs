//! The backward search from the target, over the least markings that lead to it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use mobilens_model::{ActionId, Meter, OutOfBudget, sorted};

use super::marking::{Marking, is_small, is_within};
use super::petri_net::{PetriNet, Transition};
use crate::counting::counter::{Counter, Distance};
use crate::counting::matrix::RowId;
use crate::counting::net::Net;

pub(crate) enum Cover {
    Impossible,
    /// The steps of a run of the net. The model may have no such run.
    Possible(Vec<Vec<ActionId>>),
}

/// A marking from which the target can be covered.
struct Node {
    marking: Marking,
    /// The transition that leads on, and where to.
    next: Option<(usize, usize)>,
    is_minimal: bool,
}

impl PetriNet {
    pub fn cover(&self, meter: &mut Meter) -> Result<Cover, OutOfBudget> {
        let net = self.state_equation();
        let mut counter = Counter::new(meter.separate(0));
        let mut nodes: Vec<Node> = Vec::new();
        let mut queue = BinaryHeap::new();
        let mut found = vec![(self.target.clone(), None)];
        loop {
            for (marking, next) in found.drain(..) {
                // The marking is compared with every node, and most comparisons end at once.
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
                let useful = sorted(marking.iter().flat_map(|&(place, _)| net.producers(RowId(place))));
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
