//! A run as the prover foresees it. The search has to carry it out before anyone believes it.

use crate::ids::{ActionId, ConstructorId, OriginId};
use crate::renumber::{Numbering, Renumber};
use crate::renumber_fields;

/// Firings of the system's own actions that would together break a claim.
///
/// They come in no reliable order: each can happen once its thread exists and, if it needs a partner, another firing or
/// the context can be that. The model may have no such run, since the prover lets a thread act more than once.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Plan {
    pub firings: Vec<PlannedFiring>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct PlannedFiring {
    pub action: ActionId,
    /// The slots of its thread.
    pub slots: Vec<PlannedValue>,
    /// The markers of the copies that it starts, one for each of [`Action::fresh`](crate::Action::fresh).
    pub fresh: Vec<PlannedValue>,
    /// The values that it receives.
    pub bound: Vec<PlannedValue>,
}

/// A value whose copies are numbered by the plan. Equal numbers stand for one copy.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum PlannedValue {
    /// The one value of an origin that has no site.
    Const(OriginId),
    /// What a copy makes of this origin. If the origin is a site, that is the copy's marker.
    Made {
        origin: OriginId,
        copy: u32,
    },
    /// Anything that the context knows will do, such as a new name of its own.
    Chosen(u32),
    Term(ConstructorId, Vec<PlannedValue>),
}

renumber_fields! {
    Plan { firings }
    PlannedFiring { action, slots, fresh, bound }
}

impl Renumber for PlannedValue {
    fn renumber(&self, ids: &impl Numbering) -> Self {
        match self {
            PlannedValue::Const(origin) => PlannedValue::Const(ids.origin(*origin)),
            PlannedValue::Made { origin, copy } => PlannedValue::Made { origin: ids.origin(*origin), copy: *copy },
            PlannedValue::Chosen(_) => self.clone(),
            PlannedValue::Term(constructor, args) => {
                PlannedValue::Term(ids.constructor(*constructor), args.renumber(ids))
            }
        }
    }
}
