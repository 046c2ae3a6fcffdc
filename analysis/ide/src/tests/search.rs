//! What the search makes of findings and assertions, and how it tells its runs.

use expect_test::{Expect, expect};

use super::{FILE, analyse, codes, take_cursor};
use crate::{AnalysisHost, Calculus, Certainty, Code, Effort, Options, Report, Verdict};

/// Only two copies of `door` are made, but each has too many holders to be told from the other. So the tests seem to hold.
/// The last parenthesis is left open.
const FALSE_LEAK: &str = "private stop, hold;
    Make(c) := new door.(Offer(c, door) | hold<door>.hold<door>.hold<door>.hold<door>.hold<door>);
    Offer(c, door) := c<door>.Offer(c, door) + stop().Make(c);
    new c, key.(Make(c) | stop<> | !hold(d).d() | c(x).c(y).c(w).[x != y][y != w][x != w]net<key>";

/// It has no end of states, and no deadlock among them. The prover cannot see that there are always two threads to meet.
const HOPELESS: &str = "closed; new go, c.(go<> | go<> | !go().(c<>.(go<> | go<>) + c().go<>)); assert deadlock_free;";

fn searched(text: &str) -> Report {
    analyse(text).searched_report(FILE).unwrap()
}

fn searched_codes(text: &str) -> Vec<&'static str> {
    let report = searched(text);
    let shown = report.diagnostics.iter().filter(|it| !matches!(it.code, Code::Blocked | Code::Unused));
    shown.map(|it| it.code.name()).collect()
}

/// Compares each diagnostic that has a trace.
fn check(text: &str, expected: Expect) {
    let mut shown = String::new();
    for diagnostic in searched(text).diagnostics {
        let Some(trace) = diagnostic.trace else { continue };
        shown += &format!("«{}» {}\n", &text[diagnostic.range], diagnostic.message);
        for (index, step) in trace.steps.iter().enumerate() {
            let mark = if trace.is_in_loop(index) { " (loop)" } else { "" };
            shown += &format!("  {index}{mark} after {:?}: {}\n", step.causes, step.message);
        }
        shown += &format!("  {}\n", trace.conclusion);
    }
    expected.assert_eq(&shown);
}

#[test]
fn a_leak_is_told_with_only_the_steps_that_cause_it() {
    check(
        "new key, a, b.(b<> | b() | a<key>\n| a(x).net<x>)",
        expect![[r#"
        «net<x>» `key` leaks: `net<x>` sends it to the context, because the channel `net` is public.
          0 after []: `key` is sent on `a`, line 1, and received as `x`, line 2
          1 after [0]: `key` is sent on `net`, line 2, and the context receives it
          Now the context knows `key`.
    "#]],
    );
}

#[test]
fn a_confirmed_leak_stands_at_the_output_that_its_run_uses() {
    let report = searched(&format!("{FALSE_LEAK} | tau.tau.tau.tau.tau.log<key>)"));
    let leak = report.diagnostics.iter().find(|it| it.code == Code::Leak).unwrap();
    assert_eq!(leak.certainty, Some(Certainty::Confirmed));
    assert!(leak.message.starts_with("`key` leaks: `log<key>`"), "{}", leak.message);
    assert_eq!(leak.trace.as_ref().unwrap().steps.last().unwrap().ranges, [leak.range]);
}

#[test]
fn copies_are_told_apart_only_where_there_are_several() {
    check(
        "closed; new go, c.(go<> | go<> | !go().new reply.c<reply> | c(x).c(y).@both x<y>);
        assert same_copy(@both, x, y);",
        expect![[r#"
            «c(x)» Two threads at `c<reply>` race for `c(x)`: it takes their messages one after the other, in either order.
              0 after []: a signal is sent on `go`, line 1, and `!go()` #1 receives it, line 1
              1 after []: a signal is sent on `go`, line 1, and `!go()` #2 receives it, line 1
              Now either can come first: `!go()` #1 sends `reply#1` on `c`, line 1, and it is received as `x`, line 1; or `!go()` #2 sends `reply#2` on `c`, line 1, and it is received as `x`, line 1.
            «same_copy(@both, x, y)» `same_copy(@both, x, y)` is violated by a run of 4 steps.
              0 after []: a signal is sent on `go`, line 1, and `!go()` #1 receives it, line 1
              1 after []: a signal is sent on `go`, line 1, and `!go()` #2 receives it, line 1
              2 after [0]: `!go()` #1 sends `reply#1` on `c`, line 1, and it is received as `x`, line 1
              3 after [1, 2]: `!go()` #2 sends `reply#2` on `c`, line 1, and it is received as `y`, line 1
              Now a thread at `x<y>` (line 1) holds `reply#1` as `x` and `reply#2` as `y`, which different copies made.
        "#]],
    );
}

#[test]
fn the_moves_of_the_context_are_told() {
    check(
        "/*amb*/ new gold.vault[open key.<gold>] | jail[]; assert never vault inside jail;",
        expect![[r#"
        «<gold>» `gold` leaks: `<gold>` sends it to the context, because the context can get a listener in `vault[…]`.
          0 after []: the context makes an ambient named `key`
          1 after [0]: the context moves the context's `key` into `vault`
          2 after [1]: the context's `key` is opened in `vault` by `open key`, line 1
          3 after [0, 2]: `gold` is sent in `vault`, line 1, and the context receives it
          Now the context knows `gold`.
        «never vault inside jail» `never vault inside jail` is violated by a run of 2 steps.
          0 after []: the context makes an ambient named `vault`
          1 after [0]: the context moves the context's `vault` into `jail`
          Now the context's `vault` is inside `jail`.
    "#]],
    );
    check(
        "/*amb*/ new box.(box[] | (p).me[p.@there tau]); assert unreachable @there;",
        expect![[r#"
        «unreachable @there» `unreachable @there` is violated by a run of 4 steps.
          0 after []: the context builds a path that enters `ctx` (a new name)
          1 after [0]: the context sends a path of the context's at the top level, received as `p`, line 1
          2 after [0]: the context makes an ambient named `ctx`
          3 after [0, 1, 2]: the context moves `me` into the context's `ctx`
          Now a thread is at `@there tau` (line 1).
    "#]],
    );
}

#[test]
fn growth_is_a_prefix_and_a_loop() {
    check(
        "new go, junk.(tau.go<> | !go().tau.(go<> | junk<>))",
        expect![[r#"
            «!go()» Copies of `junk<>` pile up without bound: `!go()` can start a copy again and again, by way of `go<>`.
              0 after []: `tau.go<>`, line 1, takes a silent step
              1 after [0]: a signal is sent on `go`, line 1, and `!go()` #1 receives it, line 1
              2 (loop) after [1]: `!go()` #1 takes the silent step `tau.(go<> | …)`, line 1
              3 (loop) after [2]: `!go()` #1 sends a signal on `go`, line 1, and `!go()` #2 receives it, line 1
              Steps 3 and 4 can be repeated for ever, and each round leaves behind `junk<>` (line 1).
        "#]],
    );
}

#[test]
fn races_deadlocks_and_counts_end_with_what_the_state_shows() {
    check(
        "closed; new c, a, b.(tau.@one c<a> | @two c<b> | c(x).x());
        assert deadlock_free; assert count(@one + @two) <= 1 per c;",
        expect![[r#"
            «c(x)» `c<a>` and `c<b>` race for `c(x)`: they can offer different messages at once, and it takes whichever comes first.
              0 after []: `tau.c<a>`, line 1, takes a silent step
              Now either can come first: `b` is sent on `c`, line 1, and received as `x`, line 1; or `a` is sent on `c`, line 1, and received as `x`, line 1.
            «deadlock_free» `deadlock_free` is violated by a run of 2 steps.
              0 after []: `tau.c<a>`, line 1, takes a silent step
              1 after []: `b` is sent on `c`, line 1, and received as `x`, line 1
              Now no step is possible, with 2 threads left waiting at `c<a>` (line 1) and `x()` (line 1).
            «count(@one + @two) <= 1 per c» `count(@one + @two) <= 1 per c` is violated by a run of 1 step.
              0 after []: `tau.c<a>`, line 1, takes a silent step
              Now 2 threads at `c<a>` (line 1) and `c<b>` (line 1) hold the same `c`.
        "#]],
    );
}

#[test]
fn exhaustion_withdraws_a_leak_and_proves_its_secret() {
    let text = format!("{FALSE_LEAK}); assert secret key;");
    assert_eq!(searched_codes(&text), [""; 0]);
    assert_eq!(searched(&text).assertions[0].verdict, Verdict::Proved);
}

#[test]
fn a_race_on_a_channel_that_does_not_leak_after_all_is_judged_in_context() {
    assert_eq!(searched_codes(&format!("{FALSE_LEAK} | ask().key<a> | key<b> | key(z).z<>)")), ["race"]);
}

#[test]
fn nothing_is_proved_or_withdrawn_with_an_undefined_process() {
    let text = "new a.(a<> | a().Missing); assert deadlock_free;";
    assert_eq!(searched(text).assertions[0].verdict, Verdict::Unknown);
    let text = format!("{FALSE_LEAK} | Missing)");
    assert_eq!(searched_codes(&text).contains(&"leak"), codes(&text).contains(&"leak"));
}

#[test]
fn there_is_no_search_with_an_error_or_for_what_is_allowed() {
    for text in ["new key.net<key>; A := ;", "new key.net<key>; // mobilens: allow leak", "new a.(a<> | a())"] {
        assert_eq!(analyse(text).has_doubts(FILE), Ok(false), "{text}");
    }
    assert_eq!(analyse("new key.net<key>").has_doubts(FILE), Ok(true));
}

#[test]
fn calls_that_share_an_instance_violate_no_same_copy() {
    let doublings: String =
        (1..=40).map(|level| format!("A{level}(x) := never().(A{0}(x) | A{0}(x));\n", level - 1)).collect();
    let text = format!(
        "private never; A0(x) := new y.@here y<x>;\n{doublings} new x.(A40(x) | A0(x)); assert same_copy(@here, x, y);"
    );
    assert_ne!(searched(&text).assertions[0].verdict, Verdict::Violated);
}

#[test]
fn a_hopeless_question_stays_open_and_starves_no_other() {
    let (mut host, search_effort) = (AnalysisHost::default(), Effort::new(0.02).unwrap());
    let text = format!("{HOPELESS} // mobilens: allow-file race");
    host.set_file(FILE, text.into(), Calculus::Pi, Options { search_effort, ..Options::default() });
    let report = host.analysis().searched_report(FILE).unwrap();
    let found = |code| report.diagnostics.iter().find(|it| it.code == code).unwrap();
    assert_eq!(found(Code::Incomplete).message, "The budget for searching ran out, so `deadlock_free` stays open.");
    assert_eq!(found(Code::Unbounded).certainty, Some(Certainty::Confirmed));
    assert_eq!(report.assertions[0].verdict, Verdict::Unknown);
    let message = &found(Code::Assertion).message;
    let seen =
        message.split_once("It saw ").and_then(|(_, rest)| rest.split_once(" states without")?.0.parse::<u32>().ok());
    assert!(seen.is_some_and(|states| states > 10), "{message}");
}

#[test]
fn a_hover_waits_for_no_search_but_agrees_with_one_that_is_done() {
    let (text, cursor) = take_cursor("new go, c.(go<> | go<> | !go().(c<> + c())); as$0sert deadlock_free;");
    let analysis = analyse(&text);
    let hover = || format!("{:?}", analysis.hover(FILE, cursor));
    assert!(hover().contains("is not proved"));
    analysis.searched_report(FILE).unwrap();
    assert!(hover().contains("all 4 states that can matter were explored."), "{}", hover());
}

#[test]
fn a_meeting_within_a_summand_is_told_like_any_other() {
    let text = "textbook_choice; new c, key.((c<key> |\nc(x).net<x>) + c())";
    check(
        text,
        expect![[r#"
        «net<x>» `key` leaks: `net<x>` sends it to the context, because the channel `net` is public.
          0 after []: `key` is sent on `c`, line 1, and received as `x`, line 2
          1 after [0]: `key` is sent on `net`, line 2, and the context receives it
          Now the context knows `key`.
    "#]],
    );
    assert!(!searched(text).diagnostics.iter().any(|it| it.code == Code::Blocked && &text[it.range] != "c()"));
}

#[test]
fn a_proof_by_the_search_can_be_vacuous() {
    let text = format!("{}@l x<>); assert same_copy(@l, x, y);", FALSE_LEAK.trim_end_matches("net<key>"));
    assert_eq!(codes(&text).iter().filter(|&&code| code == "vacuous").count(), 0);
    assert_eq!(searched_codes(&text), ["vacuous"]);
}

#[test]
fn a_deadlock_is_looked_for_only_where_waits_form_a_cycle() {
    let locks = |order: &str| format!("new a, b.(a<> | b<> | a().b().tau.(a<> | b<>) | {order}.tau.(a<> | b<>))");
    assert_eq!(analyse(&locks("a().b()")).has_doubts(FILE), Ok(false));
    assert_eq!(searched_codes(&locks("b().a()")), ["deadlock"]);
}
