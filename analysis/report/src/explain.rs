//! What is known of names, actions and ambients, and why. Hovers, verdicts and the fact sheet share it.

mod bounds;
mod contents;
mod invariants;
mod origins;
mod proofs;
mod provenance;

use mobilens_db::Document;
use mobilens_resolve::{ProcessId, Term, UseId};

pub use bounds::{Bound, bound};
pub use contents::{Holdings, Place, Resident, holdings};
pub use invariants::Wording;
pub use origins::{Origin, origins_at_binder, origins_at_use};
pub use proofs::why;
pub use provenance::{caveat, describe};

/// Telling copies apart takes a pass over the model for each origin or expansion, so it is not done for more.
const MOST_FOLLOWED: usize = 8;

/// The first few names that an action uses, its subject first.
fn names_in(document: &Document, action: ProcessId) -> impl Iterator<Item = UseId> {
    let sent = document.sent(action).iter().filter_map(|term| match term {
        Term::Name(name) => Some(*name),
        _ => None,
    });
    document.subject(action).into_iter().chain(document.target(action)).chain(sent).take(MOST_FOLLOWED)
}
