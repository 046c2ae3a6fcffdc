//! The ambients among the threads of a solution.

use mobilens_model::{Model, OriginId, Role, sorted};
use rustc_hash::FxHashMap;

use crate::counting::matrix::RowId;
use crate::domain::names::Value;
use crate::solution::Solution;

#[derive(Clone, Copy)]
pub(crate) struct Ambient {
    pub identity: Value,
    pub name: Value,
    pub parent: Value,
    pub row: RowId,
}

impl Solution {
    pub fn ambients<'a>(&'a self, model: &'a Model) -> impl Iterator<Item = Ambient> {
        self.threads.values().filter_map(|thread| {
            let Role::Ambient { identity, name } = model.points[thread.point].role else { return None };
            let read = |operand| self.values.read(operand, &thread.slots);
            Some(Ambient { identity: read(identity), name: read(name), parent: thread.slots[0], row: thread.row })
        })
    }

    /// For each origin, the identities of the ambients that it names.
    pub fn identities_by_name(&self, model: &Model) -> FxHashMap<OriginId, Vec<OriginId>> {
        let origins = |value: Value| self.values.origins(value);
        let pairs = self.ambients(model).flat_map(|ambient| {
            origins(ambient.name).flat_map(move |name| origins(ambient.identity).map(move |identity| (name, identity)))
        });
        let mut named: FxHashMap<OriginId, Vec<OriginId>> = FxHashMap::default();
        sorted(pairs).into_iter().for_each(|(name, identity)| named.entry(name).or_default().push(identity));
        named
    }
}
