//! Terms, and what the context does with them.

use mobilens_execute::{Evidence, State};
use mobilens_model::View;
use mobilens_search::{Guide, Outcome, Question, explore};

use crate::{STEPS, meter, spi};

#[test]
fn terms_are_equal_by_shape() {
    spi("closed; c<(a, hash(b))> | c(x).[x = (a, hash(b))]@l tau; assert unreachable @l;").violated();
    spi("closed; c<(a, hash(b))> | c(x).[x = (a, hash(a))]@l tau; assert unreachable @l;").proved();
}

#[test]
fn else_is_taken_only_when_the_destructor_fails() {
    let with = |key| {
        spi(&format!("closed; c<senc(m, k)> | c(x).let y = sdec(x, {key}) in 0 else @l tau; assert unreachable @l;"))
    };
    with("k").proved();
    with("m").violated();
    spi("new k.c(x).let y = sdec(x, k) in 0 else @l tau; assert unreachable @l;").violated();
}

#[test]
fn a_term_is_no_channel() {
    spi("closed; c<hash(a)> | c(x).(x<> | x().@l tau); assert unreachable @l;").proved();
    spi("new s.(let x = hash(a) in x<s>); assert secret s;").proved();
}

#[test]
fn a_term_that_doubles_for_ever_ends_the_search() {
    let subject = spi("closed; c<a> | !c(x).c<(x, x)> | c(x).c<x>.[x = b]@l tau; assert unreachable @l;");
    assert_eq!(subject.outcomes()[1], Outcome::Unfinished);
}

#[test]
fn the_context_opens_what_it_has_the_key_for() {
    spi("new s, k.c<senc(s, k)>.c<pk(k)>.c<hash(k)>.c<aenc(s, pk(k))>; assert secret s;").proved();
    spi("new s, k.c<sign(s, k)>; assert secret s;").violated();
    spi("new s, k.c<sign(s, k)>; assert secret k;").proved();
    spi("new s, k.c<aenc((a, s), pk(k))>.c<k>; assert secret s;").violated();
}

#[test]
fn a_trace_keeps_the_steps_that_gave_the_key_and_no_other() {
    let text =
        "new s, j, k, n.(c<n> | c<senc(s, hash((j, k)))> | c<senc(j, k)> | c<senc(n, k)> | c<k>); assert secret s;";
    assert_eq!(spi(text).violated().events.len(), 3);
}

#[test]
fn the_context_builds_what_is_asked_for() {
    spi("new k.c<pk(k)>.c(x).let (y, z) = adec(x, k) in [z = hash(y)]@l tau; assert unreachable @l;").violated();
    spi("new k.c(x).let (y, z) = adec(x, k) in [z = hash(y)]@l tau; assert unreachable @l;").not_violated();
    spi("c(x).([x = (a, b)]@l tau | let (y, z) = x in @m tau); assert count(@l + @m) <= 1;").violated();
    spi("new s.c(key).c<aenc(s, key)>; assert secret s;").violated();
}

#[test]
fn it_has_one_thread_make_what_another_wants() {
    spi("new k.(c(x).c<senc(x, k)> | c(y).[y = senc((a, hash(b)), k)]@l tau); assert unreachable @l;").violated();
    spi("new d.(c(x).d<x> | d(y).[y = (a, hash(b))]@l tau); assert unreachable @l;").violated();
}

#[test]
fn suggested_messages_prove_nothing() {
    let subject = spi("new k.c(x).let y = sdec(x, k) in @l tau; assert unreachable @l;");
    assert_eq!(subject.outcomes()[1], Outcome::Unfinished);
}

#[test]
fn steps_are_left_only_if_more_would_not_help() {
    let steps_left = |text| {
        let (subject, mut meter) = (spi(text), meter(STEPS));
        let question = Question::new(subject.breach(), View::InContext);
        assert_eq!(
            explore(&subject.model, &Guide::blind(&subject.model), &question, &mut meter).outcome,
            Outcome::Unfinished
        );
        meter.left()
    };
    assert!(steps_left("new k.c(x).let y = sdec(x, k) in @l tau; assert unreachable @l;") > 0);
    assert_eq!(steps_left("new k.(!c(x).c<hash((x, k))> | c(x).[x = k]@l tau); assert unreachable @l;"), 0);
}

#[test]
fn few_messages_are_listed() {
    let model = spi("c(x).let (y, z) = x in [y = a][z = hash(b)]c<>").model;
    let steps = State::first(&model, View::InContext).steps(&model, &mut meter(STEPS)).unwrap();
    // One that passes, and one that does not.
    assert_eq!((steps.steps.len(), steps.is_complete), (2, false));
}

#[test]
fn an_end_needs_an_earlier_begin() {
    spi("closed; begin(a).c<> | c().end(a); assert agreement;").proved();
    spi("closed; begin(a).c<> | c().end(b); assert agreement;").violated();
    spi("closed; begin(a) | tau.end(a); assert agreement;").violated();
    spi("closed; begin(a).c<> | tau.c<> | c().end(a); assert agreement;").violated();
}

#[test]
fn an_injective_end_needs_a_begin_of_its_own() {
    let twice = "closed; begin(a).(end(a) | end(a));";
    spi(&format!("{twice} assert agreement;")).proved();
    let evidence = spi(&format!("{twice} assert injective agreement;")).violated().evidence;
    assert!(matches!(evidence, Evidence::Unmatched { begun: 1, ended: 1, .. }), "{evidence:?}");
    spi("closed; begin(a).c<> | begin(a).c<> | !c().end(a); assert injective agreement;").proved();
}
