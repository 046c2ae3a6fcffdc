//! The traces of a part of a model, as runs of the whole.

use mobilens_model::{Numbering, Renumber, renumber_fields};

use crate::event::{Event, Played};
use crate::stamp::START;
use crate::step::Step;
use crate::thread::{Thread, ThreadId};
use crate::trace::{Evidence, Trace, Wait};
use crate::value::Value;

renumber_fields! {
    Event { components, picks, ambients; number, causes }
    Played { thread, action, params, bound, frame }
    Step { rule, components, vars, picks; number, penalty }
    Thread { id, point, slots; moved_by }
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

impl Renumber for ThreadId {
    fn renumber(&self, ids: &impl Numbering) -> Self {
        if self.step == START { ThreadId { nth: ids.first_thread(self.nth as usize) as u32, ..*self } } else { *self }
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
            Evidence::Stuck(waits) => Evidence::Stuck(waits.renumber(ids)),
        }
    }
}

impl Renumber for Wait {
    fn renumber(&self, ids: &impl Numbering) -> Self {
        let givers = self.givers.iter().map(|&(giver, action)| (giver, ids.action(action))).collect();
        Self { thread: self.thread.renumber(ids), action: ids.action(self.action), givers }
    }
}
