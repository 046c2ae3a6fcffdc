//! What a trace holds.

use crate::{STEPS, meter, pi};

#[test]
fn only_causes_are_kept_with_their_order() {
    let text = "new a, b, c.(tau.tau | tau.a<> | tau.b<> | c<> | c() | a().b().@l tau); assert unreachable @l;";
    let trace = pi(text).violated();
    let mut causes: Vec<usize> = trace.events.iter().map(|event| event.causes.len()).collect();
    causes.sort_unstable();
    assert_eq!(causes, [0, 0, 1, 2]);
}

#[test]
fn tests_and_calls_are_no_events() {
    let subject = pi("A(x) := [x = x]tau.(@l x<> | A(x)); new a.A(a); assert count(@l) <= 1;");
    let trace = subject.violated();
    assert_eq!(trace.events.iter().map(|event| &event.causes[..]).collect::<Vec<_>>(), [&[][..], &[0]]);
    let states = trace.states(&subject.model, &mut meter(STEPS)).unwrap();
    assert_eq!(states.iter().map(|state| state.threads().count()).collect::<Vec<_>>(), [2, 3, 4]);
}

#[test]
fn a_deadlock_keeps_the_whole_run() {
    assert_eq!(pi("new c.(tau.tau | c<>); assert deadlock_free;").violated().events.len(), 2);
}

#[test]
fn a_run_without_the_context_is_preferred() {
    let subject = pi("tau.tau.c<> | c().@l tau; assert unreachable @l;");
    let trace = subject.violated();
    assert!(trace.events.iter().flat_map(|event| &event.components).all(|it| subject.model.is_own(it.action)));
}
