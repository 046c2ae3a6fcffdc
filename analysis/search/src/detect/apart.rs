//! Two threads that a claim keeps apart.

use mobilens_execute::{Evidence, Resource, State, Thread, Value};
use mobilens_model::{ActionId, Model, Probe};
use rustc_hash::FxHashMap;

use super::values::probed;
use crate::witness::Witness;

type Offer<'a> = (&'a Thread, ActionId);

pub(super) fn together(model: &Model, state: &State, sides: &[Vec<ActionId>; 2]) -> Option<Witness> {
    let offering = sides.each_ref().map(|side| {
        let offer = |thread| Some((thread, Thread::offers(thread, model).find(|action| side.contains(action))?));
        state.threads().filter_map(offer).take(2).collect()
    });
    Some(Witness::of_threads(distinct(&offering)?.into_iter()))
}

pub(super) fn together_per_value(model: &Model, state: &State, sides: &[Vec<Probe>; 2]) -> Option<Witness> {
    let mut groups: FxHashMap<Value, [Vec<Offer>; 2]> = FxHashMap::default();
    for (side, &probe) in sides.iter().enumerate().flat_map(|(side, probes)| probes.iter().map(move |it| (side, it))) {
        // A value that is yet to be made belongs to its thread alone.
        let is_made = |(_, value): &(&Thread, Value)| !value.names().any(|name| name.copy.is_pending());
        for (thread, value) in probed(model, state, probe).filter(is_made) {
            let group = groups.entry(value.clone()).or_default();
            if group[side].len() < 2 && group[side].iter().all(|offer| offer.0.id != thread.id) {
                group[side].push((thread, probe.action));
            }
            if let Some(pair) = distinct(group) {
                let evidence = Evidence::Values(pair.map(|offer| offer.1).into(), vec![value]);
                return Some(Witness::new(evidence, pair.map(|offer| Resource::Thread(offer.0))));
            }
        }
    }
    None
}

/// An offer of each side, by two threads. Two threads of each side are enough to find one.
fn distinct<'a>([left, right]: &[Vec<Offer<'a>>; 2]) -> Option<[Offer<'a>; 2]> {
    left.iter().find_map(|&one| Some([one, *right.iter().find(|other| other.0.id != one.0.id)?]))
}
