//! Loops that leave threads over, and loops that only seem to.

use mobilens_execute::Evidence;
use mobilens_model::View;
use mobilens_search::{Goal, Outcome};

use crate::{amb, pi};

#[test]
fn a_loop_has_a_prefix() {
    let trace = pi("new go.(tau.go<> | !go().(go<> | new c.@l c<>)); assert bounded @l;").violated();
    assert_eq!((trace.events.len(), trace.loop_start), (3, Some(2)));
    assert!(matches!(trace.evidence, Evidence::Threads(left) if left.len() == 1));
}

#[test]
fn a_loop_may_rename() {
    pi("A(x) := tau.new y.(@l x<y> | A(y)); new a.A(a); assert bounded @l;").violated();
    amb("closed; A := open go.(go[] | @l husk[] | A); go[] | A; assert bounded @l;").violated();
}

#[test]
fn a_turn_that_cannot_be_repeated_is_no_loop() {
    pi("new go, a, b, c.(go<a> | !go(x).[x = a](go<b> | @l c<>)); assert bounded @l;").proved();
    // The second turn has one name where the first had two.
    pi("new go, c.(!go(x, y).[x != y](go<x, x> | @l c<>) | s<> | !s().new a.go<a, c>); closed; assert bounded @l;")
        .proved();
}

#[test]
fn endless_runs_in_constant_space_are_exhausted() {
    pi("new go.(go<> | !go().new step.(@l step<> | step().go<>)); assert bounded @l;").proved();
}

#[test]
fn the_context_drives_a_loop() {
    let subject = pi("!request().new c.@l c<>; assert bounded @l;");
    subject.violated();
    assert!(matches!(subject.ask(subject.breach(), View::Alone), Outcome::RuledOut { .. }));
}

#[test]
fn a_harmless_loop_is_not_blamed_for_another() {
    let subject = pi("new go, c.(go<> | !go().go<> | !tau.c<>);");
    let [growth] = &subject.facts.growths[..] else { panic!() };
    let confirms = |cause, piles| matches!(subject.ask(Goal::Growth { cause, piles }, View::Alone), Outcome::Found(_));
    assert!(confirms(growth.cause, growth.piles.clone()));

    let model = &subject.model;
    let mut repeating = model.actions.ids().filter(|&action| model.is_own(action) && model.actions[action].repeats);
    assert!(!confirms(repeating.find(|&action| action != growth.cause).unwrap(), Vec::new()));
}
