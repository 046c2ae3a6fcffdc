//! Which ambients can be within which.

use mobilens_model::{OriginId, sorted};
use rustc_hash::{FxHashMap, FxHashSet};

use super::ambients::Ambient;
use super::pass::Pass;
use crate::counting::net::{Demand, demand_another};
use crate::domain::names::Name;

impl Pass<'_> {
    /// Walks up from each inner ambient, one parent at a time, for as long as the first and the last two can coexist.
    pub(super) fn may_nest(&mut self, inner: &[OriginId], outer: &[OriginId]) -> bool {
        let ambients: Vec<Ambient> = self.solution.ambients(self.model).collect();
        let values = &self.solution.values;
        let mut with_identity: FxHashMap<Name, Vec<usize>> = FxHashMap::default();
        for (index, ambient) in ambients.iter().enumerate() {
            values.members(ambient.identity).for_each(|name| with_identity.entry(name).or_default().push(index));
        }
        let named = |origins: &[OriginId]| -> Vec<bool> {
            let origins = sorted(origins.iter().copied());
            let is_named = |name| values.origins(name).any(|origin| origins.binary_search(&origin).is_ok());
            ambients.iter().map(|ambient| is_named(ambient.name)).collect()
        };
        let (is_inner, is_outer) = (named(inner), named(outer));
        let hosts = |ambient: &Ambient| {
            sorted(values.members(ambient.parent).filter_map(|place| with_identity.get(&place)).flatten().copied())
        };
        let parents: Vec<Vec<usize>> = ambients.iter().map(hosts).collect();
        let leads_out = reaching(&parents, &is_outer);

        (0..ambients.len()).filter(|&first| is_inner[first]).any(|first| {
            let (mut reached, mut frontier) = (FxHashSet::default(), vec![None]);
            while let Some(between) = frontier.pop() {
                for &parent in parents[between.unwrap_or(first)].iter().filter(|&&parent| leads_out[parent]) {
                    let mut demand = Demand::new();
                    let chain = [Some(first), between, Some(parent)].into_iter().flatten();
                    chain.for_each(|ambient| demand_another(&mut demand, ambients[ambient].row));
                    if reached.contains(&parent) || self.excludes(&demand) {
                        continue;
                    }
                    if is_outer[parent] {
                        return true;
                    }
                    reached.insert(parent);
                    frontier.push(Some(parent));
                }
            }
            false
        })
    }
}

/// The ambients that are targets, or have one among their ancestors.
fn reaching(parents: &[Vec<usize>], is_target: &[bool]) -> Vec<bool> {
    let mut children = vec![Vec::new(); parents.len()];
    for (child, parents) in parents.iter().enumerate() {
        parents.iter().for_each(|&parent| children[parent].push(child));
    }
    let mut reaches = is_target.to_vec();
    let mut frontier: Vec<usize> = (0..parents.len()).filter(|&ambient| is_target[ambient]).collect();
    while let Some(ambient) = frontier.pop() {
        frontier.extend(children[ambient].iter().filter(|&&child| !std::mem::replace(&mut reaches[child], true)));
    }
    reaches
}
