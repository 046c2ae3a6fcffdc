//! Values where a claim forbids them.

use mobilens_execute::{Evidence, Resource, State, Thread, Value};
use mobilens_model::{Model, OriginId, Probe};

use crate::witness::Witness;

pub(super) fn learnt(state: &State, origins: &[OriginId]) -> Option<Witness> {
    let fact = state.facts().find(|fact| origins.contains(&fact.value().origin))?;
    Some(Witness::new(Evidence::Learnt(fact.value().clone()), [Resource::Fact(fact)]))
}

pub(super) fn stray(model: &Model, state: &State, probes: &[Probe], allowed: &[OriginId]) -> Option<Witness> {
    probes.iter().find_map(|&probe| {
        let (thread, value) = probed(model, state, probe).find(|(_, value)| !allowed.contains(&value.origin))?;
        Some(Witness::new(Evidence::Values(vec![probe.action], vec![value]), [Resource::Thread(thread)]))
    })
}

pub(super) fn of_two_copies(model: &Model, state: &State, pairs: &[[Probe; 2]]) -> Option<Witness> {
    pairs.iter().find_map(|&[left, right]| {
        let mut both = probed(model, state, left).zip(probed(model, state, right));
        // A term is a copy of its own.
        let differ = |one: &Value, other: &Value| {
            if one.is_term() || other.is_term() { one != other } else { one.copy != other.copy }
        };
        let ((thread, one), (_, other)) = both.find(|(one, other)| differ(&one.1, &other.1))?;
        Some(Witness::new(Evidence::Values(vec![left.action], vec![one, other]), [Resource::Thread(thread)]))
    })
}

/// Each thread that offers the action of the probe, with the value that the probe reads there.
pub(super) fn probed<'a>(
    model: &'a Model,
    state: &'a State,
    probe: Probe,
) -> impl Iterator<Item = (&'a Thread, Value)> {
    let at_point = state.threads().filter(move |thread| thread.point == model.actions[probe.action].point);
    at_point.filter_map(move |thread| Some((thread, thread.read(model, probe.action, probe.operand)?)))
}
