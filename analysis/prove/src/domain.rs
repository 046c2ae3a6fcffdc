//! The abstract domains. All obey the laws in `laws.rs`.

mod equalities;
mod interval;
#[cfg(test)]
mod laws;
mod set;

pub(crate) use equalities::{ColumnId, Effect, Equalities, RowId};
pub(crate) use interval::Interval;
pub(crate) use set::Set;

/// A join-semilattice. A greater element allows more.
pub(crate) trait Lattice: Clone {
    fn bottom() -> Self;

    fn is_below(&self, other: &Self) -> bool;

    /// Grows into the least element above both, and tells whether that changed it.
    fn join(&mut self, other: &Self) -> bool;
}
