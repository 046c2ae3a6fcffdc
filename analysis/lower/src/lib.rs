//! From programs to models.
//!
//! [`lower`] turns a program into [`System`]s: a model each, and a [`SourceMap`] between its ids and the program's. It
//! makes three passes over a `draft` of the model:
//!
//! 1. `expand` expands definitions into points whose actions name variables, not slots. Each `calculus` expands its own
//!    forms, and then adds its rules and its context.
//! 2. `unfold` gives each choice and replication the first actions of its summands.
//! 3. `emit` keeps the variables that are live, and numbers them as slots.

mod calculus;
mod claims;
mod common;
mod constructors;
mod draft;
mod emit;
mod expand;
mod heads;
mod map;
mod multimap;
mod sources;
mod unfold;

use mobilens_model::Model;
use mobilens_resolve::{Outline, Program, Root};

use crate::expand::Expander;
pub use crate::map::{SourceMap, Value};
pub use crate::sources::{ActionSource, AmbientStep, Cause, ContextAction, OriginSource, PathStep, PointSource};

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

/// One system for each of [`Program::roots`].
pub fn lower(program: &Program, options: Options) -> Vec<System> {
    let outline = Outline::new(program, options.budget);
    let calculus = calculus::of(program);
    let mut expander = Expander::new(program, &outline, calculus);
    let mut unfolding_budget = unfold::Budget::new(&outline.sharing);

    let lower_root = |&root| {
        let mut draft = expander.system(root);
        calculus.complete(&mut draft, !(program.closed || options.closed));
        unfold::unfold(&mut draft, &mut unfolding_budget);
        let over_budget = draft.over_budget;
        let (mut model, mut map, probes) = emit::emit(draft);
        claims::add(program, &probes, &mut model, &mut map);
        debug_assert_eq!(model.validate(), Ok(()));
        System { root, model, map, over_budget }
    };
    program.roots.iter().map(lower_root).collect()
}
