//! Which state to expand next.
//!
//! An estimate is blind to values and places, so it often has nothing to tell states apart by. Every other turn
//! therefore goes to the state that most lately showed a kind of thread that was new at its distance from the goal.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use mobilens_execute::{Resource, State, Value, mix};
use rustc_hash::FxHashSet;

use super::tree::NodeId;

/// Up to how many threads of one kind are something new. A race or a replayed message needs two, and counting further
/// would make every state of a growing system look new.
const MOST_NOTED: usize = 2;
/// The distance counts double, as in weighted A*: a run need not be the shortest, since it is cut down afterwards.
const WEIGHT_OF_DISTANCE: u32 = 2;

#[derive(Default)]
pub(super) struct Frontier {
    nearest: BinaryHeap<Reverse<(u32, u32, NodeId)>>,
    newest: BinaryHeap<Reverse<(u32, u32, NodeId)>>,
    features: FxHashSet<u64>,
    is_turn_of_newest: bool,
}

impl Frontier {
    /// Whether the state has threads of a kind that no state at this distance had.
    pub fn note(&mut self, state: &State, distance: u32) -> bool {
        let mut kinds: Vec<u64> = state.resources().map(kind_of).collect();
        kinds.sort_unstable();
        let before = self.features.len();
        for equal in kinds.chunk_by(|one, other| one == other) {
            let feature = |count| mix(mix(equal[0], count as u64), distance.into());
            self.features.extend((0..equal.len().min(MOST_NOTED)).map(feature));
        }
        self.features.len() > before
    }

    /// `staleness` is the number of steps since the run last showed something new.
    pub fn push(&mut self, node: NodeId, cost: u32, distance: u32, staleness: u32) {
        let estimate = cost + WEIGHT_OF_DISTANCE * distance;
        self.nearest.push(Reverse((estimate, distance, node)));
        self.newest.push(Reverse((staleness, estimate, node)));
    }

    /// A node may come up twice. Once there is none, each has come up.
    pub fn pop(&mut self) -> Option<NodeId> {
        let queue = if self.is_turn_of_newest { &mut self.newest } else { &mut self.nearest };
        self.is_turn_of_newest ^= true;
        queue.pop().map(|Reverse((_, _, node))| node)
    }
}

/// A hash of the point, of the origins in the slots, and of which neighbouring slots hold values of one copy.
fn kind_of(resource: Resource) -> u64 {
    let origins = resource.slots().iter().flat_map(Value::subterms).map(|value| u64::from(value.origin.0));
    let same_copies = resource.slots().windows(2).map(|pair| u64::from(pair[0].copy == pair[1].copy));
    origins.chain(same_copies).fold(resource.hash_seed(), mix)
}
