//! The thread that stands for an ambient or a compartment.

use mobilens_model::Role;
use mobilens_resolve::ProcessId;

use crate::build::draft::{Atom, Draft, Launch, NodeId, NodeRole, Signature, Step};
use crate::{ActionSource, AmbientStep, ContextAction, PointSource};

/// The thread of the place `written`, or else of one of the context's. `kinds` are those of being there, moving and
/// dissolving; each shows the identity, the parent and, if it has room for it, the name.
pub(super) fn place_node(
    draft: &mut Draft,
    written: Option<ProcessId>,
    identity: Atom,
    name: Atom,
    kinds: [Signature; 3],
) -> NodeId {
    let node = draft.node(written.map_or(PointSource::Context, PointSource::Process), Role::Thread);
    let mut step = |step, kind: Signature| {
        let source = match written {
            Some(place) => ActionSource::Ambient(place, step),
            None => ActionSource::Context(ContextAction::Ambient(step)),
        };
        draft.step(source, kind, [identity, Atom::Here, name].into_iter().take(kind.params as usize).collect())
    };
    let host = step(AmbientStep::Present, kinds[0]);
    let mut moves = step(AmbientStep::Move, kinds[1]);
    moves.launches.push(Launch::new(node, Some(Atom::Variable(moves.binds[0]))));
    let dissolves = step(AmbientStep::Dissolve, kinds[2]);

    draft.nodes[node].role = NodeRole::Ambient { identity, name };
    draft.nodes[node].steps = vec![Step { stays: true, ..host }, moves, dissolves];
    node
}
