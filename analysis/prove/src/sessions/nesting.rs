//! Which ambients can be within which. A local place is looked up in its own group, and any other in all.

use mobilens_model::{OriginId, Role};
use rustc_hash::{FxHashMap, FxHashSet};

use super::name::Name;
use super::reading::Sessions;
use crate::counting::matrix::RowId;

/// A place, with its group if it is local.
type Place = (Name, Option<RowId>);

impl Sessions<'_> {
    pub(super) fn may_nest(&self, inner: &[OriginId], outer: &[OriginId]) -> bool {
        let is_named = |name: Name, origins: &[OriginId]| origins.iter().any(|&origin| self.may_be_of(name, origin));
        // For each identity, its parents and whether it may be an outer ambient.
        let mut ambients: FxHashMap<Place, Vec<(Place, bool)>> = FxHashMap::default();
        let mut pending: Vec<Place> = Vec::new();
        for (row, thread) in self.net.reached().flat_map(|(row, it)| it.threads.iter().map(move |thread| (row, thread)))
        {
            let role = thread.point.map(|point| self.semantics.model.points[point].role);
            let Some(Role::Ambient { identity, name }) = role else { continue };
            let [identity, name] = [identity, name].map(|operand| self.semantics.read(operand, &thread.slots));
            let [identity, parent] = [identity, thread.slots[0]].map(|place| (place, place.copy().map(|_| row)));
            ambients.entry(identity).or_default().push((parent, is_named(name, outer)));
            pending.extend(is_named(name, inner).then_some(parent));
        }
        let mut seen = FxHashSet::default();
        while let Some(place) = pending.pop() {
            for &(parent, is_outer) in ambients.get(&place).filter(|_| seen.insert(place)).into_iter().flatten() {
                if is_outer {
                    return true;
                }
                pending.push(parent);
            }
        }
        false
    }
}
