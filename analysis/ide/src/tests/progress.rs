//! What is said of threads that are stuck, kept apart or reached.

use std::fmt::Write as _;

use expect_test::{Expect, expect};

use super::{FILE, analyse, place, take_cursor};
use crate::{Block, Code, Inline, LensKind, Mark, Picture, Report, Severity, Verdict};

const CROSSED: &str = "new a, b.(a().b<>\n| b().a<>) | !ping();\n";
const LOCKS: &str = "private a, b;
Pay := a().b().(a<> | b<>);
Refund := b().a().(a<> | b<>);
a<> | b<> | !pay().Pay | !refund().Refund;\n";

fn philosophers(count: usize) -> String {
    let forks: String = (0..count).map(|it| format!("private f{it};")).collect();
    let seats: String = (0..count).map(|it| format!(" | f{it}<> | Seat(f{it}, f{})", (it + 1) % count)).collect();
    format!("{forks}\nSeat(left, right) := left().right().(left<> | right<> | Seat(left, right));\n0{seats};\n")
}

fn searched(text: &str) -> Report {
    analyse(text).searched_report(FILE).unwrap()
}

/// Compares the diagnostics of one code, without the steps of their runs.
fn check(text: &str, code: Code, expected: Expect) {
    let mut shown = String::new();
    for found in searched(text).diagnostics.into_iter().filter(|found| found.code == code) {
        writeln!(shown, "{}\n  {} {}", found.message, place(text, found.range), found.label).unwrap();
        found.related.iter().for_each(|it| writeln!(shown, "  {} {}", place(text, it.range), it.message).unwrap());
        found.trace.iter().for_each(|trace| writeln!(shown, "  {}", trace.conclusion).unwrap());
    }
    expected.assert_eq(&shown);
}

fn reason(text: &str) -> String {
    searched(text).assertions.remove(0).reason.unwrap()
}

fn hover(marked: &str) -> String {
    let (text, cursor) = take_cursor(marked);
    let analysis = analyse(&text);
    analysis.searched_report(FILE).unwrap();
    let plain = |inlines: Vec<Inline>| -> String {
        inlines.into_iter().map(|(Inline::Text(it) | Inline::Code(it) | Inline::Link { code: it, .. })| it).collect()
    };
    let lines = analysis.hover(FILE, cursor).unwrap().unwrap().blocks.into_iter().flat_map(|block| match block {
        Block::Paragraph(inlines) => vec![plain(inlines)],
        Block::List(items) => items.into_iter().map(|item| format!("- {}", plain(item))).collect(),
    });
    lines.collect::<Vec<_>>().join("\n")
}

#[test]
fn a_deadlock_draws_its_cycle() {
    check(
        CROSSED,
        Code::Deadlock,
        expect![[r#"
        Two threads can wait for each other for ever, at `a()` and `b()`.
          1:11 «a()» thread 1 waits here
          2:7 «a<>» thread 2 would free thread 1 here
          2:3 «b()» thread 2 waits here
          1:15 «b<>» thread 1 would free thread 2 here
          From the start, thread 1 is stuck for ever at `a()` (line 1): it needs `a<>` (line 2) from thread 2, which is stuck at `b()` (line 2) and needs `b<>` (line 1) from thread 1.
    "#]],
    );
    check(
        LOCKS,
        Code::Deadlock,
        expect![[r#"
        Two threads can wait for each other for ever, at `b()` and `a()`.
          2:12 «b()» `Pay` waits here
          3:26 «b<>» `Refund` would free `Pay` here
          3:15 «a()» `Refund` waits here
          2:17 «a<>» `Pay` would free `Refund` here
          Now `Pay` is stuck for ever at `b()` (line 2): it needs `b<>` (line 3) from `Refund`, which is stuck at `a()` (line 3) and needs `a<>` (line 2) from `Pay`.
    "#]],
    );
}

#[test]
fn a_long_cycle_is_folded() {
    check(
        &philosophers(3),
        Code::Deadlock,
        expect![[r#"
        3 threads can wait for ever, each for the next, at `right()`.
          2:29 «right()» `Seat` #1 waits here, and likewise for the next
          2:38 «left<>» `Seat` #2 would free `Seat` #1 here, and likewise for the next
          Now `Seat` #1 is stuck for ever at `right()` (line 2, on `f1`): it needs `left<>` (line 2) from `Seat` #2, which is stuck at `right()` (line 2, on `f2`) and needs `left<>` (line 2) from `Seat` #3, which is stuck at `right()` (line 2, on `f0`) and needs `left<>` (line 2) from `Seat` #1.
    "#]],
    );
    check(
        &philosophers(9),
        Code::Deadlock,
        expect![[r#"
        9 threads can wait for ever, each for the next, at `right()`.
          2:29 «right()» `Seat` #1 waits here, and likewise for the next
          2:38 «left<>» `Seat` #2 would free `Seat` #1 here, and likewise for the next
          Now `Seat` #1 is stuck for ever at `right()` (line 2, on `f1`): it needs `left<>` (line 2) from `Seat` #2, which is stuck at `right()` (line 2, on `f2`) and needs `left<>` (line 2) from `Seat` #3, and so on, until `Seat` #9 is stuck at `right()` (line 2, on `f0`) and needs `left<>` (line 2) from `Seat` #1.
    "#]],
    );
}

#[test]
fn a_deadlock_is_allowed_at_any_of_its_waits() {
    for definition in ["Pay :=", "Refund :="] {
        let text = LOCKS.replace(definition, &format!("\n// mobilens: allow deadlock\n{definition}"));
        assert!(searched(&text).diagnostics.iter().all(|found| found.code != Code::Deadlock), "{text}");
    }
}

#[test]
fn a_deadlock_has_a_lens_a_hover_and_a_replay() {
    let analysis = analyse(LOCKS);
    let report = analysis.searched_report(FILE).unwrap();
    let found = report.diagnostics.iter().find(|found| found.code == Code::Deadlock).unwrap();
    assert!(analysis.lenses(FILE).unwrap().iter().any(|lens| lens.kind == LensKind::Trace(Code::Deadlock)));
    let replay = analysis.replay(FILE, found).unwrap().unwrap();
    assert_eq!(replay.script.choices.len(), found.trace.as_ref().unwrap().steps.len());
    expect![[r#"
        At most 1 thread is at b() at a time. It can receive from b<>, b<> or b<>. Every step keeps b() (line 2) + a<> ≤ 1.
        In a deadlock of 2 threads, one waits here for ever for another that is stuck at a()."#]].assert_eq(&hover(&LOCKS.replace("a().b()", "a().b($0)")));
}

#[test]
fn pictures_show_the_cycle() {
    let marked = |picture: Picture| {
        let label = |node: usize| &picture.nodes[node].label;
        let edges = picture.edges.iter().filter(|edge| edge.mark == Some(Mark::Deadlock));
        edges.map(|edge| format!("{} --{}--> {}\n", label(edge.from), edge.label, label(edge.to))).collect::<String>()
    };
    let cycle = |text: &str| Picture::of_trace(searched(text).traced()[0].trace.as_ref().unwrap());
    expect![[r#"
        `Pay` is stuck at `b()` (line 2) --needs `b<>` from--> `Refund` is stuck at `a()` (line 3)
        `Refund` is stuck at `a()` (line 3) --needs `a<>` from--> `Pay` is stuck at `b()` (line 2)
    "#]]
    .assert_eq(&marked(cycle(LOCKS)));
    expect![[r#"
        `Seat` #1 is stuck at `right()` (line 2, on `f1`) --needs `left<>` from--> `Seat` #2 is stuck at `right()` (line 2, on `f2`)
        `Seat` #2 is stuck at `right()` (line 2, on `f2`) --needs `left<>` from--> `Seat` #3 is stuck at `right()` (line 2, on `f3`)
        `Seat` #3 is stuck at `right()` (line 2, on `f3`) --needs `left<>` from--> 3 more threads
        3 more threads --needs `left<>` from--> `Seat` #7 is stuck at `right()` (line 2, on `f7`)
        `Seat` #7 is stuck at `right()` (line 2, on `f7`) --needs `left<>` from--> `Seat` #8 is stuck at `right()` (line 2, on `f8`)
        `Seat` #8 is stuck at `right()` (line 2, on `f8`) --needs `left<>` from--> `Seat` #9 is stuck at `right()` (line 2, on `f0`)
        `Seat` #9 is stuck at `right()` (line 2, on `f0`) --needs `left<>` from--> `Seat` #1 is stuck at `right()` (line 2, on `f1`)
    "#]].assert_eq(&marked(cycle(&philosophers(9))));
    expect![[r#"
        `b` --b(): deadlock--> `Pay`
        `a` --a(): deadlock--> `Refund`
    "#]]
    .assert_eq(&marked(analyse(LOCKS).picture(FILE, None).unwrap()));
}

#[test]
fn a_violated_progress_says_why_nothing_can_free_the_thread() {
    check(
        "new s.(s<>\n| s().s().tau); assert progress;",
        Code::Assertion,
        expect![[r#"
        `progress` is violated by a run of 1 step.
          2:24 «progress» violated
          2:7 «s()» a thread waits here
          Now a thread is stuck for ever at `s()` (line 2): it finds no partner in any run from here.
    "#]],
    );
    check(
        "new s.s().s<>; assert progress;",
        Code::Assertion,
        expect![[r#"
        `progress` is violated from the start.
          1:23 «progress» violated
          1:7 «s()» a thread waits here
          From the start, a thread is stuck for ever at `s()` (line 1): it finds no partner in any run from here.
    "#]],
    );
    check(
        "new a, b.(@l a().tau\n| b().a<>); assert progress @l;",
        Code::Assertion,
        expect![[r#"
        `progress @l` is violated from the start.
          2:20 «progress @l» violated
          1:14 «a()» thread 1 waits here
          2:7 «a<>» thread 2 would free thread 1 here
          2:3 «b()» thread 2 waits here
          From the start, thread 1 is stuck for ever at `a()` (line 1): it needs `a<>` (line 2) from thread 2, which is stuck at `b()` (line 2) and finds no partner in any run from here.
    "#]],
    );
    check(
        &format!("{CROSSED}assert progress;"),
        Code::Assertion,
        expect![[r#"
        `progress` is violated from the start.
          3:8 «progress» violated
          1:11 «a()» thread 1 waits here
          2:7 «a<>» thread 2 would free thread 1 here
          2:3 «b()» thread 2 waits here
          1:15 «b<>» thread 1 would free thread 2 here
          From the start, thread 1 is stuck for ever at `a()` (line 1): it needs `a<>` (line 2) from thread 2, which is stuck at `b()` (line 2) and needs `b<>` (line 1) from thread 1.
    "#]],
    );
}

#[test]
fn threads_that_are_not_kept_apart_are_named() {
    check(
        "@a a() | @b b(); assert never @a with @b;",
        Code::Assertion,
        expect![[r#"
        `never @a with @b` is violated from the start.
          1:25 «never @a with @b» violated
          From the start, 2 threads are at `a()` (line 1) and `b()` (line 1) at once.
    "#]],
    );
    let cells = "!new cell.(@a cell() | @b cell()); assert never @a with @b per cell;";
    check(
        cells,
        Code::Assertion,
        expect![[r#"
        `never @a with @b per cell` is violated by a run of 1 step.
          1:43 «never @a with @b per cell» violated
          Now 2 threads at `cell()` (line 1) and `cell()` (line 1) hold the same `cell`.
    "#]],
    );
    check(
        "A := a().A; @one A | @other A; assert never @one with @other;",
        Code::Assertion,
        expect![[r#"
        `never @one with @other` is violated from the start.
          1:39 «never @one with @other» violated
          From the start, `A` #1 and `A` #2 are at `a()` (line 1, in the call at `@one`) and `a()` (line 1, in the call at `@other`) at once.
    "#]],
    );
}

#[test]
fn a_reachable_place_has_its_run() {
    let text = "new a.(a<> | a().@l tau); assert reachable @l;";
    let analysis = analyse(text);
    let report = analysis.searched_report(FILE).unwrap();
    assert_eq!((report.assertions[0].verdict, report.diagnostics.len()), (Verdict::Proved, 0));
    assert_eq!(analysis.replay(FILE, &report.traced()[0]).unwrap().unwrap().script.choices.len(), 1);
    expect![[r#"
        reachable @l is proved. This run of 1 step leads a thread there:
        - a signal is sent on a, line 1, and received on line 1"#]]
    .assert_eq(&hover(&text.replace("assert", "as$0sert")));
}

#[test]
fn a_place_that_is_never_reached_violates_reachable_without_a_run() {
    let text = "new a.a().@l tau; assert reachable @l;";
    check(
        text,
        Code::Assertion,
        expect![[r#"
        `reachable @l` is violated, since its opposite is proved: no sequence of steps leads a thread there.
          1:26 «reachable @l» violated
          1:14 «tau» never reached
    "#]],
    );
    let report = searched(text);
    assert_eq!((report.assertions[0].verdict, &report.assertions[0].trace), (Verdict::Violated, &None));
    assert!(report.diagnostics.iter().any(|it| it.code == Code::Assertion && it.severity == Severity::Error));
}

#[test]
fn reachable_has_no_verdict_while_the_file_has_a_flaw() {
    for text in ["new a.(Missing | a().@l tau)", "Missing | @l tau", "new a.a().@l tau | ;", "@l tau | ;"] {
        let report = searched(&format!("{text}; assert reachable @l;"));
        assert_eq!(report.assertions[0].verdict, Verdict::Unknown, "{text}");
    }
}

#[test]
fn progress_at_a_place_that_is_never_reached_is_vacuous() {
    check(
        "new a.a().@l b().tau; assert progress @l;",
        Code::Vacuous,
        expect![[r#"
        `progress @l` holds only because no thread ever gets to `b()`.
          1:30 «progress @l» says nothing about this model
          1:14 «b()» never reached
    "#]],
    );
    check("new a.a<>; assert progress;", Code::Vacuous, expect![""]);
}

#[test]
fn a_proof_of_progress_gives_the_order_of_the_waits() {
    expect!["the waits have an order (`a()`, then `b()`), and whoever must answer one of them waits meanwhile only at later ones"].assert_eq(&reason(&(LOCKS.replace("b().a()", "a().b()") + "assert progress;")));
    expect!["the waits have an order (`right()` on `f1`, then `right()` on `f2`, then `right()` on `f3`, then 4 more, then `right()` on `f8`), and whoever must answer one of them waits meanwhile only at later ones"].assert_eq(&reason(&(philosophers(9).replace("(f8, f0)", "(f0, f8)") + "assert progress;")));
    let sessions = "private shop; !shop(s).s(item).s<price> | !go().new s.shop<s>.s<book>.s(quote).tau;";
    expect!["no thread is stuck in any of the 2 states that a session can be in"]
        .assert_eq(&reason(&format!("{sessions} assert progress;")));
}

#[test]
fn deadlock_free_says_when_a_server_alone_makes_it_hold() {
    expect!["`!ping()` can always be called, which alone makes it hold. Other threads may be stuck all the same: `assert progress;` asks about those"].assert_eq(&reason(&format!("{CROSSED}assert deadlock_free;")));
}
