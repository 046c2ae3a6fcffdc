//! Each kind of claim, broken and kept, and what the reductions must not hide.

use mobilens_model::View;
use mobilens_search::{Goal, Guide, Outcome, Question, search};

use crate::{amb, meter, pi};

#[test]
fn counts() {
    let workers = "new s.(s<> | s<> | !s().@w tau.s<>);";
    pi(&format!("{workers} assert count(@w) <= 1;")).violated();
    pi(&format!("{workers} assert count(@w) <= 2;")).proved();
    pi("closed; @a x<> + @b y<>; assert count(@a + @b) <= 1;").proved();
}

#[test]
fn counts_per_value() {
    let cells = "closed; go<> | go<> | !go().new c.";
    pi(&format!("{cells}@w c<>; assert count(@w) <= 1 per c;")).proved();
    pi(&format!("{cells}(@w c<> | @w c<>); assert count(@w) <= 1 per c;")).violated();
    pi("closed; !new c.@w c<> | !new c.@w c<>; assert count(@w) <= 1 per c;").proved();
}

#[test]
fn origins_and_copies() {
    pi("new a, b, c.(c<a> | c<b> | c(x).@l x<>); assert origin(@l, x) in {a};").violated();
    let pairs = "closed; go<> | go<> | !go().new a, b.";
    pi(&format!("{pairs}c<a, b> | c(x, y).@l tau; assert same_copy(@l, x, y);")).proved();
    pi(&format!("{pairs}(c<a> | d<b>) | c(x).d(y).@l tau; assert same_copy(@l, x, y);")).violated();
}

#[test]
fn races() {
    pi("new c, a, b.(c<a> | c<b> | c(x)); assert race_free c;").violated();
    pi("new c, a.(c<a> | c<a> | c(x)); assert race_free c;").proved();
    pi("new c, a, b.((c<a> + c<b>) | c(x)); assert race_free c;").proved();
    pi("new c, a, b.(c<a> | c<b> | !c(x)); assert race_free c;").proved();
    amb("new n, a, b.n[<a> | <b> | (x)]; assert race_free n;").violated();
    amb("new n, a.(n[in a] | a[] | a[]); assert race_free n;").proved();
}

#[test]
fn nesting() {
    amb("new a, b, c.(a[in b] | b[in c] | c[]); assert never a inside c;").violated();
    amb("new a, b, c.(b[a[out b.d[out a]]] | open d.c[]); assert never a inside c;").not_violated();
    amb("new a, b, c.(a[in b | in c] | b[] | c[]); assert never b inside c;").proved();
}

#[test]
fn deadlocks() {
    pi("new a, b.(a<> | b<> | a().b().(a<> | b<>) | b().a().(a<> | b<>)); assert deadlock_free;").violated();
    pi("new a.(a<> | !a().a<>); assert deadlock_free;").proved();
    amb("new a.(a[] | !open b); assert deadlock_free;").not_violated();
}

#[test]
fn independent_steps_do_not_hide_a_count() {
    pi("tau.@a tau | tau.@b tau; assert count(@a + @b) <= 1;").violated();
}

#[test]
fn a_cycle_does_not_starve_other_steps() {
    pi("A := tau.A; new c.(A | c<> | c() | c().@l tau); assert unreachable @l;").violated();
}

#[test]
fn a_step_waits_for_a_rival_that_is_yet_to_start() {
    pi("new c, d.(c<> | c().d<> | tau.tau.c().@l tau | d().@l tau.0); assert count(@l) <= 0;").violated();
    pi("new c, a, b.(c<a> | tau.tau.c<b> | c(x).@l x<>); assert origin(@l, x) in {a};").violated();
}

#[test]
fn independent_steps_are_not_interleaved() {
    let text = format!("new c.({}); assert deadlock_free;", ["new d.(d<>.tau | d().tau)"; 12].join(" | "));
    assert!(pi(&text).proved() < 50);
}

#[test]
fn what_cannot_matter_is_left_out() {
    pi("new c.(!tau.new d.d<> | c<> | c().c().@l tau); assert unreachable @l;").proved();
}

#[test]
fn the_end_of_a_path_is_not_put_off() {
    // The first `x.P` is over by the time that the second starts.
    let text = "closed; <open a> | (x).@l x.0 | a[b[]] | open b.(<in c> | (y).@l y.0); assert count(@l) <= 1;";
    amb(text).proved();
}

#[test]
fn a_path_outlives_the_copy_that_made_it() {
    amb("closed; go[] | !open go.<open a> | (x).tau.tau.x.@l tau | a[]; assert unreachable @l;").violated();
}

#[test]
fn running_out_of_steps_proves_nothing() {
    let subject = pi("new c.(c<> | c().c().@l tau); assert unreachable @l;");
    let question = Question::new(subject.breach(), View::Alone);
    assert_eq!(search(&subject.model, &Guide::blind(&subject.model), &question, &mut meter(10)), Outcome::Unfinished);
}

#[test]
fn a_warning_of_a_race_is_confirmed() {
    let subject = amb("new host, guest.host[open guest | guest[out host]];");
    let race = subject.facts.races[0];
    let contest = subject.model.actions[race.contested[0]].contest.unwrap();
    assert!(matches!(
        subject.ask(Goal::Race { contest, subject: race.subject, is_mixed: false }, race.view),
        Outcome::Found(_)
    ));
}

#[test]
fn threads_kept_apart() {
    let users = "!s().@a tau.s<> | !s().@b tau.s<>); assert never @a with @b;";
    pi(&format!("new s.(s<> | {users}")).proved();
    pi(&format!("new s.(s<> | s<> | {users}")).violated();
    pi("closed; @a x<> + @b y<>; assert never @a with @b;").proved();
    pi("closed; @a x<> | tau; assert never @a with @a;").proved();
    pi("closed; P := @a x<>; P | tau.P; assert never @a with @a;").violated();
}

#[test]
fn threads_kept_apart_per_value() {
    let cells = "closed; go<> | go<> | !go().new c.";
    pi(&format!("{cells}(@a c<> (+) @b c<>); assert never @a with @b per c;")).proved();
    pi(&format!("{cells}(@a c<> | tau.@b c<>); assert never @a with @b per c;")).violated();
}

#[test]
fn a_mixed_race_is_between_different_outputs_of_the_text() {
    let ask = |last: &str| {
        let subject = pi(&format!("closed; L(v) := c(x).L(x); W(v) := c<v>.d<>; L(z) | W(a) | W(b) | {last}.c<e>;"));
        let race = subject.facts.races[0];
        subject.ask(Goal::Race { contest: race.contested[0], subject: race.subject, is_mixed: true }, race.view)
    };
    assert!(matches!(ask("d()"), Outcome::Found(_)));
    assert!(matches!(ask("d().d()"), Outcome::RuledOut { .. }));
}
