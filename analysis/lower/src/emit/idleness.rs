//! Where a thread may rest for ever with nothing amiss.

use mobilens_model::{Role, Table};
use mobilens_resolve::deep;

use crate::draft::{Draft, DraftPointId, DraftRole, Patience};
use crate::sources::PointSource;

pub(super) struct Idleness<'a> {
    draft: &'a Draft,
    /// Whether spawning a point starts no thread, for those that have been asked about.
    is_nothing: Table<DraftPointId, Option<bool>>,
}

impl<'a> Idleness<'a> {
    pub fn new(draft: &'a Draft) -> Self {
        Idleness { draft, is_nothing: draft.points.map(|_| None) }
    }

    pub fn is_idle(&mut self, id: DraftPointId) -> bool {
        let point = &self.draft.points[id];
        point.role != DraftRole::Plain(Role::Thread)
            || point.source == PointSource::Context
            || point.actions.iter().any(|action| action.patience == Patience::Endless)
            || self.has_nothing_after(id)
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
