//! How far an explanation goes in telling copies apart.

use mobilens_db::Document;
use mobilens_resolve::{ProcessId, Term, UseId};

/// Telling copies apart takes a pass over the model for each origin or expansion, so it is not done for more.
pub(super) const MOST_FOLLOWED: usize = 8;

/// The first few names that an action uses, its subject first.
pub(super) fn names_in(document: &Document, action: ProcessId) -> impl Iterator<Item = UseId> {
    let sent = document.sent(action).iter().filter_map(|term| match term {
        Term::Name(name) => Some(*name),
        _ => None,
    });
    document.subject(action).into_iter().chain(document.target(action)).chain(sent).take(MOST_FOLLOWED)
}
