//! What claims mean, read off states. It uses none of the search's own checks.

use std::collections::BTreeSet;

use mobilens_execute::{Stamp, State, Thread, ThreadId, Value};
use mobilens_model::{ActionId, Agreement, Claim, Model, Opening, Operand, OriginId, OriginKind, PointId, Probe, Role};
use rustc_hash::FxHashMap;

use crate::explore::{Runs, Visit, context_never_rests, meter};

pub fn is_broken(model: &Model, claim: &Claim, runs: &Runs) -> bool {
    match claim {
        Claim::Bounded(actions) => grows(runs, &|thread| offers_any(model, thread, actions)),
        _ => runs.visits.iter().any(|visit| breaks(model, claim, visit)),
    }
}

pub fn breaks(model: &Model, claim: &Claim, visit: &Visit) -> bool {
    let state = &visit.state;
    match claim {
        Claim::Agreement(agreement) => has_unmatched_end(model, state, agreement),
        Claim::Secret(origins) => derived(model, state).iter().any(|value| origins.contains(&value.origin)),
        Claim::Unreachable(actions) => count(model, state, actions) > 0,
        Claim::Count { actions, most } => count(model, state, actions) > *most,
        Claim::CountPer { probes, most } => count_per_value(model, state, probes) > *most,
        Claim::Origin { probes, allowed } => values(model, state, probes).any(|value| !allowed.contains(&value.origin)),
        Claim::SameCopy(pairs) => state.threads().any(|thread| {
            pairs.iter().any(|pair| {
                let [left, right] = pair.map(|probe| read(model, thread, probe).map(copy_of));
                left != right
            })
        }),
        Claim::RaceFree(origins) => visit.races(model).iter().any(|(_, subject)| {
            let mut ambients = state.threads().filter_map(|thread| thread.as_ambient(model));
            origins.contains(&subject.origin)
                || ambients.any(|(identity, name)| identity == *subject && origins.contains(&name.origin))
        }),
        Claim::Never { inner, outer } => is_nested(model, state, inner, outer),
        Claim::DeadlockFree => !visit.was_left && is_stuck(model, state),
        Claim::Apart(sides) => two_threads(state, sides, |thread, actions| {
            Vec::from_iter(offers_any(model, thread, actions).then_some(()))
        }),
        Claim::ApartPer(sides) => two_threads(state, sides, |thread, probes| held(model, thread, probes).collect()),
        // These show in no single state.
        Claim::Bounded(_) | Claim::Progress(_) => false,
    }
}

/// Whether two different threads, one for each side, show the same.
fn two_threads<S, T: PartialEq>(state: &State, sides: &[S; 2], shown: impl Fn(&Thread, &S) -> Vec<T>) -> bool {
    let [left, right] = sides.each_ref().map(|side| {
        let all = state.threads().flat_map(|thread| shown(thread, side).into_iter().map(|it| (thread.id, it)));
        all.collect::<Vec<_>>()
    });
    left.iter().any(|one| right.iter().any(|other| one.0 != other.0 && one.1 == other.1))
}

/// A value that is yet to be made comes with its thread, since no other will make the same.
fn held(model: &Model, thread: &Thread, probes: &[Probe]) -> impl Iterator<Item = (Value, Option<ThreadId>)> {
    probes.iter().filter_map(move |&probe| {
        let value = read(model, thread, probe)?;
        let maker = is_yet_to_be_made(model, thread, probe.action, &value).then_some(thread.id);
        Some((value, maker))
    })
}

/// A term is a copy of its own.
fn copy_of(value: Value) -> (Stamp, Option<Value>) {
    (value.copy, value.is_term().then_some(value))
}

fn has_unmatched_end(model: &Model, state: &State, agreement: &Agreement) -> bool {
    let ended = agreement.ended.as_deref().unwrap_or_default();
    values(model, state, &agreement.ends).any(|end| {
        let [begun, ended] =
            [&agreement.begun, ended].map(|records| values(model, state, records).filter(|it| *it == end).count());
        begun <= ended
    })
}

/// What the context has learnt, and all that it can take out of that.
pub fn derived(model: &Model, state: &State) -> Vec<Value> {
    let mut known: Vec<Value> = state.learnt().collect();
    loop {
        let terms =
            known.iter().filter_map(|term| Some((term, &model.constructors[model.constructor_of(term.origin)?])));
        let openings = terms.flat_map(|(term, of)| of.openings.iter().map(move |&opening| (term, opening)));
        let mut gifts = openings.filter_map(|(term, opening)| open(model, &known, term, opening));
        let Some(gift) = gifts.find(|gift| !known.contains(gift)).cloned() else { return known };
        known.push(gift);
    }
}

fn open<'a>(model: &Model, known: &[Value], term: &'a Value, opening: Opening) -> Option<&'a Value> {
    let has_key = opening.key.is_none_or(|key| {
        let lock = &term.args()[key.arg as usize];
        match key.under {
            Some(_) => model.constructor_of(lock.origin) == key.under && can_build(model, known, &lock.args()[0]),
            None => can_build(model, known, lock),
        }
    });
    has_key.then(|| &term.args()[opening.gives as usize])
}

fn can_build(model: &Model, known: &[Value], value: &Value) -> bool {
    matches!(model.origins[value.origin].kind, OriginKind::Public | OriginKind::Context)
        || known.contains(value)
        || (value.is_term() && value.args().iter().all(|arg| can_build(model, known, arg)))
}

/// Whether the value holds a name of a copy that only starts when the action fires.
pub fn is_yet_to_be_made(model: &Model, thread: &Thread, action: ActionId, value: &Value) -> bool {
    let slots = (thread.slots.len() as u32..).take(model.actions[action].fresh.len());
    let mut markers = slots.filter_map(|slot| thread.read(model, action, Operand::Slot(slot)));
    markers.any(|marker| value.names().any(|name| name.copy == marker.copy))
}

fn offers_any(model: &Model, thread: &Thread, actions: &[ActionId]) -> bool {
    thread.offers(model).any(|action| actions.contains(&action))
}

pub fn count(model: &Model, state: &State, actions: &[ActionId]) -> u64 {
    state.threads().filter(|thread| offers_any(model, thread, actions)).count() as u64
}

fn read(model: &Model, thread: &Thread, probe: Probe) -> Option<Value> {
    (model.actions[probe.action].point == thread.point).then(|| thread.read(model, probe.action, probe.operand))?
}

pub fn values<'a>(model: &'a Model, state: &'a State, probes: &'a [Probe]) -> impl Iterator<Item = Value> {
    state.threads().flat_map(move |thread| probes.iter().filter_map(move |&probe| read(model, thread, probe)))
}

pub fn count_per_value(model: &Model, state: &State, probes: &[Probe]) -> u64 {
    let mut counts: FxHashMap<_, u64> = FxHashMap::default();
    for thread in state.threads() {
        held(model, thread, probes)
            .collect::<BTreeSet<_>>()
            .into_iter()
            .for_each(|value| *counts.entry(value).or_default() += 1);
    }
    counts.into_values().max().unwrap_or(0)
}

fn is_nested(model: &Model, state: &State, inner: &[OriginId], outer: &[OriginId]) -> bool {
    let ambients = state.threads().filter_map(|thread| Some((thread.as_ambient(model)?, thread.place(model)?)));
    let ambients: Vec<((Value, Value), Value)> = ambients.collect();
    let named_outer = ambients.iter().filter(|((_, name), _)| outer.contains(&name.origin));
    let mut places: Vec<Value> = named_outer.map(|((identity, _), _)| identity.clone()).collect();
    while let Some(place) = places.pop() {
        for ((identity, name), _) in ambients.iter().filter(|ambient| ambient.1 == place) {
            if inner.contains(&name.origin) {
                return true;
            }
            places.push(identity.clone());
        }
    }
    false
}

/// A context that can move by itself is never stuck, so this finds no deadlock beside one.
fn is_stuck(model: &Model, state: &State) -> bool {
    let mut points = state.threads().map(|thread| &model.points[thread.point]);
    points.any(|point| point.role == Role::Thread && !point.of_context)
        && !context_never_rests(model)
        && state.steps(model, &mut meter()).is_ok_and(|enabled| enabled.steps.is_empty())
}

/// Whether some run comes to all the threads that it had before, and more that count. It can do so again and again.
pub fn grows(runs: &Runs, counts: &dyn Fn(&Thread) -> bool) -> bool {
    let counted: Vec<usize> = runs.states().map(|state| state.threads().filter(|it| counts(it)).count()).collect();
    runs.visits.iter().enumerate().any(|(at, later)| {
        let mut before = std::iter::successors(later.parent, |&earlier| runs.visits[earlier].parent);
        before.any(|earlier| counted[earlier] < counted[at] && includes(&later.state, &runs.visits[earlier].state))
    })
}

/// Whether any of the system's threads that the user sees pile up.
pub fn anything_grows(model: &Model, runs: &Runs) -> bool {
    let is_seen = |point: PointId| model.points[point].role.is_counted() && !model.points[point].of_context;
    grows(runs, &|thread| is_seen(thread.point))
}

fn includes(larger: &State, smaller: &State) -> bool {
    let mut spare: Vec<&Thread> = larger.threads().collect();
    smaller.threads().all(|thread| {
        let equal = spare.iter().position(|other| other.point == thread.point && other.slots == thread.slots);
        equal.map(|at| spare.swap_remove(at)).is_some()
    })
}
