//! From syntax trees to programs with scopes.
//!
//! [`resolve`] turns any tree, broken or not, into a [`Program`] without positions or spellings, the [`Source`] tables
//! that hold those, and the [`Finding`]s that need no analysis.
//!
//! A large file need not be resolved as a whole. The [`Interface`] of each of its pieces tells which belong together,
//! and a [`Grouping`] deals those out to units that share nothing.

mod finding;
mod outline;
mod program;
mod resolver;
mod source;
mod stack;
mod units;

pub use finding::{AssertionFault, DuplicateKind, Finding, LabelFault, Outside};
pub use outline::{Outline, Serving, Sharing};
pub use program::{
    AssertionId, Awaited, Binder, BinderId, BinderKind, CapabilityKind, Compound, CompoundId, Definition, DefinitionId,
    Destructor, Direction, EventKind, Expression, ExpressionId, Function, Label, LabelId, Owner, PairedKind, Pattern,
    PatternId, Prefix, Process, ProcessId, Program, Property, Root, Term, Use, UseId,
};
pub use resolver::interface::{Interface, Word};
pub use resolver::{Resolved, resolve, resolve_with_imports};
pub use source::{Element, Source};
pub use stack::deep;
pub use units::{Grouping, Unit};
