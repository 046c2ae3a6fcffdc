//! Terms, `let` and events in a model.

use expect_test::{Expect, expect};
use mobilens_syntax::Calculus;

use crate::Lowered;

fn check(text: &str, expect: Expect) {
    expect.assert_eq(&Lowered::new(Calculus::Spi, text).model_text());
}

#[test]
fn a_let_splits_and_compares_in_one_step() {
    check(
        "closed; c(m).let (x, y) = adec(m, k) in c<hash((y, x))> else let z = checksign(m, m) in z<>",
        expect![[r#"
        start p0()
        p0/0 Thread
          c(m): (c) binds 1 contested -> p1($0)
        p1/1 Transient
          then: split aenc($0) split pk($2) split ($1) [$3 = k] () -> p2($4, $5)
          else: otherwise () -> p3($0)
        p2/2 Thread
          c<hash((y, x))>: build ($1, $0) build hash($2) (c, $3)
        p3/1 Transient
          then: split sign($0) build pk($2) [$3 = $0] () -> p4($1)
          else: otherwise ()
        p4/1 Thread
          z<>: ($0)
    "#]],
    );
}

#[test]
fn nested_patterns_and_destructors_are_one_step() {
    check(
        "closed; c(m).let (=tag, (x, =hash(x))) = sdec(checksign(m, pk(ca)), k) in c<x> else c<m>",
        expect![[r#"
        start p0()
        p0/0 Thread
          c(m): (c) binds 1 contested -> p1($0)
        p1/1 Transient
          then: split sign($0) split senc($1) split ($3) split ($6) build pk($2) build pk(ca) build hash($7) [$9 = $10][$4 = k][$5 = tag][$8 = $11] () -> p2($7)
          else: otherwise () -> p3($0)
        p2/1 Thread
          c<x>: (c, $0)
        p3/1 Thread
          c<m>: (c, $0)
    "#]],
    );
}

#[test]
fn an_input_matches_what_it_has_taken() {
    check(
        "closed; c((=a, x), y, =y).x<y>",
        expect![[r#"
        start p0()
        p0/0 Thread
          c((=a, x), y, =y): (c) binds 3 contested -> p1($0, $1, $2)
        p1/3 Transient
          then: split ($0) [$3 = a][$2 = $1] () -> p2($1, $4)
          else: otherwise ()
        p2/2 Thread
          x<y>: ($1, $0)
    "#]],
    );
}

#[test]
fn a_recursive_call_builds_its_terms_in_a_step_of_its_own() {
    check(
        "closed; A(x) := c(y).A((x, y)); A(pk(k))",
        expect![[r#"
        start p1()
        p0/1 Transient
          A: () repeats -> p2($0)
        p1/0 Transient
          Arguments: build pk(k) () -> p0($0)
        p2/1 Thread
          c(y): (c) binds 1 contested -> p3($0, $1)
        p3/2 Transient
          Arguments: build ($0, $1) () -> p0($2)
    "#]],
    );
}

#[test]
fn terms_follow_a_call_into_a_choice() {
    check(
        "closed; assert agreement; A(x) := begin(hash(x)).A(x); c(y).(A(pk(y)) + end(y))",
        expect![[r#"
        start p0()
        p0/0 Thread
          c(y): (c) binds 1 contested -> p1($0)
        p1/1 Thread
          begin(hash(x)): build pk($0) build hash($1) () repeats -> p4($2) | p2($1)
          end(y): ()
        p2/1 Transient
          A: () repeats -> p3($0)
        p3/1 Thread
          begin(hash(x)): build hash($0) () -> p4($1) | p2($0)
        p4/1 Record
          Record: ($0) stays
    "#]],
    );
}

#[test]
fn a_term_that_doubles_at_each_call_takes_linear_room() {
    let chain: String = (0..60).map(|n| format!("A{n}(x) := A{}((x, x));", n + 1)).collect();
    let text = format!("{chain} A60(x) := c<x>; c(y).A0(y)");
    let lowered = Lowered::new(Calculus::Spi, &text);
    assert_eq!(lowered.system().model.actions.values().map(|action| action.works.len()).sum::<usize>(), 60);
}
