//! The threads that a trace calls stuck are so, and wait for what it says.

use mobilens_execute::{Evidence, State, Trace, Wait};
use mobilens_model::{ActionId, Model, PointId, Rule};
use rustc_hash::FxHashSet;

use crate::case::{Checked, Failure, Lowered};
use crate::explore::meter;
use crate::graph::{Fate, Graph, Limits};

const AHEAD: Limits = Limits { steps: 200, calls: 3 };

/// Replays the trace, and explores from its last state.
pub fn ahead_of(lowered: &Lowered, trace: &Trace) -> Result<Graph, Failure> {
    let model = lowered.model();
    let mut state = State::first(model, model.main_view());
    let is_run = trace.steps().iter().all(|step| state.apply(model, step));
    lowered.require(is_run, "a trace replays", trace.steps())?;
    state.settle(model, &mut meter()).unwrap();
    Ok(Graph::ahead_of(model, state, AHEAD))
}

pub fn check<'a>(lowered: &Lowered, trace: &'a Trace, ahead: &Graph) -> Result<&'a [Wait], Failure> {
    let model = lowered.model();
    let waits = if let Evidence::Stuck(waits) = &trace.evidence { &waits[..] } else { &[] };
    lowered.require(!waits.is_empty(), "a trace names its stuck threads", &trace.evidence)?;
    for wait in waits {
        let thread = ahead.vertices[0].state.thread(wait.thread.id).filter(|it| it.slots == wait.thread.slots);
        let is_there = thread.is_some_and(|thread| thread.offers(model).any(|action| action == wait.action));
        lowered.require(is_there, "a stuck thread is in the last state", wait)?;
        lowered.require(ahead.fate(wait.thread.id) != Some(Fate::Acts), "a stuck thread never acts", wait)?;
        for &(giver, partner) in &wait.givers {
            let is_ahead = actions_ahead(model, waits[giver].thread.point).contains(&partner);
            let is_partner = wait.thread.offers(model).any(|action| can_meet(model, action, partner));
            lowered.require(is_ahead && is_partner, "what a thread waits for lies ahead of its giver", waits)?;
        }
    }
    Ok(waits)
}

pub fn check_deadlock(lowered: &Lowered, trace: &Trace) -> Checked {
    let waits = check(lowered, trace, &ahead_of(lowered, trace)?)?;
    let threads: FxHashSet<_> = waits.iter().map(|wait| wait.thread.id).collect();
    let waits_for_another = |(at, wait): (usize, &Wait)| wait.givers.iter().any(|giver| giver.0 != at);
    let is_cycle = threads.len() == waits.len() && waits.iter().enumerate().all(waits_for_another);
    lowered.require(is_cycle, "each thread of a deadlock waits for another", waits)?;
    let is_busy = |wait: &Wait| !lowered.model().points[wait.thread.point].is_idle;
    lowered.require(waits.iter().any(is_busy), "some thread of a deadlock is not idle", waits)
}

fn actions_ahead(model: &Model, point: PointId) -> FxHashSet<ActionId> {
    let (mut ahead, mut pending) = (FxHashSet::default(), model.points[point].actions.clone());
    while let Some(action) = pending.pop() {
        if ahead.insert(action) {
            pending.extend(model.actions[action].spawns.iter().flat_map(|spawn| &model.points[spawn.point].actions));
        }
    }
    ahead
}

fn can_meet(model: &Model, one: ActionId, other: ActionId) -> bool {
    let roles = |rule: &Rule, action: ActionId| -> Vec<usize> {
        (0..rule.components.len()).filter(|&at| rule.components[at].kind == model.actions[action].kind).collect()
    };
    model.rules.values().any(|rule| roles(rule, one).iter().any(|at| roles(rule, other).iter().any(|it| it != at)))
}
