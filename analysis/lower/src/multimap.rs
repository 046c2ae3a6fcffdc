//! A map from each key to a list of values.

use std::hash::Hash;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// It is sparse, since each of many systems may cover little of one program. Most keys have one value, which takes no
/// allocation.
#[derive(Clone, Debug)]
pub(crate) struct Multimap<K, V>(FxHashMap<K, SmallVec<[V; 1]>>);

impl<K: Eq + Hash, V> Multimap<K, V> {
    pub fn insert(&mut self, key: K, value: V) {
        self.0.entry(key).or_default().push(value);
    }

    pub fn get(&self, key: &K) -> &[V] {
        self.0.get(key).map_or(&[], SmallVec::as_slice)
    }
}

impl<K, V> Default for Multimap<K, V> {
    fn default() -> Self {
        Self(FxHashMap::default())
    }
}

impl<K: Eq + Hash, V: PartialEq> PartialEq for Multimap<K, V> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<K: Eq + Hash, V: Eq> Eq for Multimap<K, V> {}
