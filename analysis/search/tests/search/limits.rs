//! Past a cap there may be no answer, but there is no wrong one.

use mobilens_execute::State;
use mobilens_lower::{Options, lower};
use mobilens_model::View;
use mobilens_resolve::resolve;
use mobilens_syntax::{Calculus, parse};

use crate::{meter, pi};

#[test]
fn no_race_is_shown_at_an_input_that_may_be_a_server() {
    let ring: String = (0..600).map(|nth| format!("S{nth} := c(x).S{};", (nth + 1) % 600)).collect();
    let with = |rest: &str| pi(&format!("closed; private c, d; {ring} S0 | c<a> | c<b>.{rest};"));
    with("0; assert race_free c").not_violated();
    with("(d<a> | d<b> | d(y)); assert race_free d").violated();
    with("0; assert deadlock_free").violated();
}

#[test]
fn no_step_has_more_parts_than_markers_can_tell_apart() {
    let pattern: String = (1..4096).map(|nth| format!("a{nth}<> | ")).collect();
    let text = format!("closed; def b<x> | {pattern} c<y> |> done<x, y> in (!new m.b<m> | !new n.c<n>)");
    let program = resolve(&parse(&text, Calculus::Join), Calculus::Join).program;
    let model = lower(&program, Options::default()).remove(0).model;
    assert!(State::first(&model, View::Alone).steps(&model, &mut meter(u64::MAX)).is_err());
}
