//! Which findings each view of a model is asked for.

use mobilens_model::{Model, OriginId, OriginKind};
use rustc_hash::FxHashSet;

pub(crate) enum Wanted {
    /// All findings, since the system does in context what it does alone.
    Everything,
    /// Claims, leaks, and what happens on restricted channels.
    InContext,
    /// Growth, and what happens on any subject but these.
    Alone { hidden: FxHashSet<OriginId> },
}

/// The subjects whose races and mismatches count in context, as long as they do not leak. Where threads have places
/// there are none, as the context could stir those up from outside.
pub(crate) fn can_hide(model: &Model) -> impl Fn(OriginId) -> bool {
    let has_places = model.has_places();
    move |subject| !has_places && model.origins[subject].kind == OriginKind::Private
}
