//! What the user is told in `.spi`, `.join` and `.bio`.

use expect_test::{Expect, expect};

use super::{FILE, analyse, codes, hover};
use crate::{Report, RunScript};

fn report(text: &str) -> Report {
    analyse(text).searched_report(FILE).unwrap()
}

fn check_messages(text: &str, expected: Expect) {
    expected.assert_eq(&report(text).diagnostics.iter().map(|it| format!("{}\n", it.message)).collect::<String>());
}

/// The trace of the first assertion.
fn check_trace(text: &str, expected: Expect) {
    let trace = report(text).assertions.remove(0).trace.unwrap();
    expected
        .assert_eq(&(trace.steps.iter().map(|it| format!("{}\n", it.message)).collect::<String>() + &trace.conclusion));
}

fn check_states(text: &str, steps: usize, expected: Expect) {
    let script = RunScript { choices: vec![0; steps], ..RunScript::default() };
    let run = analyse(text).run(FILE, &script, None).unwrap().unwrap();
    expected.assert_eq(&run.states.iter().map(|state| format!("{}\n", state.process)).collect::<String>());
}

#[test]
fn a_trace_shows_the_terms_that_the_context_sends() {
    check_trace(
        "/*spi*/ new s.c(m).let (x, key) = m in c<aenc(s, key)>; assert secret s",
        expect![[r#"
        the context sends `(ctx#1, pk(ctx#2))` (`ctx#1` and `ctx#2` are new names) on `c`, received as `m`, line 1
        `aenc(s, pk(ctx#2))` is sent on `c`, line 1, and the context receives it
        Now the context knows `s`."#]],
    );
    check_trace(
        "/*spi*/ new k.(begin(a).c<sign(a, k)> | !c(m).let x = checksign(m, pk(k)) in end(x)); assert injective agreement",
        expect![[r#"
            `begin(a)`, line 1, happens
            `sign(a, k)` is sent on `c`, line 1, and the context receives it
            `!c(m)` #1 receives `sign(a, k)` from the context on `c` as `m`, line 1
            `!c(m)` #1 does `end(a)`, line 1
            `!c(m)` #2 receives `sign(a, k)` from the context on `c` as `m`, line 1
            Now `!c(m)` #2 is at `end(a)` (line 1), but each `begin(a)` already has its `end`."#]],
    );
}

#[test]
fn a_trace_shows_the_messages_that_a_rule_takes() {
    check_trace(
        "/*join*/ new s.def ask<r> | held<v> |> r<v>\nin held<s> | out<ask>; assert secret s",
        expect![[r#"
        `ask` is sent on `out`, line 2, and the context receives it
        the rule of line 1 takes `ask<ctx>` from the context and `held<s>` from line 2
        `s` is sent on `ctx`, line 1, and the context receives it
        Now the context knows `s`."#]],
    );
}

#[test]
fn a_trace_shows_both_sides_of_a_move() {
    check_trace(
        "/*bio*/ new s.cell[merge+ door | [c2p c<s>]]; assert secret s",
        expect![[r#"
        the context makes a compartment
        the context's `compartment` merges into `cell` by the context's `merge-` on `door` and `merge+ door` (line 1)
        `s` is sent on `c` from the compartment of line 1 to `cell`, line 1, and the context receives it
        Now the context knows `s`."#]],
    );
    check_trace(
        "/*bio*/ closed; a[enter door] | b[accept door]; assert never a inside b",
        expect![[r#"
        `a` enters `b` by `enter door` (line 1) and `accept door` (line 1)
        Now `a` is inside `b`."#]],
    );
}

#[test]
fn states_are_printed_in_their_calculus() {
    check_states(
        "/*spi*/ closed; new k.(c<senc((a, b), k)> | c(m).let (x, y) = sdec(m, k) in begin(hash(y)) else m<>)",
        1,
        expect![[r#"
            new k.(c<senc((a, b), k)> | c(m).let (x, y) = sdec(m, k) in begin(hash(y)) else m<>)
            begin(hash(b))
        "#]],
    );
    check_states(
        "/*join*/ closed; def make<v> |> def get<r> | s<x> |> r<x> in s<v> | get<out> in make<a>",
        2,
        expect![[r#"
            def make<v> |> (def get<r> | s<x> |> r<x> in s<v> | get<out>) in make<a>
            def make<v> |> (def get<r> | s<x> |> r<x> in s<v> | get<out>)
            and get<r> | s<x> |> r<x>
            in s<a> | get<out>
            def make<v> |> (def get<r> | s<x> |> r<x> in s<v> | get<out>)
            and get<r> | s<x> |> r<x>
            in out<a>
        "#]],
    );
    check_states(
        "/*bio*/ closed; a[merge- m.p2c c<m>] | b[merge+ m | [c2p c(x).exit x]]",
        2,
        expect![[r#"
        a[merge- m.p2c c<m>] | b[merge+ m | [c2p c(x).exit x]]
        b[p2c c<m> | [c2p c(x).exit x]]
        b[[exit m]]
    "#]],
    );
}

#[test]
fn a_message_of_the_wrong_length_is_found_through_a_variable() {
    check_messages(
        "/*join*/ closed; def ask<r> |> r<a, b> and reply<x> |> 0 in ask<reply>",
        expect![[r#"
        `r<a, b>` sends 2 names, but `reply<x> |> …` expects 1 name on `reply`, so nothing receives it.
        `reply<x> |> …` never fires: the messages that it waits for are never all there at once.
    "#]],
    );
    assert!(!codes("/*join*/ closed; def x<u> |> 0 and x<> | y<> |> 0 in x<>").contains(&"arity"));
}

#[test]
fn the_context_never_receives_on_a_defined_name() {
    let verdict = |text: &str| report(text).assertions[0].verdict.name();
    assert_eq!(verdict("/*join*/ new s.def keep<v> |> 0 in out<keep> | keep<s>; assert secret s"), "proved");
    assert_eq!(verdict("/*join*/ new s, keep.(out<keep> | keep<s>); assert secret s"), "violated");
}

#[test]
fn a_repeated_name_takes_two_messages() {
    let verdict = |sent| {
        report(&format!("/*join*/ def x<> | x<> |> @l done<> in {sent}; assert unreachable @l")).assertions[0]
            .verdict
            .name()
    };
    assert_eq!([verdict("x<>"), verdict("x<> | x<>")], ["proved", "violated"]);
}

#[test]
fn messages_go_only_in_their_direction() {
    let directions = ["local", "s2s", "p2c", "c2p"];
    let layouts = [
        ("[S | R]", "local", "local"),
        ("[S] | [R]", "s2s", "s2s"),
        ("S | [R]", "p2c", "c2p"),
        ("[S] | R", "c2p", "p2c"),
    ];
    for (layout, sends, receives) in layouts {
        for (send, receive) in directions.iter().flat_map(|&send| directions.map(|receive| (send, receive))) {
            let text =
                format!("/*bio*/ closed; S := {send} c<>; R := {receive} c().@l tau; {layout}; assert unreachable @l");
            let expected = if (send, receive) == (sends, receives) { "violated" } else { "proved" };
            assert_eq!(report(&text).assertions[0].verdict.name(), expected, "{text}");
        }
    }
}

#[test]
fn compartments_are_raced_over_only_by_two_threads() {
    check_messages(
        "/*bio*/ closed; a[enter c | merge- m] | [accept c] | [merge+ m]",
        expect![[r#"
        `enter c` and `merge- m` race over `a[…]`: where its contents end up depends on which comes first.
    "#]],
    );
    assert!(!codes("/*bio*/ closed; a[enter c + merge- m] | [accept c] | [merge+ m]").contains(&"race"));
    assert!(!codes("/*bio*/ local c(x).local x<>").contains(&"race"));
}

#[test]
fn the_name_of_a_compartment_is_no_channel() {
    assert_eq!(codes("/*bio*/ public c; cell[enter c]"), [""; 0]);
    check_messages(
        "/*bio*/ cell[enter c]; assert secret cell; assert never c inside cel",
        expect![[r#"
        `cell` only identifies a compartment; this claim needs a channel.
        No compartment is called `c`.
        No compartment is called `cel`. Did you mean `cell`?
    "#]],
    );
}

#[test]
fn leaks_and_dead_code_are_told_in_the_words_of_the_calculus() {
    check_messages(
        "/*spi*/ new s, k.(c<senc(s, k)> | c<k> | let x = sdec(a, k) in x<>)",
        expect![[r#"
        `s` leaks: `c<senc(s, k)>` sends it in a term that the context can open, because the channel `c` is public.
        `k` leaks: `c<k>` sends it to the context, because the channel `c` is public.
        `x<>` is never reached: `let x = sdec(a, k)` never succeeds.
    "#]],
    );
    check_messages(
        "/*join*/ closed; def a<> | b<> |> done<> and p<> |> p<> | p<> in a<> | p<>",
        expect![[r#"
        `a<> | b<> |> …` never fires: the messages that it waits for are never all there at once.
        `done<>` is never reached: it waits for `a<> | b<> |> …`, which never happens.
        Copies of `p<>` pile up without bound: `p<> |> …` can fire again and again, by way of `p<>`.
        `a<>` is never used: no rule that waits on `a` ever fires with it.
    "#]],
    );
    check_messages(
        "/*bio*/ new s, t.cell[c2p c<s> | exit t]",
        expect![[r#"
        `s` leaks: `c2p c<s>` sends it to the context, because the channel `c` is public.
        `exit t` never happens: no `expel` on `t` is ever ready in the compartment around its own.
    "#]],
    );
}

#[test]
fn a_hover_shows_the_shapes_of_a_variable() {
    hover::check(
        "/*spi*/ new k, d, n.(c(x).d<senc((x, n), k)> | d<pk(k)> | d($0m).m<>)",
        expect![[r#"
        1:61 «m»
        `m` is received by `d(m)`. It can be `pk(k)` or `senc((?, n), k)`. `?` is anything that the context knows.
    "#]],
    );
    hover::check(
        "/*spi*/ new k, $0n.(c<senc(n, k)> | c(m).let y = sdec(m, k) in 0)",
        expect![[r#"
        1:16 «n»
        `n` is private, from `new n`. The context never learns it. It can travel to `y` in [let y = sdec(m, k)](1:40).
    "#]],
    );
    hover::check(
        "/*spi*/ new k, n.(c<senc(n, k)> | c(m).$0let y = sdec(m, k) in 0)",
        expect![[r#"
        1:40 «let y = sdec(m, k) in»
        `y` is bound by `let y = sdec(m, k)`. It can only be a name from [new n](1:16). The context cannot supply it.
    "#]],
    );
}

#[test]
fn hovers_speak_of_rules_and_compartments() {
    hover::check(
        "/*join*/ def a<x> $0| b<> |> x<> in a<c> | b<>",
        expect![[r#"
        1:14 «a<x> | b<>»
        At most 1 thread is at `a<x> | b<> |> …` at a time (a replication counts as one). It can receive from [a<c>](1:35) or [b<>](1:42).
    "#]],
    );
    hover::check(
        "/*join*/ def a<x> | b<> |> x<> in $0a<c> | b<>",
        expect![[r#"
        1:35 «a»
        `a` is private, from [def a](1:14). The context never learns it.
        At most 1 thread is at `a<c>` at a time. It can be received by [a<x> | b<> |> …](1:14).
    "#]],
    );
    hover::check(
        "/*bio*/ closed; a[$0enter c] | [accept c]",
        expect![[r#"
        1:19 «enter c»
        At most 1 thread is at `enter c` at a time. It can act with [accept c](1:31).
    "#]],
    );
    hover::check(
        "/*bio*/ closed; $0a[enter c] | [accept c]",
        expect![[r#"
        1:17 «a»
        `a` identifies a compartment. It is no channel.
        There is at most one `a[…]` at a time. Where it can be, and what it can hold there:
        - at the top level: `enter c`
        - in [[…]](1:30): nothing
    "#]],
    );
}
