//! What tells the names of one origin apart.

use std::cmp::Reverse;

/// The steps of a run are numbered from 1. A step keeps its number when others are left out of the run, and so all
/// that it makes keeps its identity.
pub type StepNumber = u32;

/// What the first threads have in place of the step that made them.
pub(crate) const START: StepNumber = 0;

/// Says which copy a name belongs to, by the step that started that copy.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Stamp(Maker);

/// The order of these decides in which order the context's choices are listed, and names are printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Maker {
    Root,
    /// One of the copies that one component of a step started.
    Copy {
        step: StepNumber,
        component: u16,
        nth: u32,
    },
    /// One of the names that the context made up for a step.
    Context {
        step: StepNumber,
        nth: Reverse<u32>,
    },
    /// One of the copies that an action will start when it fires. No state holds such a name.
    Pending(u32),
    /// In symbolic execution, a variable.
    Unknown(u32),
    /// In symbolic execution, a copy that a later step would start.
    Future(u32),
    /// In the key of a state, a copy numbered by its first occurrence.
    Canonical(u32),
}

impl Stamp {
    /// The copy of everything that is made outside all replications and recursions.
    pub const ROOT: Stamp = Stamp(Maker::Root);

    pub(crate) fn copy(step: StepNumber, component: usize, nth: usize) -> Self {
        Self(Maker::Copy { step, component: component as u16, nth: nth as u32 })
    }

    pub(crate) fn context_name(step: StepNumber, nth: usize) -> Self {
        Self(Maker::Context { step, nth: Reverse(nth as u32) })
    }

    pub(crate) fn pending(nth: usize) -> Self {
        Self(Maker::Pending(nth as u32))
    }

    pub(crate) fn unknown(nth: u32) -> Self {
        Self(Maker::Unknown(nth))
    }

    pub(crate) fn future(nth: u32) -> Self {
        Self(Maker::Future(nth))
    }

    pub(crate) fn canonical(nth: usize) -> Self {
        Self(Maker::Canonical(nth as u32))
    }

    pub fn is_made_by(self, number: StepNumber) -> bool {
        matches!(self.0, Maker::Copy { step, .. } | Maker::Context { step, .. } if step == number)
    }

    /// What it would be if the step numbered `from` were numbered `to`.
    pub(crate) fn with_step(mut self, from: StepNumber, to: StepNumber) -> Self {
        if let Maker::Copy { step, .. } | Maker::Context { step, .. } = &mut self.0
            && *step == from
        {
            *step = to;
        }
        self
    }

    /// Whether the copy starts only when the action fires through which the name was [read](crate::Thread::read).
    pub fn is_pending(self) -> bool {
        matches!(self.0, Maker::Pending(_))
    }

    pub(crate) fn is_unknown(self) -> bool {
        matches!(self.0, Maker::Unknown(_))
    }
}
