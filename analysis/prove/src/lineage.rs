//! Where a name comes from: the markers of Feret 2005, 2.2 and 4.5, abstracted as in 8.2.5.3 and 8.3.
//!
//! `markers` defines them. `descent` finds the `language` of the markers that a name can have, and `distances` finds the
//! `gaps` between two. Both are read off a finished solution, so they refine no verdict and cost no proof anything.

pub(crate) mod descent;
pub(crate) mod distances;
mod gaps;
pub(crate) mod language;
mod markers;
