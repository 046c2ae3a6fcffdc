//! The kinds of action of mobile ambients, which the system and the context share.

use mobilens_resolve::{CapabilityKind, ProcessId};

use crate::common::places::place_point;
use crate::draft::{Draft, DraftOperand, DraftPointId, Signature};

/// (identity, place, name)
pub(super) const HOST: Signature = Signature { name: "host", params: 3, binds: 0 };
/// (identity, place, name)
pub(super) const DISSOLVE: Signature = Signature { name: "dissolve", params: 3, binds: 0 };

/// (place, name)
pub(super) fn capability(kind: CapabilityKind) -> Signature {
    let name = match kind {
        CapabilityKind::In => "in",
        CapabilityKind::Out => "out",
        CapabilityKind::Open => "open",
    };
    Signature { name, params: 2, binds: 0 }
}

/// (place), then the name of the ambient that may enter or leave it. `open_` instead binds the place that takes over
/// from its own, so that its continuation starts there: a broadcast need only move threads older than its step.
pub(super) fn co_capability(kind: CapabilityKind) -> Signature {
    let (name, params, binds) = match kind {
        CapabilityKind::In => ("in_", 2, 0),
        CapabilityKind::Out => ("out_", 2, 0),
        CapabilityKind::Open => ("open_", 1, 1),
    };
    Signature { name, params, binds }
}

/// (identity, place), then the name if a co-capability must match it, and binds the new place.
pub(super) fn moves(needs_consent: bool) -> Signature {
    Signature { name: "move", params: 2 + u32::from(needs_consent), binds: 1 }
}

/// The thread of an ambient: the one `written`, or else one of the context's.
pub(super) fn ambient_point(
    needs_consent: bool,
    draft: &mut Draft,
    written: Option<ProcessId>,
    identity: DraftOperand,
    name: DraftOperand,
) -> DraftPointId {
    place_point(draft, written, identity, name, [HOST, moves(needs_consent), DISSOLVE])
}
