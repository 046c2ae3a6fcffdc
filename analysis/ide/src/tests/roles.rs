//! How a step names who takes it.

use expect_test::expect;

use super::protocols::{check_run, check_trace};

#[test]
fn two_calls_are_two_runs_and_two_threads_of_a_call_are_one() {
    check_run(
        "/*spi*/ closed; R(x) := begin(x) | end(x); R(a) | R(b)",
        4,
        expect![[r#"
            `R` #1 does `begin(a)`, line 1
            `R` #1 does `end(a)`, line 1
            `R` #2 does `begin(b)`, line 1
            `R` #2 does `end(b)`, line 1
        "#]],
    );
}

#[test]
fn a_recursive_call_keeps_its_run_and_a_copy_starts_one() {
    check_run(
        "/*spi*/ closed; R(x) := begin(x).tau.R(hash(x)); R(a)",
        4,
        expect![[r#"
            `R` does `begin(a)`, line 1
            `R` takes the silent step `tau.R(hash(x))`, line 1
            `R` does `begin(hash(a))`, line 1
            `R` takes the silent step `tau.R(hash(x))`, line 1
            next: `R` does `begin(hash(hash(a)))`, line 1
        "#]],
    );
    check_run(
        "/*spi*/ closed; S := !new n.begin(n).c<n>; S",
        2,
        expect![[r#"
        `S` does `begin(n)`, line 1
        `S` #2 does `begin(n_2)`, line 1
        next: `S` #3 does `begin(n_3)`, line 1
    "#]],
    );
}

#[test]
fn a_message_names_the_roles_that_it_has() {
    check_run(
        "/*spi*/ closed; A := c<a>.c<a, b>.e(z); B := c(x).d<>; A | B | d().c(x, y).e<x>",
        4,
        expect![[r#"
            `A` sends `a` on `c`, line 1, and `B` receives it as `x`, line 1
            `B` sends a signal on `d`, line 1, and it is received on line 1
            `A` sends `a` and `b` on `c`, line 1, and they are received as `x` and `y`, line 1
            `a` is sent on `e`, line 1, and `A` receives it as `z`, line 1
        "#]],
    );
}

#[test]
fn calls_are_numbered_as_written_and_keep_their_name() {
    check_run(
        "closed; P(c) := c<>.Q(c); Q(c) := tau.P(c); P(a) | P(b) | b().b()",
        3,
        expect![[r#"
        `P` #2 sends a signal on `b`, line 1, and it is received on line 1
        `P` #2 takes the silent step `tau.P(c)`, line 1
        `P` #2 sends a signal on `b`, line 1, and it is received on line 1
        next: `P` #2 takes the silent step `tau.P(c)`, line 1
    "#]],
    );
}

#[test]
fn a_call_beside_others_starts_a_run() {
    check_run(
        "closed; S := c(x).(W(x) | S); W(x) := tau.L(x); L(x) := tau; S | c<a>.c<b>",
        6,
        expect![[r#"
        `a` is sent on `c`, line 1, and `S` receives it as `x`, line 1
        `b` is sent on `c`, line 1, and `S` receives it as `x`, line 1
        `W` #1 takes the silent step `tau.L(x)`, line 1
        `W` #2 takes the silent step `tau.L(x)`, line 1
        `W` #1 takes the silent step `tau`, line 1
        `W` #2 takes the silent step `tau`, line 1
    "#]],
    );
    check_run(
        "closed; M := tau.A | tau.B; A := a<>; B := a(); M",
        3,
        expect![[r#"
        `M` takes the silent step `tau.A`, line 1
        `M` takes the silent step `tau.B`, line 1
        `A` sends a signal on `a`, line 1, and `B` receives it, line 1
    "#]],
    );
}

#[test]
fn copies_outside_definitions_are_named_once_there_are_two() {
    check_run(
        "closed; !go().tau | go<>.go<>",
        4,
        expect![[r#"
        a signal is sent on `go`, line 1, and received on line 1
        `tau`, line 1, takes a silent step
        a signal is sent on `go`, line 1, and `!go()` #2 receives it, line 1
        `!go()` #2 takes the silent step `tau`, line 1
    "#]],
    );
}

#[test]
fn moves_and_rules_name_their_roles() {
    check_run(
        "/*amb*/ closed; A := a[in b]; A | A | b[]",
        1,
        expect![[r#"
        `a` enters `b` by `in b` of `A` #1, line 1
        next: `a` enters `b` by `in b` of `A` #2, line 1
    "#]],
    );
    check_run(
        "/*bio*/ closed; V := [enter n]; C := cell[accept n]; V | V | C",
        1,
        expect![[r#"
        the compartment of line 1 enters `cell` by `enter n` of `V` #1 (line 1) and `accept n` of `C` (line 1)
    "#]],
    );
    check_run(
        "/*join*/ closed; C(k) := def get<r> |> r<> in k<get>; U(g) := g<done>; def k<g> |> U(g) in C(k) | C(k)",
        3,
        expect![[r#"
            the rule of line 1 takes `k<get>` from `C` #1 (line 1)
            the rule of line 1 takes `k<get_2>` from `C` #2 (line 1)
            the rule of `C` #1 (line 1) takes `get<done>` from `U` #1 (line 1)
            next: the rule of `C` #2 (line 1) takes `get_2<done>` from `U` #2 (line 1)
        "#]],
    );
}

#[test]
fn a_conclusion_names_the_threads_that_it_counts() {
    check_trace(
        "closed; P := tau.@in a<>; P | P; assert count(@in) <= 1",
        expect![[r#"
        `P` #1 takes the silent step `tau.a<>`, line 1
        `P` #2 takes the silent step `tau.a<>`, line 1
        Now `P` #1 and `P` #2 are at `a<>` (line 1)."#]],
    );
}
