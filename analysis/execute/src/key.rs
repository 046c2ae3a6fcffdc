//! States up to renaming.
//!
//! Equal keys mean that the states differ only in their markers. The converse holds for most states, and nothing
//! depends on it: a state that goes unrecognised is only explored again.

use std::hash::BuildHasher;

use mobilens_model::PointId;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::resource::Resource;
use crate::stamp::Stamp;
use crate::state::State;
use crate::thread::Values;
use crate::value::Value;

/// The rounds of colour refinement. The first tells copies apart by who holds their names, and the second by what else
/// those hold. Each further round would cost every state one more pass, to merge only states with longer chains.
const ROUNDS: usize = 2;

/// Gives keys that can be compared with each other.
#[derive(Default)]
pub struct Keys {
    /// A number for each thread and fact seen so far, with its copies numbered canonically.
    numbers: FxHashMap<(Option<PointId>, Values), u32>,
}

impl Keys {
    pub fn of(&mut self, state: &State) -> Box<[u32]> {
        let mut key = self.labels(state);
        key.sort_unstable();
        key.into()
    }

    /// A label for each of [`State::resources`]. Sorted, they are the key. Between two states with one key, a renaming
    /// takes each thread to one with the same label.
    pub fn labels(&mut self, state: &State) -> Vec<u32> {
        let (mut labels, mut renamable) = (vec![0; state.size()], Vec::new());
        for (position, resource) in state.resources().enumerate() {
            match resource.names().any(|value| value.copy != Stamp::ROOT) {
                true => renamable.push((position, resource)),
                false => labels[position] = self.number(resource.point(), resource.slots().into()),
            }
        }

        let colours = colours(renamable.iter().map(|it| it.1));
        renamable.sort_by_cached_key(|&(_, resource)| colour_of(resource, &colours));
        let mut renaming: FxHashMap<Stamp, Stamp> = FxHashMap::from_iter([(Stamp::ROOT, Stamp::ROOT)]);
        for (position, resource) in renamable {
            let renamed = resource.slots().iter().map(|value| {
                value.map_names(&mut |name| {
                    let next = Stamp::canonical(renaming.len());
                    Value::name(name.origin, *renaming.entry(name.copy).or_insert(next))
                })
            });
            labels[position] = self.number(resource.point(), renamed.collect());
        }
        labels
    }

    fn number(&mut self, point: Option<PointId>, slots: Values) -> u32 {
        let next = self.numbers.len() as u32;
        *self.numbers.entry((point, slots)).or_insert(next)
    }
}

/// For each copy, a hash of where its values are held that does not depend on any marker.
fn colours<'a>(resources: impl Iterator<Item = Resource<'a>> + Clone) -> FxHashMap<Stamp, u64> {
    let mut colours = FxHashMap::default();
    for _ in 0..ROUNDS {
        let mut next: FxHashMap<Stamp, u64> = FxHashMap::default();
        for resource in resources.clone() {
            let colour = colour_of(resource, &colours);
            for (slot, value) in resource.names().enumerate().filter(|(_, value)| value.copy != Stamp::ROOT) {
                let sum = next.entry(value.copy).or_default();
                *sum = sum.wrapping_add(mix(colour, slot as u64));
            }
        }
        colours = next;
    }
    colours
}

fn colour_of(resource: Resource, colours: &FxHashMap<Stamp, u64>) -> u64 {
    resource.slots().iter().flat_map(Value::subterms).fold(resource.hash_seed(), |colour, value| {
        mix(mix(colour, value.origin.0.into()), colours.get(&value.copy).copied().unwrap_or(0))
    })
}

/// Combines two hashes. The shift brings the well-mixed high bits down, so that sums of results seldom collide.
pub fn mix(left: u64, right: u64) -> u64 {
    let hash = FxBuildHasher.hash_one((left, right));
    hash ^ (hash >> 29)
}
