//! From programs to models.
//!
//! [`lower`] turns a program into [`System`]s: a model each, and a [`SourceMap`] between its ids and the program's.

mod build;
mod calculus;
mod map;

use mobilens_model::Model;
use mobilens_resolve::Root;

pub use build::lower;
pub use map::{ActionSource, AmbientStep, Cause, ContextAction, OriginSource, PathStep, PointSource, SourceMap, Value};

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
