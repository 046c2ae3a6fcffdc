//! Sets of names, under constraints that one includes another.
//!
//! A set stands for any value of any of its members. Sets are ordered by inclusion and only grow. Once nothing is left
//! to propagate, they are the least solution of the constraints.
//!
//! The source is the set of origins that the thesis keeps for each variable (Feret 2005, 8.2.5.1). The thesis joins
//! whole sets until nothing changes; here a join is a standing constraint, along which each new member is passed once.

use std::collections::VecDeque;

use indexmap::IndexSet;
use mobilens_model::{OriginId, Table, sorted};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::names::{KNOWN, Name, SetId, Value};

struct NameSet {
    /// The members keep the order in which they came, so results are reproducible.
    members: IndexSet<Name, FxBuildHasher>,
    /// The values that grow with this set, each with a set that must include it.
    included_in: Vec<(Value, SetId)>,
    /// The origins that it does not take in.
    excluded: Vec<OriginId>,
}

pub(crate) struct NameSets {
    sets: Table<SetId, NameSet>,
    /// The origins that [`KNOWN`] does not take in, since an earlier pass has proved that the context never learns
    /// them.
    secrets: FxHashSet<OriginId>,
    inclusions: FxHashSet<(Value, SetId)>,
    /// The set that was made for each value less some origins.
    differences: FxHashMap<(Value, Vec<OriginId>), SetId>,
    /// The members that have not been passed on yet.
    pending: VecDeque<(SetId, Name)>,
}

impl NameSets {
    /// At first there is only [`KNOWN`], and it is empty.
    pub fn new(secrets: FxHashSet<OriginId>) -> Self {
        let mut sets = Self {
            sets: Table::default(),
            secrets,
            inclusions: FxHashSet::default(),
            differences: FxHashMap::default(),
            pending: VecDeque::new(),
        };
        sets.add();
        sets
    }

    /// Adds an empty set.
    pub fn add(&mut self) -> SetId {
        self.sets.push(NameSet { members: IndexSet::default(), included_in: Vec::new(), excluded: Vec::new() })
    }

    pub fn members(&self, value: Value) -> impl Iterator<Item = Name> {
        let name = if let Value::Name(name) = value { Some(name) } else { None };
        let members = value.set().into_iter().flat_map(|set| &self.sets[set].members);
        name.into_iter().chain(members.map(move |&member| value.member_for(member)))
    }

    pub fn may_be(&self, value: Value, name: Name) -> bool {
        match value {
            Value::Set(set) => self.sets[set].members.contains(&name),
            Value::Name(_) | Value::Made(..) => self.members(value).any(|member| member == name),
        }
    }

    /// The names of a value that have none of these origins. A single name is left as it is.
    pub fn without(&mut self, value: Value, origins: &[OriginId]) -> Value {
        let Some(excluded) = value.set().map(|set| &self.sets[set].excluded) else { return value };
        if origins.iter().all(|origin| excluded.contains(origin)) {
            return value;
        }
        let key = (value, sorted(excluded.iter().chain(origins).copied()));
        let rest = self.differences.get(&key).copied().unwrap_or_else(|| self.add());
        self.sets[rest].excluded = key.1.clone();
        self.differences.insert(key, rest);
        self.include(value, rest);
        Value::Set(rest)
    }

    /// Makes the set include the value, now and as it grows.
    pub fn include(&mut self, value: Value, set: SetId) {
        match (value, value.set()) {
            (Value::Name(name), _) => self.insert(set, name),
            (_, Some(source)) if value != Value::Set(set) && self.inclusions.insert((value, set)) => {
                self.sets[source].included_in.push((value, set));
                for position in 0..self.sets[source].members.len() {
                    self.insert(set, value.member_for(self.sets[source].members[position]));
                }
            }
            _ => {}
        }
    }

    /// Passes one new member on. Returns its set, the member, and how many sets it was passed to.
    pub fn propagate_next(&mut self) -> Option<(SetId, Name, usize)> {
        let (set, name) = self.pending.pop_front()?;
        let count = self.sets[set].included_in.len();
        for position in 0..count {
            let (value, superset) = self.sets[set].included_in[position];
            self.insert(superset, value.member_for(name));
        }
        Some((set, name, count))
    }

    /// Whether the set has every name of the value, but for those that it does not take in.
    pub fn includes(&self, value: Value, set: SetId) -> bool {
        value == Value::Set(set)
            || self.members(value).all(|name| self.sets[set].members.contains(&name) || !self.takes_in(set, name))
    }

    /// Whether all the constraints hold.
    pub fn is_closed(&self) -> bool {
        self.inclusions.iter().all(|&(value, set)| self.includes(value, set))
    }

    fn takes_in(&self, set: SetId, name: Name) -> bool {
        !self.sets[set].excluded.contains(&name.origin) && (set != KNOWN || !self.secrets.contains(&name.origin))
    }

    fn insert(&mut self, set: SetId, name: Name) {
        if self.takes_in(set, name) && self.sets[set].members.insert(name) {
            self.pending.push_back((set, name));
        }
    }
}
