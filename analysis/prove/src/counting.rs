//! Occurrence counting (Feret 2005, chapter 9). It knows nets and nothing of models.
//!
//! The counts form a PetriNet [`net`], and the [`counter`] answers questions about it. "Possible" is always a safe
//! answer. "Impossible" is only ever given with a [`certificate`].

pub(crate) mod certificate;
pub(crate) mod counter;
pub(crate) mod equation;
mod guess;
pub(crate) mod marking;
pub(crate) mod matrix;
pub(crate) mod net;
pub(crate) mod supply;
mod tableau;
#[cfg(test)]
mod tests;
