//! One ambient within another.

use mobilens_execute::{State, Thread, Value};
use mobilens_model::{Model, OriginId};
use rustc_hash::FxHashMap;

use crate::witness::Witness;

pub(super) fn detect(model: &Model, state: &State, inner: &[OriginId], outer: &[OriginId]) -> Option<Witness> {
    let ambients = state.threads().filter_map(|thread| Some((thread.as_ambient(model)?, thread)));
    let by_identity: FxHashMap<Value, &Thread> =
        ambients.clone().map(|((identity, _), thread)| (identity, thread)).collect();
    let is_outer = |thread: &Thread| thread.as_ambient(model).is_some_and(|(_, name)| outer.contains(&name.origin));
    ambients.filter(|((_, name), _)| inner.contains(&name.origin)).find_map(|(_, first)| {
        let chain = std::iter::successors(Some(first), |thread| by_identity.get(&thread.place(model)?).copied());
        let length = chain.clone().skip(1).position(is_outer)? + 2;
        Some(Witness::of_threads(chain.take(length).filter_map(|thread| Some((thread, thread.offers(model).next()?)))))
    })
}
