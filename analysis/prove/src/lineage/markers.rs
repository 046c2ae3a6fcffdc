//! The marker of a thread: the chain of copies that led to it.
//!
//! The system's first threads have the empty marker, and every thread of the context has a marker of one letter. An
//! action of the system that [repeats](mobilens_model::Action::repeats) starts a copy. The marker of that copy is the
//! marker of its *trigger*, followed by the action. Any other action passes on the marker of its thread. A name has the
//! marker that the threads of its copy start with.
//!
//! - A replication is triggered by the first component of its step, with the marker that this has after the step.
//! - If it is the first component, it is triggered by the second, unless there is none or that is a replication too.
//! - Those two cases, and every call, are triggered by the thread that acts.
//!
//! This is the thesis's simplification φ₂ (2.2.2), which has only replications that wait for a partner.

use mobilens_model::{ActionId, Model, Operand, Spawn, Table};

use crate::domain::names::Name;
use crate::solution::{Firing, MeetingId, Solution, ThreadId};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Trigger {
    Itself,
    /// The thread that plays this component of the step.
    Component(usize),
}

/// For each meeting, what can trigger a replication that is its first component.
pub(super) struct Triggers(Table<MeetingId, &'static [Trigger]>);

impl Triggers {
    pub fn of(model: &Model, solution: &Solution) -> Self {
        Self(solution.meetings.map(|meeting| -> &'static [Trigger] {
            let Some(second) = meeting.sides.get(1) else { return &[Trigger::Itself] };
            let replicated = solution.firings(&second.firings).map(|it| is_replicated(model, solution.action_of(it)));
            match (replicated.clone().any(|it| it), replicated.clone().all(|it| it)) {
                (false, _) => &[Trigger::Component(1)],
                (true, true) => &[Trigger::Itself],
                (true, false) => &[Trigger::Itself, Trigger::Component(1)],
            }
        }))
    }

    /// Whose marker the threads that a firing starts can get, or extend.
    pub fn of_firing(&self, model: &Model, solution: &Solution, firing: &Firing) -> &'static [Trigger] {
        match firing.component {
            _ if !is_replicated(model, solution.action_of(firing)) => &[Trigger::Itself],
            0 => self.0[firing.meeting],
            _ => &[Trigger::Component(0)],
        }
    }
}

pub(super) fn starts_copy(model: &Model, action: ActionId) -> bool {
    model.is_own(action) && model.actions[action].repeats
}

pub(super) fn is_replicated(model: &Model, action: ActionId) -> bool {
    starts_copy(model, action) && model.actions[action].stays
}

/// The abstract threads that may stand for a first thread.
pub(super) fn covering<'a>(solution: &'a Solution, first: &'a Spawn) -> impl Iterator<Item = ThreadId> {
    solution.threads_at[first.point].iter().copied().filter(|&thread| {
        first.args.iter().zip(&solution.threads[thread].slots).all(|(&arg, &held)| match arg {
            Operand::Const(origin) => solution.values.may_be(held, Name::of(origin)),
            _ => true,
        })
    })
}
