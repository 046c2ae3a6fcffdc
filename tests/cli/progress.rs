//! Deadlocks, `progress` and `reachable` in each command and format.

use expect_test::expect;

use crate::folder::Folder;

const LOCKS: &str = "private a, b;
Pay := a().b().(a<> | b<>);
Refund := b().a().(a<> | b<>);
a<> | b<> | pay().Pay | refund().Refund;
assert progress;
";
const REACHED: &str = "new a.(a<> | a().@l tau);\nassert reachable @l;\n";

#[test]
fn the_run_to_a_deadlock_is_printed_once() {
    expect![[r#"
        warning[deadlock]: Deadlock
         --> a.pi:2:12
          |
        2 | Pay := a().b().(a<> | b<>);
          |            ^^^  --- `Pay` would free `Refund` here
          |            |
          |            `Pay` waits here
        3 | Refund := b().a().(a<> | b<>);
          |               ---        --- `Refund` would free `Pay` here
          |               |
          |               `Refund` waits here
          |
          = Two threads can wait for each other for ever, at `b()` and `a()`.
          = run: 1. the context sends a signal on `pay`, and it is received on line 4
                 2. the context sends a signal on `refund`, and it is received on line 4
                 3. a signal is sent on `a`, line 4, and `Pay` receives it, line 2
                 4. a signal is sent on `b`, line 4, and `Refund` receives it, line 3
                 Now `Pay` is stuck for ever at `b()` (line 2): it needs `b<>` (line 3) from `Refund`,
                 which is stuck at `a()` (line 3) and needs `a<>` (line 2) from `Pay`.
          = help: Let all of them take what they need in one order, or let one give before it waits. If it
                  is intended: `// mobilens: allow deadlock`.
          = replay: mobilens run a.pi --replay 2

        error[assertion]: Assertion violated
         --> a.pi:5:8
          |
        5 | assert progress;
          |        ^^^^^^^^ violated
          |
          = `progress` is violated by a run of 4 steps.
          = run: It ends in the waits that are shown for line 2 above.
          = replay: mobilens run a.pi --replay 5

        a.pi:5: violated: progress

        Checked 1 file: 1 error, 1 warning, 0 of 1 assertion proved.
        [exit 1]"#]]
    .assert_eq(&Folder::with(&[("a.pi", LOCKS)]).run("check a.pi").screen());
}

#[test]
fn a_deadlock_is_a_finding_like_the_others() {
    let folder = Folder::with(&[("a.pi", LOCKS)]);
    let found = &folder.checked("a.pi")["diagnostics"][0];
    assert_eq!((found["code"].as_str(), found["certainty"].as_str()), (Some("deadlock"), Some("confirmed")));
    let line = &found["range"]["start"]["line"];
    assert!(folder.run(&format!("run a.pi --replay {line}")).stdout.contains("wait for each other for ever"));
    assert!(folder.run(&format!("graph a.pi --trace {line} --format dot")).stdout.contains("needs a<> from"));

    let log = folder.run("check a.pi --format sarif").json();
    let result = &log["runs"][0]["results"][0];
    assert_eq!(result["ruleId"], "deadlock");
    assert_eq!(result["relatedLocations"].as_array().unwrap().len(), 3);
    assert_eq!(result["codeFlows"][0]["threadFlows"][0]["locations"].as_array().unwrap().len(), 5);

    let folder = Folder::with(&[("a.pi", LOCKS), ("mobilens.toml", "severity.deadlock = \"error\"")]);
    assert_eq!(folder.findings("a.pi")[0], "error[deadlock]");
}

#[test]
fn a_proved_reachable_shows_its_run() {
    let folder = Folder::with(&[("a.pi", REACHED)]);
    expect![[r#"
        a.pi:2: proved: reachable @l
            because a run of 1 step leads a thread there:
            1. a signal is sent on `a`, line 1, and received on line 1
            Now a thread is at `@l tau` (line 1).

        Checked 1 file: no warnings, 1 of 1 assertion proved.
        [exit 0]"#]]
    .assert_eq(&folder.run("check a.pi").screen());
    assert_eq!(folder.checked("a.pi")["assertions"][0]["trace"].as_array().unwrap().len(), 1);
    assert!(folder.run("run a.pi --replay 2").stdout.ends_with("`reachable @l` is proved.\n"));
}

#[test]
fn a_violated_reachable_has_an_empty_trace() {
    let folder = Folder::with(&[("a.pi", &REACHED.replace("a<> | ", ""))]);
    let assertion = &folder.checked("--no-search a.pi")["assertions"][0];
    assert_eq!((assertion["verdict"].as_str(), assertion["trace"].as_array()), (Some("violated"), Some(&Vec::new())));
}
