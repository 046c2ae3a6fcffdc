//! Questions for a part of a model, and its traces as runs of the whole.

use mobilens_model::{Numbering, Renumber, renumber_fields};

use crate::state::{LEARNT, Stamp, Step, Thread};
use crate::{Event, Evidence, Goal, Played, Question, Trace, Value};

renumber_fields! {
    Event { components, picks, ambients; causes }
    Played { action, params, bound }
    Question { goal, toward, candidate_run; view, reduced }
    Step { rule, components, vars, picks; number, oddness }
    Trace { events, evidence, steps; view, loop_start }
}

impl Renumber for Value {
    fn renumber(&self, ids: &impl Numbering) -> Self {
        match self.is_term() {
            true => Value::term(ids.origin(self.origin), self.args().iter().map(|arg| arg.renumber(ids))),
            false => Value::name(ids.origin(self.origin), self.copy),
        }
    }
}

/// As the id of a thread. The copy of a value keeps its stamp.
impl Renumber for Stamp {
    fn renumber(&self, ids: &impl Numbering) -> Self {
        if self.step == 0 { Stamp { step: 0, index: ids.first_thread(self.index as usize) as u32 } } else { *self }
    }
}

impl Renumber for Thread {
    fn renumber(&self, ids: &impl Numbering) -> Self {
        let (id, point) =
            if self.point == LEARNT { (self.id, LEARNT) } else { (self.id.renumber(ids), ids.point(self.point)) };
        Thread {
            id,
            point,
            slots: self.slots.renumber(ids),
            moved_by: self.moved_by.clone(),
            grounds: self.grounds.clone(),
        }
    }
}

impl Renumber for Goal {
    fn renumber(&self, ids: &impl Numbering) -> Self {
        match self {
            Goal::Breach(claim) => Goal::Breach(claim.renumber(ids)),
            Goal::Race { contest, subject } => {
                Goal::Race { contest: contest.renumber(ids), subject: subject.renumber(ids) }
            }
            Goal::Growth { cause, piles } => Goal::Growth { cause: cause.renumber(ids), piles: piles.renumber(ids) },
        }
    }
}

impl Renumber for Evidence {
    fn renumber(&self, ids: &impl Numbering) -> Self {
        match self {
            Evidence::Learnt(value) => Evidence::Learnt(value.renumber(ids)),
            Evidence::Threads(threads) => Evidence::Threads(threads.renumber(ids)),
            Evidence::Values(actions, values) => Evidence::Values(actions.renumber(ids), values.renumber(ids)),
            &Evidence::Unmatched { end, ref value, begun, ended } => {
                Evidence::Unmatched { end: end.renumber(ids), value: value.renumber(ids), begun, ended }
            }
            Evidence::Race(steps) => Evidence::Race(Box::new(steps.renumber(ids))),
        }
    }
}
