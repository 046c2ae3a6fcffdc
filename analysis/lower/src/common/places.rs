//! The thread that stands for an ambient or a compartment.

use mobilens_model::Role;
use mobilens_resolve::ProcessId;

use crate::draft::{Draft, DraftAction, DraftOperand, DraftPointId, DraftRole, DraftSpawn, Signature};
use crate::sources::{ActionSource, AmbientStep, ContextAction, PointSource};

/// The thread of the place `written`, or else of one of the context's. `kinds` are those of being there, moving and
/// dissolving; each shows the identity, the parent and, if it has room for it, the name.
pub(crate) fn place_point(
    draft: &mut Draft,
    written: Option<ProcessId>,
    identity: DraftOperand,
    name: DraftOperand,
    kinds: [Signature; 3],
) -> DraftPointId {
    let point = draft.point(written.map_or(PointSource::Context, PointSource::Process), Role::Thread);
    let mut action = |share, kind: Signature| {
        let source = match written {
            Some(place) => ActionSource::Ambient(place, share),
            None => ActionSource::Context(ContextAction::Ambient(share)),
        };
        draft.action(
            source,
            kind,
            [identity, DraftOperand::Here, name].into_iter().take(kind.params as usize).collect(),
        )
    };
    let host = action(AmbientStep::Present, kinds[0]);
    let mut moves = action(AmbientStep::Move, kinds[1]);
    moves.spawns.push(DraftSpawn::new(point, Some(DraftOperand::Variable(moves.binds[0]))));
    let dissolves = action(AmbientStep::Dissolve, kinds[2]);

    draft.points[point].role = DraftRole::Ambient { identity, name };
    draft.points[point].actions = vec![DraftAction { stays: true, ..host }, moves, dissolves];
    point
}
