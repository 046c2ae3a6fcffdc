//! From syntax trees to scopes, models and source maps.
//!
//! [`resolve`] turns any tree, broken or not, into a [`Program`] without positions or spellings, the [`Source`] tables
//! that hold those, and the [`Finding`]s that need no analysis. [`lower`] turns a program into [`System`]s: a model
//! each, and a [`SourceMap`] between its ids and the program's.

mod build;
mod calculus;
mod finding;
mod map;
mod outline;
mod program;
mod resolve;
mod source;

use mobilens_model::Model;

pub use build::lower;
pub use finding::{AssertionFault, DuplicateKind, Finding, Outside};
pub use map::{ActionSource, AmbientStep, Cause, ContextAction, OriginSource, PathStep, PointSource, SourceMap, Value};
pub use program::{
    AssertionId, Awaited, Binder, BinderId, BinderKind, CapabilityKind, Compound, CompoundId, Definition, DefinitionId,
    Destructor, Direction, EventKind, Function, Label, LabelId, Owner, PairedKind, Prefix, Process, ProcessId, Program,
    Property, Root, Term, Use, UseId,
};
pub use resolve::{resolve, resolve_with_imports};
pub use source::{Element, Source};

/// A file with its names resolved.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Resolved {
    pub program: Program,
    pub source: Source,
    /// In the order of the text.
    pub findings: Vec<Finding>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Options {
    /// Leaves the context out, as `closed;` does.
    pub closed: bool,
    /// In place of the usual budget for expanding definitions, so that tests can make it run out.
    pub budget: Option<usize>,
}

/// One of [`Program::roots`], lowered.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct System {
    pub root: Root,
    pub model: Model,
    pub map: SourceMap,
    /// Whether the budget for expanding definitions ran out, so that some calls share one instance, or some actions are
    /// [approximate](mobilens_model::Action::is_approximate).
    pub over_budget: bool,
}

/// Makes room on the stack for one more level of a recursion as deep as the text is nested.
fn deep<T>(recurse: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 * 1024, 2 * 1024 * 1024, recurse)
}
