//! What a user of `mobilens run` sees.

use expect_test::expect;

use crate::folder::Folder;

const RELAY: &str = "new key, a.(a<key> | a(x).net<x>);\nassert secret key;\n";

/// The screen after running `mobilens ARGUMENTS` beside the model `a.pi`.
fn screen(model: &str, arguments: &str, typed: &str) -> String {
    let (status, text) = Folder::with(&[("a.pi", model), ("typed", typed)]).pipe("typed", arguments).printed();
    format!("{text}[exit {status}]")
}

#[test]
fn the_user_picks_errs_and_undoes_until_the_input_ends() {
    expect![[r#"
            new key, a.(a<key> | a(x).net<x>)

          1) `key` is sent on `a`, line 1, and received as `x`, line 1
        Type a step's number, or `undo`, `random`, `help` or `quit`.
        > undo
        There is nothing to undo.
        > 0
        There is no step 0; the list ends at 1.
        > what␛
        `what␛` is not a step or a command; `help` lists them.
        > 1

        Step 1: `key` is sent on `a`, line 1, and received as `x`, line 1

            new key.net<key>

          1) `key` is sent on `net`, line 1, and the context receives it
        > 

        Step 2: `key` is sent on `net`, line 1, and the context receives it

            0
            // the context knows key

        No step is possible.
        > 1
        No step is possible; `undo` goes back.
        > undo 2

        Back at the start:

            new key, a.(a<key> | a(x).net<x>)

          1) `key` is sent on `a`, line 1, and received as `x`, line 1
        > 
        [exit 0]"#]]
    .assert_eq(&screen(RELAY, "run a.pi", "undo\n0\nwhat\x1b\n1\n\n1\nundo 2\n"));
}

#[test]
fn a_random_run_says_why_it_ends() {
    expect![[r#"
            new key, a.(a<key> | a(x).net<x>)

        Step 1: `key` is sent on `a`, line 1, and received as `x`, line 1

            new key.net<key>

        No step is possible. `--seed 3` repeats this run.
        [exit 0]"#]]
    .assert_eq(&screen(RELAY, "run a.pi --random --seed 3 --closed", ""));
    let endless = screen("!tau", "run a.pi --random --steps 3", "");
    assert!(endless.contains("Step 3:") && !endless.contains("Step 4:") && endless.contains("`--steps` allows more"));
}

#[test]
fn check_shows_the_run_and_how_to_replay_it() {
    expect![[r#"
        warning[leak]: Leak
         --> a.pi:1:27
          |
        1 | new key, a.(a<key> | a(x).net<x>);
          |     ---     ------   ---- ^^^^^^ the context gets `key` here
          |     |       |        |
          |     |       |        it is received as `x`
          |     |       it is sent on `a`
          |     `key` is created here
          |
          = `key` leaks: `net<x>` sends it to the context, because the channel `net` is public.
          = run: 1. `key` is sent on `a`, line 1, and received as `x`, line 1
                 2. `key` is sent on `net`, line 1, and the context receives it
                 Now the context knows `key`.
          = help: Send it on a restricted channel. If it is intended: `// mobilens: allow leak`.
          = replay: mobilens run a.pi --replay 1

        error[assertion]: Assertion violated
         --> a.pi:2:8
          |
        2 | assert secret key;
          |        ^^^^^^^^^^ violated
          |
          = `secret key` is violated by a run of 2 steps.
          = run: 1. `key` is sent on `a`, line 1, and received as `x`, line 1
                 2. `key` is sent on `net`, line 1, and the context receives it
                 Now the context knows `key`.
          = replay: mobilens run a.pi --replay 2

        a.pi:2: violated: secret key

        Checked 1 file: 1 error, 1 warning, 0 of 1 assertion proved.
        [exit 1]"#]]
    .assert_eq(&screen(RELAY, "check a.pi", ""));
    expect![[r#"
            new key, a.(a<key> | a(x).net<x>)

        Step 1: `key` is sent on `a`, line 1, and received as `x`, line 1

            new key.net<key>

        Step 2: `key` is sent on `net`, line 1, and the context receives it

            0
            // the context knows key

        `secret key` is violated by a run of 2 steps.
        [exit 0]"#]]
    .assert_eq(&screen(RELAY, "run a.pi --replay 2", ""));
}

#[test]
fn each_command_that_check_suggests_replays_its_own_finding() {
    let model = "new a, b, c.(net<a, b> | net<c>)";
    let checked = screen(model, "check a.pi", "");
    let commands = checked.lines().filter_map(|line| Some(line.split_once("replay: mobilens ")?.1));
    let summaries = commands.map(|command| screen(model, command, "").lines().rev().nth(1).unwrap()[..9].to_owned());
    assert_eq!(summaries.collect::<Vec<_>>(), ["`a` leaks", "`b` leaks", "`c` leaks"]);
}

#[test]
fn more_is_shown_of_a_trace_that_violates_an_assertion() {
    let shown = |steps| screen(&format!("{}@l tau; assert unreachable @l", "tau.".repeat(steps)), "check a.pi", "");
    assert!(!shown(40).contains("more steps"));
    assert!(shown(70).contains("... 10 more steps ..."));
}

#[test]
fn a_long_trace_is_cut_in_the_terminal_but_not_in_json() {
    let model = format!("new key.{}net<key>", "tau.".repeat(40));
    assert!(screen(&model, "check a.pi", "").contains("... 21 more steps ..."));
    let json = screen(&model, "check --format json a.pi", "");
    let json: serde_json::Value = serde_json::from_str(json.lines().next().unwrap()).unwrap();
    let trace = json["files"][0]["diagnostics"][0]["trace"].as_array().unwrap();
    assert_eq!(trace.len(), 41);
    expect![[r#"{"causes":[39],"loop":false,"message":"`key` is sent on `net`, line 1, and the context receives it","ranges":[{"end":{"column":177,"line":1},"start":{"column":169,"line":1}}]}"#]].assert_eq(&trace[40].to_string());
}

#[test]
fn what_cannot_run_is_refused_with_a_reason() {
    let two = "A := tau; B := b<>;";
    let refusals = [
        ("a<> |", "run a.pi"),
        ("", "run a.pi"),
        (two, "run a.pi"),
        (two, "run a.pi --system C"),
        (RELAY, "run a.pi --system A"),
        (RELAY, "run a.pi --replay 7"),
        (RELAY, "run a.pi --replay 1 --closed"),
        (RELAY, "run ."),
        (RELAY, "run b.pi"),
        (RELAY, "run - --calculus pi"),
    ];
    expect![[r#"
        error: a file with an error cannot run: a.pi:1:5: Expected a process, but found the end of the file.
        [exit 1]
        error: a.pi: the file has no process to run
        [exit 2]
        error: a.pi: the file has several systems; choose one of `A`, `B` with `--system NAME`
        [exit 2]
        error: a.pi: `C` is no system of this file; it has `A`, `B`
        [exit 2]
        error: a.pi: the file has a system of its own, so leave out `--system`
        [exit 2]
        error: a.pi:7: no confirmed finding or violated assertion starts here. Try `--replay` with: 1, 2.
        [exit 2]
        error: a.pi:1: no confirmed finding or violated assertion starts here. The file has none.
        [exit 2]
        error: .: this is a folder; name one model
        [exit 2]
        error: b.pi: no such file or folder
        [exit 2]
        error: standard input cannot give both the model and the choices; add --random
        [exit 2]"#]]
    .assert_eq(&refusals.map(|(model, arguments)| screen(model, arguments, "")).join("\n"));
    assert!(screen(two, "run a.pi --system B", "").starts_with("    b<>\n"));
}
