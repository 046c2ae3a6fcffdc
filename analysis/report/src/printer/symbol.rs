//! Threads whose values may be placeholders for what is yet to be received or made.

use std::rc::Rc;

use mobilens_execute::{Stamp, Value};
use mobilens_model::{Operand, OriginId, PointId};

/// A value, or a placeholder for one.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Symbol {
    Real(Value),
    /// What an action will receive. No other placeholder has its number.
    Received(usize),
    /// What a copy will make: `copy` numbers the action that starts it, and `marker` its place among those it starts.
    Made {
        origin: OriginId,
        copy: usize,
        marker: usize,
    },
    /// What an action will build.
    Term(OriginId, Rc<[Symbol]>),
}

#[derive(Clone)]
pub(crate) struct Thread {
    pub point: PointId,
    pub slots: Vec<Symbol>,
}

/// What comes of taking an action with placeholders.
pub(crate) struct Successor {
    pub frame: Vec<Symbol>,
    pub started: Vec<Thread>,
    /// The number that stands for the copies which the action starts.
    pub copy: usize,
}

pub(crate) fn read(operand: Operand, frame: &[Symbol]) -> Symbol {
    match operand {
        Operand::Slot(slot) => frame[slot as usize].clone(),
        Operand::Const(origin) => Symbol::Real(Value::name(origin, Stamp::ROOT)),
        Operand::Made { origin, copy } => match frame[copy as usize] {
            Symbol::Real(ref marker) => Symbol::Real(Value::name(origin, marker.copy)),
            Symbol::Made { copy, marker, .. } => Symbol::Made { origin, copy, marker },
            Symbol::Received(copy) => Symbol::Made { origin, copy, marker: 0 },
            Symbol::Term(..) => unreachable!("a marker is no term"),
        },
        // Only the context's own agent chooses, and it is not printed.
        Operand::Known => Symbol::Received(usize::MAX),
    }
}
