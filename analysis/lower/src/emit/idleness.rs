//! Where a thread may rest for ever with nothing amiss.

use mobilens_model::{Role, Table};
use mobilens_resolve::deep;

use crate::draft::{Draft, DraftPointId, DraftRole, Patience};
use crate::sources::PointSource;

pub(super) struct Idleness<'a> {
    draft: &'a Draft,
    /// Whether spawning a point starts no thread, for those that have been asked about.
    is_nothing: Table<DraftPointId, Option<bool>>,
    rests: Table<DraftPointId, Option<bool>>,
}

impl<'a> Idleness<'a> {
    pub fn new(draft: &'a Draft) -> Self {
        Idleness { draft, is_nothing: draft.points.map(|_| None), rests: draft.points.map(|_| None) }
    }

    pub fn is_idle(&mut self, id: DraftPointId) -> bool {
        let point = &self.draft.points[id];
        point.role != DraftRole::Plain(Role::Thread)
            || point.source == PointSource::Context
            || self.rests(id)
            || self.has_nothing_after(id)
    }

    /// Whether it offers an input at the head of a recursive definition, or would if the budget had let it unfold.
    fn rests(&mut self, id: DraftPointId) -> bool {
        if let Some(known) = self.rests[id] {
            return known;
        }
        self.rests[id] = Some(false);
        let point = &self.draft.points[id];
        let rests = point.actions.iter().any(|action| {
            let is_passed = action.is_approximate || point.role == DraftRole::Plain(Role::Transient);
            action.patience == Patience::Endless
                || is_passed && action.spawns.iter().any(|spawn| deep(|| self.rests(spawn.point)))
        });
        *self.rests[id].insert(rests)
    }

    fn has_nothing_after(&mut self, point: DraftPointId) -> bool {
        let mut spawns = self.draft.points[point].actions.iter().flat_map(|action| &action.spawns);
        spawns.all(|spawn| self.is_nothing(spawn.point))
    }

    /// Tests and calls count for what they lead to, so that `a().[x = y]0` is `a()`.
    fn is_nothing(&mut self, point: DraftPointId) -> bool {
        match (self.draft.points[point].role, self.is_nothing[point]) {
            (_, Some(known)) => known,
            (DraftRole::Plain(Role::Data | Role::Record), _) => true,
            (DraftRole::Plain(Role::Transient), _) => {
                self.is_nothing[point] = Some(false);
                let is_nothing = deep(|| self.has_nothing_after(point));
                *self.is_nothing[point].insert(is_nothing)
            }
            _ => self.draft.points[point].actions.is_empty(),
        }
    }
}
