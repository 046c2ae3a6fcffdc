//! States up to renaming, with the position of each thread, so that a thread can be followed from state to state.

use std::hash::{Hash, Hasher};

use mobilens_execute::{Resource, Stamp, State};
use rustc_hash::{FxHashMap, FxHasher};

/// Two states with equal forms differ only in their markers.
pub struct Form {
    /// A number for each thread and fact, sorted.
    pub key: Box<[u32]>,
    /// For each thread of the state, its position in the key. Equal threads share the first.
    pub positions: Vec<u32>,
}

#[derive(Default)]
pub struct Forms {
    numbers: FxHashMap<Vec<u32>, u32>,
}

impl Forms {
    pub fn of(&mut self, state: &State) -> Form {
        let resources: Vec<Resource> = state.resources().collect();
        let (mut copies, mut numbers) = (vec![Stamp::ROOT], vec![0; resources.len()]);
        let mut written = Vec::new();
        for at in order(&resources) {
            written.clear();
            written.push(resources[at].point().map_or(u32::MAX, |point| point.0));
            for value in resources[at].slots().iter().flat_map(|value| value.subterms()) {
                written.extend([value.origin.0, position(&mut copies, value.copy) as u32]);
            }
            let next = self.numbers.len() as u32;
            let known = self.numbers.get(&written).copied();
            numbers[at] = known.unwrap_or_else(|| *self.numbers.entry(written.clone()).or_insert(next));
        }
        let mut key = numbers.clone();
        key.sort_unstable();
        let threads = &numbers[..state.threads().len()];
        let positions = threads.iter().map(|number| key.partition_point(|other| other < number) as u32).collect();
        Form { key: key.into(), positions }
    }
}

fn position(copies: &mut Vec<Stamp>, copy: Stamp) -> usize {
    copies.iter().position(|&other| other == copy).unwrap_or_else(|| {
        copies.push(copy);
        copies.len() - 1
    })
}

/// An order that seldom depends on the markers. Where it does, a state is only explored twice.
fn order(resources: &[Resource]) -> Vec<usize> {
    let mut copies = vec![Stamp::ROOT];
    let mut uses = Vec::new();
    for (at, resource) in resources.iter().enumerate() {
        let names = resource.names().enumerate();
        uses.extend(names.map(|(slot, name)| (at, hash((slot, name.origin)), position(&mut copies, name.copy))));
    }
    let mut shapes: Vec<u64> = resources.iter().map(|resource| hash(resource.point())).collect();
    let mut holders = vec![0u64; copies.len()];
    for _ in 0..3 {
        uses.iter().for_each(|&(at, how, copy)| shapes[at] = hash((shapes[at], how, holders[copy])));
        for &(at, how, copy) in uses.iter().filter(|it| it.2 > 0) {
            holders[copy] = holders[copy].wrapping_add(hash((shapes[at], how)));
        }
    }
    let mut order: Vec<usize> = (0..resources.len()).collect();
    order.sort_by_key(|&at| shapes[at]);
    order
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = FxHasher::default();
    value.hash(&mut hasher);
    hasher.finish() ^ (hasher.finish() >> 31)
}
