//! The thread through which the context acts.

use mobilens_model::{OriginKind, Role};

use crate::draft::{Draft, DraftAction, DraftPointId, DraftSpawn};
use crate::sources::{OriginSource, PointSource};

/// The one replication that all of the context's doings start from.
#[derive(Clone, Copy)]
pub(crate) struct Agent(pub DraftPointId);

impl Agent {
    pub fn start(draft: &mut Draft) -> Agent {
        let names = draft.site(OriginKind::Context, OriginSource::ContextName);
        let point = draft.point(PointSource::Context, Role::Replication);
        draft.context = Some((names, vec![DraftSpawn::new(point, draft.top_level)]));
        Agent(point)
    }

    pub fn offer(self, draft: &mut Draft, action: DraftAction) {
        draft.offer(self.0, DraftAction { stays: true, repeats: true, ..action });
    }
}
