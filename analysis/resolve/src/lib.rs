//! From syntax trees to programs with scopes.
//!
//! [`resolve`] turns any tree, broken or not, into a [`Program`] without positions or spellings, the [`Source`] tables
//! that hold those, and the [`Finding`]s that need no analysis.

mod finding;
mod outline;
mod program;
mod resolver;
mod source;
mod stack;

pub use finding::{AssertionFault, DuplicateKind, Finding, Outside};
pub use outline::{Outline, Serving, Sharing};
pub use program::{
    AssertionId, Awaited, Binder, BinderId, BinderKind, CapabilityKind, Compound, CompoundId, Definition, DefinitionId,
    Destructor, Direction, EventKind, Function, Label, LabelId, Owner, PairedKind, Prefix, Process, ProcessId, Program,
    Property, Root, Term, Use, UseId,
};
pub use resolver::{resolve, resolve_with_imports};
pub use source::{Element, Source};
pub use stack::deep;

/// A file with its names resolved.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Resolved {
    pub program: Program,
    pub source: Source,
    /// In the order of the text.
    pub findings: Vec<Finding>,
}
