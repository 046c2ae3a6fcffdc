//! What a search looks for.

use mobilens_model::{ActionId, Claim, Numbering, OriginId, PointId, Renumber};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Goal {
    /// A run that breaks the claim. A leak is a breach of [`Claim::Secret`].
    Breach(Claim),
    /// A race over a thread with this [`Action::contest`](mobilens_model::Action), on a subject of this origin. If it
    /// `is_mixed`, its sides are at different outputs of the text.
    Race { contest: ActionId, subject: OriginId, is_mixed: bool },
    /// A loop through `cause` that leaves threads over, at `piles` or among those that descend from `cause`. If it
    /// is ruled out, nothing at all piles up.
    Growth { cause: ActionId, piles: Vec<PointId> },
    /// A run that leaves two or more threads that can never act again, each waiting for an action that lies ahead of
    /// one of the others. Not all of them are idle. It is never ruled out.
    Deadlock,
}

impl Goal {
    /// Whether it shows in a loop, and in no single state.
    pub(crate) fn is_growth(&self) -> bool {
        matches!(self, Goal::Growth { .. } | Goal::Breach(Claim::Bounded(_)))
    }

    pub(crate) fn is_deadlock(&self) -> bool {
        matches!(self, Goal::Breach(Claim::DeadlockFree))
    }

    pub(crate) fn is_leak(&self) -> bool {
        matches!(self, Goal::Breach(Claim::Secret(_)))
    }
}

impl Renumber for Goal {
    fn renumber(&self, ids: &impl Numbering) -> Self {
        match self {
            Goal::Breach(claim) => Goal::Breach(claim.renumber(ids)),
            Goal::Race { contest, subject, is_mixed } => {
                Goal::Race { contest: contest.renumber(ids), subject: subject.renumber(ids), is_mixed: *is_mixed }
            }
            Goal::Growth { cause, piles } => Goal::Growth { cause: cause.renumber(ids), piles: piles.renumber(ids) },
            Goal::Deadlock => Goal::Deadlock,
        }
    }
}
