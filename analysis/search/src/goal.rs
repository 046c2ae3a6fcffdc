//! What a search looks for.

use mobilens_execute::Thread;
use mobilens_model::{ActionId, Claim, Model, Numbering, OriginId, PointId, Renumber, Role};
use rustc_hash::FxHashSet;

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

    /// Whether it asks that the whole system halt.
    pub(crate) fn is_halt(&self) -> bool {
        matches!(self, Goal::Breach(Claim::DeadlockFree))
    }

    /// Whether it asks that some threads be stuck, whatever the others do.
    pub(crate) fn is_about_stuck_threads(&self) -> bool {
        matches!(self, Goal::Deadlock | Goal::Breach(Claim::Progress(_)))
    }

    /// Whether it asks that steps be impossible. Unlike any other goal, it can be spoilt by one more thread.
    pub fn is_blockage(&self) -> bool {
        self.is_halt() || self.is_about_stuck_threads()
    }

    /// Tells the threads of which one must be stuck for the goal to be met.
    pub(crate) fn suspects<'a>(&self, model: &'a Model) -> impl Fn(&Thread) -> bool + use<'a> {
        let actions: FxHashSet<ActionId> = self.suspect_actions(model).into_iter().collect();
        move |thread| thread.offers(model).any(|action| actions.contains(&action))
    }

    pub(crate) fn suspect_actions(&self, model: &Model) -> Vec<ActionId> {
        let points = model.points.iter().filter(|&(id, point)| !point.is_idle && can_give(model, id));
        match self {
            Goal::Breach(Claim::Progress(actions)) => actions.clone(),
            Goal::Deadlock => points.flat_map(|(_, point)| &point.actions).copied().collect(),
            _ => Vec::new(),
        }
    }

    pub(crate) fn is_leak(&self) -> bool {
        matches!(self, Goal::Breach(Claim::Secret(_)))
    }
}

/// Whether anything follows on an action of this point. If not, its threads are tokens or messages.
pub(crate) fn goes_on(model: &Model, point: PointId) -> bool {
    model.points[point].actions.iter().any(|&action| !model.actions[action].spawns.is_empty())
}

/// Whether a thread of this point can hold up another by waiting. An ambient or a path is only ever acted upon.
pub(crate) fn can_give(model: &Model, id: PointId) -> bool {
    let point = &model.points[id];
    matches!(point.role, Role::Thread | Role::Replication | Role::Transient) && !point.of_context && goes_on(model, id)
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
