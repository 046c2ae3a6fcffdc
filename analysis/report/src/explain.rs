//! What is known of names, actions and ambients, and why. Hovers, verdicts and the fact sheet share it.

mod bounds;
mod contents;
mod copies;
mod invariants;
mod kinship;
mod lineage;
mod origins;
mod partners;
mod progress;
mod proofs;
mod provenance;

pub use bounds::{Bound, bound};
pub use contents::{AmbientContents, Place, Resident, ambient_contents};
pub use invariants::InvariantWriter;
pub use kinship::{Distance, Kinship};
pub use lineage::lineage;
pub use origins::{Origin, origins_at_binder, origins_at_use};
pub use partners::{Partners, partners};
pub(crate) use proofs::why;
pub use provenance::{caveat, describe_provenance};
