//! A second join of signatures, for the fixpoint check.
//!
//! It shares no code and no index with `matching`, which joins each new signature as it comes. This is a hash join over
//! the finished tables. It always fills the component with the fewest candidates next, since any fixed order takes
//! quadratic time on an ambient that visits many places.

use mobilens_model::{Component, KindId, Rule, Table};
use rustc_hash::FxHashMap;

use crate::domain::names::{Tuple, Value};
use crate::solution::SignatureId;

/// A signature and its parameters.
type Entry<'a> = (SignatureId, &'a Tuple);

/// The signatures of one kind, by the values of some of their parameters.
type Index<'a> = FxHashMap<Tuple, Vec<Entry<'a>>>;

/// It gets the signature for each component of a rule, and the value of each variable.
type Visitor<'a> = dyn FnMut(Vec<SignatureId>, Tuple) + 'a;

pub(super) struct ReferenceJoin<'a> {
    of_kind: Table<KindId, Vec<Entry<'a>>>,
    /// There is an index for each kind and each list of positions that has been asked for.
    indexes: FxHashMap<(KindId, Vec<usize>), Index<'a>>,
}

impl<'a> ReferenceJoin<'a> {
    pub fn new(of_kind: Table<KindId, Vec<Entry<'a>>>) -> Self {
        Self { of_kind, indexes: FxHashMap::default() }
    }

    /// Visits every choice of signatures that agrees on the rule's variables.
    pub fn for_each_match(&mut self, rule: &Rule, visit: &mut Visitor) {
        self.extend(rule, &mut vec![None; rule.components.len()], &vec![None; rule.var_count()], visit);
    }

    fn extend(&mut self, rule: &Rule, chosen: &mut [Option<SignatureId>], vars: &[Option<Value>], visit: &mut Visitor) {
        let open = (0..chosen.len()).filter(|&component| chosen[component].is_none());
        let Some(next) = open.min_by_key(|&component| self.candidates(&rule.components[component], vars).len()) else {
            return visit(chosen.iter().flatten().copied().collect(), vars.iter().flatten().copied().collect());
        };
        let candidates = self.candidates(&rule.components[next], vars).to_vec();
        for (id, params) in candidates {
            let mut vars = vars.to_vec();
            let mut pairs = rule.components[next].params.iter().zip(params);
            if pairs.all(|(&var, &value)| *vars[var as usize].get_or_insert(value) == value) {
                chosen[next] = Some(id);
                self.extend(rule, chosen, &vars, visit);
            }
        }
        chosen[next] = None;
    }

    /// The signatures of the component's kind that agree with the variables that have a value.
    fn candidates(&mut self, component: &Component, vars: &[Option<Value>]) -> &[Entry<'a>] {
        let known = component.params.iter().enumerate().filter_map(|(at, &var)| Some((at, vars[var as usize]?)));
        let (positions, key): (Vec<usize>, Tuple) = known.unzip();
        let index = self.indexes.entry((component.kind, positions)).or_insert_with_key(|(kind, positions)| {
            let mut index = Index::default();
            for &(id, params) in &self.of_kind[*kind] {
                index.entry(positions.iter().map(|&at| params[at]).collect()).or_default().push((id, params));
            }
            index
        });
        index.get(&key).map_or(&[], Vec::as_slice)
    }
}
