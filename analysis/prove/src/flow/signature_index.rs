//! The signatures of each kind, indexed by the parameters that a join looks them up by.

use indexmap::IndexMap;
use mobilens_model::{KindId, Model, RuleId, Table};
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use crate::domain::names::{SetId, Tuple, Value};
use crate::solution::SignatureId;

/// Which parameters an index is keyed by.
pub(super) type Positions = SmallVec<[u32; 3]>;
type Index = FxHashMap<Tuple, SmallVec<[SignatureId; 2]>>;

pub(super) struct SignatureIndex {
    pub kinds: Table<KindId, KindIndex>,
}

#[derive(Default)]
pub(super) struct KindIndex {
    /// The components that this kind can play.
    pub components: Vec<(RuleId, usize)>,
    /// The parameters that some rule compares. The others are payload.
    pub compared: Positions,
    pub ids: IndexMap<Tuple, SignatureId, FxBuildHasher>,
    /// Each index is built when a join first needs it.
    indexes: Vec<(Positions, Index)>,
    /// The set into which a payload parameter is merged, by the compared parameters and its position.
    pub payload_sets: FxHashMap<(Tuple, usize), SetId>,
}

impl SignatureIndex {
    pub fn new(model: &Model) -> Self {
        let mut kinds: Table<KindId, KindIndex> = model.kinds.map(|_| KindIndex::default());
        for (id, rule) in model.rules.iter() {
            // The two places of a broadcast count as compared, so that a meeting has a name for each and never a set.
            let mut is_compared = rule.compared_vars();
            rule.broadcast.iter().flat_map(|it| [it.from, it.to]).for_each(|var| is_compared[var as usize] = true);
            for (index, component) in rule.components.iter().enumerate() {
                let kind = &mut kinds[component.kind];
                kind.components.push((id, index));
                for (position, &var) in (0..).zip(&component.params) {
                    if is_compared[var as usize] && !kind.compared.contains(&position) {
                        kind.compared.push(position);
                    }
                }
                kind.compared.sort_unstable();
            }
        }
        Self { kinds }
    }

    pub fn compares(&self, kind: KindId, param: usize) -> bool {
        self.kinds[kind].compared.contains(&(param as u32))
    }
}

impl KindIndex {
    pub fn insert(&mut self, params: &Tuple, id: SignatureId) {
        self.ids.insert(params.clone(), id);
        for (positions, index) in &mut self.indexes {
            index.entry(project(params, positions)).or_default().push(id);
        }
    }

    /// The signatures whose parameters at these positions are `key`.
    pub fn lookup(&mut self, positions: &Positions, key: &Tuple) -> &[SignatureId] {
        let found = self.indexes.iter().position(|(indexed, _)| indexed == positions).unwrap_or_else(|| {
            let mut index = Index::default();
            for (params, &id) in &self.ids {
                index.entry(project(params, positions)).or_default().push(id);
            }
            self.indexes.push((positions.clone(), index));
            self.indexes.len() - 1
        });
        self.indexes[found].1.get(key).map_or(&[], |ids| ids)
    }
}

pub(super) fn project(params: &[Value], positions: &Positions) -> Tuple {
    positions.iter().map(|&position| params[position as usize]).collect()
}
