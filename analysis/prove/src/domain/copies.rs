//! Classes of the copies of a replication or a recursion.
//!
//! A class stands for copies of one site that were started with certain abstract values. Each copy is put in one class
//! when it starts, so names of different classes are different names.
//!
//! The thesis abstracts a marker as a word, by its shape and by affine relations between its letter counts (Feret 2005,
//! 8.2.5.3 and 8.3), and counts within units that are chosen by hand (chapter 10). Two simpler means serve both ends.
//!
//! - Copies that were *started with* different values are different names. What a copy does with those values then
//!   stays with it, which is what the thesis recovers from the shape of the marker.
//! - One arbitrary copy of one site is *followed*. Its names are unique, so tests on them are decided and threads that
//!   hold them are counted apart. Since it is arbitrary, what holds of it holds of every copy.

use indexmap::IndexMap;
use mobilens_model::{Id, Model, OriginId, OriginKind};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::names::{ClassId, Name, Tuple, Value};

/// How many classes a site gets before only the followed names that start a copy are told apart. Each class multiplies
/// the threads at the points of its copies, so this has to stay well below what a point keeps apart, which the followed
/// copy and the other slots need too. Any value is sound.
const MOST_CLASSES: usize = 12;
/// How many generations of "started with a name of a copy that was started with" are told apart. Two reach from a
/// client through the session that it starts; each further one multiplies the classes.
const DEEPEST: u32 = 2;

#[derive(Default)]
pub(crate) struct CopyClasses {
    /// The site and the starting values of each class, at the position of its id, with its generation.
    depths: IndexMap<(OriginId, Tuple), u32, FxBuildHasher>,
    /// How many classes each site has.
    counts: FxHashMap<OriginId, usize>,
}

impl CopyClasses {
    /// Puts the marker of a new copy, which has no class yet, in the class for the values that it starts with.
    pub fn start(&mut self, model: &Model, marker: Name, with: impl Iterator<Item = Value>) -> Name {
        let site = marker.origin;
        if model.origins[site].kind == OriginKind::Context {
            return marker;
        }
        let mut key = (site, with.map(|value| self.truncate(site, value)).collect::<Tuple>());
        if !self.depths.contains_key(&key) && self.counts.get(&site).is_some_and(|&count| count >= MOST_CLASSES) {
            key.1 = key.1.into_iter().filter(|value| value.is_followed()).map(without_class).collect();
            key.1.sort_unstable();
            key.1.dedup();
        }
        let depth = 1 + key.1.iter().map(|&value| self.depth(value)).max().unwrap_or(0);
        let (class, earlier) = self.depths.insert_full(key, depth);
        *self.counts.entry(site).or_default() += usize::from(earlier.is_none());
        marker.with_class(Some(ClassId::new(class)))
    }

    /// The site and the starting values of a name's class.
    fn start_of(&self, name: Name) -> Option<&(OriginId, Tuple)> {
        Some(self.depths.get_index(name.class()?.index())?.0)
    }

    fn depth(&self, value: Value) -> u32 {
        let Value::Name(name) = value else { return 0 };
        name.class().map_or(0, |class| self.depths[class.index()])
    }

    /// Forgets the class of a starting value that is too deep, or is of the site itself: a site that feeds itself would
    /// only count its own generations.
    fn truncate(&self, site: OriginId, value: Value) -> Value {
        let is_own = matches!(value, Value::Name(name) if self.start_of(name).is_some_and(|start| start.0 == site));
        if is_own || self.depth(value) >= DEEPEST { without_class(value) } else { value }
    }
}

fn without_class(value: Value) -> Value {
    if let Value::Name(name) = value { Value::Name(name.with_class(None)) } else { value }
}
