//! From a program to models, in three passes over a [`Draft`](draft::Draft).
//!
//! 1. [`expand`] expands definitions into nodes whose steps name variables, not slots.
//! 2. [`unfold`] gives each choice and replication the first steps of its summands.
//! 3. [`emit`] keeps the variables that are [`live`], and numbers them as slots.

mod claims;
pub(crate) mod draft;
mod emit;
pub(crate) mod expand;
mod frame;
mod live;
mod meeting;
pub(crate) mod terms;
mod unfold;

use mobilens_resolve::{Outline, Program};

use self::expand::Expander;
use crate::{Options, System, calculus};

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
