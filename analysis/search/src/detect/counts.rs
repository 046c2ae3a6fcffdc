//! More threads than a claim allows.

use mobilens_execute::{Evidence, Resource, State, Thread};
use mobilens_model::{ActionId, Model, Probe};
use rustc_hash::FxHashMap;

use super::values::probed;
use crate::witness::Witness;

pub(super) fn more_than(most: u64, model: &Model, state: &State, actions: &[ActionId]) -> Option<Witness> {
    let wanted = usize::try_from(most).ok()?.checked_add(1)?;
    let offering = state
        .threads()
        .filter_map(|thread| Some((thread, thread.offers(model).find(|action| actions.contains(action))?)));
    (offering.clone().count() >= wanted).then(|| Witness::of_threads(offering.take(wanted)))
}

pub(super) fn more_per_value(most: u64, model: &Model, state: &State, probes: &[Probe]) -> Option<Witness> {
    // A value that is yet to be made belongs to its thread alone.
    let mut groups: FxHashMap<_, Vec<(&Thread, ActionId)>> = FxHashMap::default();
    for &probe in probes {
        for (thread, value) in probed(model, state, probe) {
            let group = groups
                .entry((value.clone(), value.names().any(|name| name.copy.is_pending()).then_some(thread.id)))
                .or_default();
            if group.iter().all(|member| member.0.id != thread.id) {
                group.push((thread, probe.action));
            }
            if group.len() as u64 > most {
                let (threads, actions): (Vec<_>, _) =
                    group.iter().map(|&(thread, action)| (Resource::Thread(thread), action)).unzip();
                return Some(Witness::new(Evidence::Values(actions, vec![value]), threads));
            }
        }
    }
    None
}
