//! How many steps each search of an agenda may have.

use mobilens_execute::context_composes_terms;
use mobilens_model::{Model, View};
use mobilens_prove::Facts;

use super::agenda::{Agenda, Priority, Task};

/// A large model pays for its size at each state, so it gets this much beside its agenda's steps.
const TOTAL_STEPS_PER_ACTION: u64 = 200;
/// A first try takes a few milliseconds, which is enough for most runs and too short for anyone to notice.
const FIRST_STEPS: u64 = 40_000;
/// A tenth of the above, so that ten questions about a large model each get a try.
const FIRST_STEPS_PER_ACTION: u64 = TOTAL_STEPS_PER_ACTION / 10;
/// The most that a remark gets, in first tries: a model with no warning must not wait for the search.
const REMARK_TRIES: u64 = 4;
/// Against a context with no end of messages, an exploration proves nothing, and seldom finds a run that no plan gave.
/// So all such explorations together get the steps divided by this.
const ENDLESS_DIVISOR: u64 = 2;
/// Nearly every such model has a remark for each of its replications, so each gets a first try divided by this. That
/// finds what shows within a few steps.
const ENDLESS_REMARK_DIVISOR: u64 = 16;
/// Where threads that matter pile up, the states never run out, and only a run can be found. The few runs that lie
/// deep do not repay the wait, so such a question gets at most the steps divided by this.
const GROWING_DIVISOR: u64 = 2;
/// Most models with a lock or a loop have a cycle of waits and no deadlock, so the look for one gets only a first try
/// divided by this.
const LOOKOUT_DIVISOR: u64 = 5;
/// A deadlock may have every thread of a large model in it, and has to be reached and checked with these.
const LOOKOUT_STEPS_PER_ACTION: u64 = 60;
/// A warranted look gets so many times as much.
const WARRANTED_FACTOR: u64 = 6;

pub(super) struct Purse {
    left: u64,
    first_try: u64,
    lookout: u64,
    most_if_growing: u64,
    /// What is left for explorations in context, if the context has no end of messages.
    left_for_endless: Option<u64>,
}

impl Purse {
    pub fn new(model: &Model, facts: &Facts, agenda: &Agenda) -> Self {
        let size = model.actions.len() as u64;
        let left = agenda.steps + TOTAL_STEPS_PER_ACTION * size;
        let sends = |action| !model.is_own(action) && model.actions[action].learns.is_empty() && facts.fires(action);
        let is_endless = context_composes_terms(model) && model.actions.ids().any(sends);
        Self {
            left,
            first_try: FIRST_STEPS + FIRST_STEPS_PER_ACTION * size,
            lookout: FIRST_STEPS / LOOKOUT_DIVISOR + LOOKOUT_STEPS_PER_ACTION * size,
            most_if_growing: left / GROWING_DIVISOR,
            left_for_endless: is_endless.then_some(left / ENDLESS_DIVISOR),
        }
    }

    /// The steps for following a plan or another question's run, which stop by themselves.
    pub fn for_runs(&self) -> u64 {
        self.left
    }

    /// The steps for an exploration: at most so many first tries, and a fair share among those that are waiting.
    pub fn share(&self, task: &Task, tries: u64, waiting: u64) -> u64 {
        let most = match (task.priority, self.left_for_endless) {
            (Priority::Lookout { is_warranted }, _) => {
                return (self.lookout * if is_warranted { WARRANTED_FACTOR } else { 1 }).min(self.left);
            }
            (Priority::Remark, Some(_)) => self.first_try / ENDLESS_REMARK_DIVISOR,
            (Priority::Remark, None) => self.first_try * tries.min(REMARK_TRIES),
            _ => self.first_try.saturating_mul(tries),
        };
        let left = self.left_for_endless.filter(|_| task.question.view == View::InContext).unwrap_or(self.left);
        // Too thin a share would settle nothing for anyone.
        (left / waiting.max(1)).max(self.first_try).min(most).min(left).min(self.left)
    }

    /// What is kept of a share if the states are known to have no end.
    pub fn if_growing(&self, share: u64) -> u64 {
        share.min(self.most_if_growing.max(self.first_try))
    }

    pub fn pay(&mut self, task: &Task, steps: u64) {
        self.left -= steps;
        if let (Some(left), View::InContext) = (&mut self.left_for_endless, task.question.view) {
            *left = left.saturating_sub(steps);
        }
    }
}
