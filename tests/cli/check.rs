//! What a user of `mobilens check` sees.

use std::io::{self, Write};
use std::process::Stdio;

use expect_test::expect;
use serde_json::json;

use crate::folder::{Folder, LEAK, Outcome};

const CLEAN: &str = "new key.(key<> | key());\nassert secret key;\n";

fn check_text(text: &str) -> Outcome {
    Folder::with(&[("a.pi", text)]).check("--no-search a.pi")
}

#[test]
fn after_three_warnings_of_one_pattern_the_rest_take_a_line_each() {
    let races: String = (1..=5).map(|it| format!("| new c.(c<a> | c<b> | c(x{it}))\n")).collect();
    let output = Folder::with(&[("a.pi", &format!("new k.net<k>\n{races}"))]).check("a.pi").stdout;
    let headings = output.lines().filter(|line| line.contains("warning[") || line.starts_with("To see"));
    expect![[r#"
        warning[leak]: Leak
        warning[race]: Race
        warning[race]: Race
        warning[race]: Race
        a.pi:5:24: warning[race]: `c<a>` and `c<b>` race for `c(x4)`: they can offer different messages at once, and it takes whichever comes first.
        a.pi:6:24: warning[race]: `c<a>` and `c<b>` race for `c(x5)`: they can offer different messages at once, and it takes whichever comes first.
        To see the run of one of these: mobilens run a.pi --replay LINE:COLUMN"#]].assert_eq(&headings.collect::<Vec<_>>().join("\n"));
}

#[test]
fn the_remarks_on_a_protocol_take_a_line_for_each_kind() {
    let text = "A(k) := new m, n.net<m, n>.new s.net<senc(s, k)>;\nB := net(x).new r.net<r>;\n\
                new k.(!A(k) | !B);\nassert secret s;\nassert secret r;\n";
    expect![[r#"
        error[assertion]: Assertion violated
         --> a.spi:5:8
          |
        5 | assert secret r;
          |        ^^^^^^^^ violated
          |
          = `secret r` is violated by a run of 2 steps.
          = run: 1. `B` receives `ctx` (a new name) from the context on `net` as `x`, line 2
                 2. `B` sends `r` to the context on `net`, line 2
                 Now the context knows `r`.
          = replay: mobilens run a.spi --replay 5

        a.spi:1:18: info[leak]: The context can learn `m`, `n` and `r`.
        a.spi:3:8: info[unbounded]: Threads may pile up through `!A(k)` and `!B`.
        a.spi:4: proved: secret s
            because the context never hears the name, nor a term that it can take the name out of
        a.spi:5: violated: secret r

        Checked 1 file: 1 error, 1 of 2 assertions proved.
        [exit 1]"#]]
    .assert_eq(&Folder::with(&[("a.spi", text)]).check("a.spi").screen());
}

#[test]
fn a_leak_shows_its_route() {
    let outcome = check_text("new key, c.(\n  c<key>\n| c(x).net<x>\n);\nassert secret key;\nassert secret c;\n");
    expect![[r#"
        warning[leak]: Possible leak
         --> a.pi:3:8
          |
        1 | new key, c.(
          |     --- 1. `key` is created here
        2 |   c<key>
          |   ------ 2. it is sent on `c`
        3 | | c(x).net<x>
          |   ---- ^^^^^^ the context may get `key` here
          |   |
          |   3. it is received as `x`
          |
          = `key` may leak: `net<x>` can send it to the context, because the channel `net` is public.
          = help: Send it on a restricted channel. If it is intended: `// mobilens: allow leak`.

        warning[assertion]: Assertion not proved
         --> a.pi:5:8
          |
        5 | assert secret key;
          |        ^^^^^^^^^^ not proved
          |
          = `secret key` is not proved: `key` may leak through `net<x>`.
          = help: See the `leak` warning on line 3.

        a.pi:5: unknown: secret key
        a.pi:6: proved: secret c
            because no output that the context can hear ever carries the name

        Checked 1 file: 2 warnings, 1 of 2 assertions proved.
        [exit 1]"#]]
    .assert_eq(&outcome.screen());
}

#[test]
fn a_correct_model_is_brief() {
    expect![[r#"
        a.pi:2: proved: secret key
            because no output that the context can hear ever carries the name

        Checked 1 file: no warnings, 1 of 1 assertion proved.
        [exit 0]"#]]
    .assert_eq(&check_text(CLEAN).screen());
}

#[test]
fn a_syntax_error_at_the_end_of_the_file() {
    expect![[r#"
        error[syntax]: Syntax error
         --> a.pi:1:6
          |
        1 | a<b>.(c<>
          |      ^
          |
          = This `(` is not closed: expected `)`, but found the end of the file.

        Checked 1 file: 1 error.
        [exit 1]"#]]
    .assert_eq(&check_text("a<b>.(c<>\n").screen());
}

#[test]
fn hints_take_one_line_and_are_capped() {
    let names: Vec<_> = (0..30).map(|index| format!("new unused{index}.")).collect();
    let outcome = check_text(&format!("{}\n{LEAK}", names.join("\n")));
    assert_eq!(outcome.stdout.lines().filter(|line| line.contains("hint[unused]")).count(), 10);
    assert!(outcome.stdout.contains("a.pi: 20 more remarks; `--format json` lists all"), "{}", outcome.stdout);
    assert!(outcome.stdout.starts_with("warning[leak]"));
}

#[test]
fn errors_are_capped_but_all_counted() {
    let outcome = check_text(&format!("A := 0;\n{}0;", "A(x) |\n".repeat(60)));
    assert_eq!(outcome.stdout.matches("error[bad-call]").count(), 50);
    assert!(outcome.stdout.contains("a.pi: 10 more errors;"), "{}", outcome.stdout);
    assert!(outcome.stdout.ends_with("Checked 1 file: 60 errors.\n"), "{}", outcome.stdout);
}

#[test]
fn long_lines_are_trimmed_and_columns_stay_true() {
    let padding = format!("/* {} */", "é".repeat(5000));
    expect![[r#"
        warning[leak]: Possible leak
         --> a.pi:1:10024
          |
        1 | ...ééééééééééé */ new key. /* éééééééééééééééééééééééééééééééééééé...
          |                       --- `key` is created here
        ...
        1 | ...ééééééééééééé */ net<key>; /* ééééééééééééééééééééééééééééééééé...
          |                     ^^^^^^^^ the context may get `key` here
          |
          = `key` may leak: `net<key>` can send it to the context, because the channel `net` is
            public.
          = help: Send it on a restricted channel. If it is intended: `// mobilens: allow leak`.

        Checked 1 file: 1 warning.
        [exit 0]"#]]
    .assert_eq(&check_text(&format!("{padding} new key. {padding} net<key>; {padding}")).screen());
}

#[test]
fn control_characters_are_never_raw() {
    let folder = Folder::with(&[("a.pi", "new key.net<key>; \x1b\u{9b} // \x1b[2J\x07\u{9b}\u{202e}\x7f\n")]);
    for arguments in ["a.pi", "--format json a.pi", "missing\x1b.pi"] {
        let screen = folder.check(arguments).screen();
        assert!(screen.contains(".pi"));
        assert!(!screen.contains(|it: char| it != '\n' && it.is_control() || it == '\u{202e}'), "{screen:?}");
    }
}

#[test]
fn colour_is_off_in_a_pipe_unless_forced() {
    let folder = Folder::with(&[("a.pi", LEAK)]);
    let is_coloured = |variables: &[&str]| {
        Outcome::of(folder.command("check a.pi").envs(variables.iter().map(|name| (name, "1")))).stdout.contains('\x1b')
    };
    assert!(!is_coloured(&[]));
    assert!(is_coloured(&["CLICOLOR_FORCE"]));
    assert!(!is_coloured(&["CLICOLOR_FORCE", "NO_COLOR"]));
}

#[test]
fn json_has_every_field() {
    let folder = Folder::with(&[("a.pi", "new key.net<key>;\nassert secret key;\n")]);
    let report = &folder.check("--no-search --format json a.pi").files()[0];
    expect![[r#"
        {
          "assertions": [
            {
              "conclusion": null,
              "line": 2,
              "reason": null,
              "states": null,
              "text": "secret key",
              "trace": [],
              "verdict": "unknown"
            }
          ],
          "calculus": "pi",
          "diagnostics": [
            {
              "certainty": "possible",
              "code": "leak",
              "conclusion": null,
              "hint": "Send it on a restricted channel. If it is intended: `// mobilens: allow leak`.",
              "message": "`key` may leak: `net<key>` can send it to the context, because the channel `net` is public.",
              "range": {
                "end": {
                  "column": 17,
                  "line": 1
                },
                "start": {
                  "column": 9,
                  "line": 1
                }
              },
              "related": [
                {
                  "message": "`key` is created here",
                  "range": {
                    "end": {
                      "column": 8,
                      "line": 1
                    },
                    "start": {
                      "column": 5,
                      "line": 1
                    }
                  }
                }
              ],
              "severity": "warning",
              "trace": []
            },
            {
              "certainty": null,
              "code": "assertion",
              "conclusion": null,
              "hint": "See the `leak` warning on line 1.",
              "message": "`secret key` is not proved: `key` may leak through `net<key>`.",
              "range": {
                "end": {
                  "column": 18,
                  "line": 2
                },
                "start": {
                  "column": 8,
                  "line": 2
                }
              },
              "related": [],
              "severity": "warning",
              "trace": []
            }
          ],
          "dialect": "native",
          "path": "a.pi"
        }"#]]
    .assert_eq(&serde_json::to_string_pretty(report).unwrap());
}

#[test]
fn columns_count_characters_after_any_line_end() {
    for start in ["\n", "\r\n", "\r", "\u{feff}\n"] {
        let folder = Folder::with(&[("a.pi", &format!("{start}/*é𝑥*/Missing;"))]);
        let range = json!({"start": {"line": 2, "column": 7}, "end": {"line": 2, "column": 14}});
        assert_eq!(folder.check("--format json a.pi").files()[0]["diagnostics"][0]["range"], range);
    }
}

#[test]
fn exit_statuses() {
    let unproved = format!("{LEAK}assert secret key;");
    let folder = Folder::with(&[("ok.pi", CLEAN), ("leak.pi", LEAK), ("bad.pi", "a<"), ("unproved.pi", &unproved)]);
    for (arguments, status) in [
        ("--deny-warnings ok.pi", 0),
        ("leak.pi", 0),
        ("--deny-warnings leak.pi", 1),
        ("--deny-warnings --closed unproved.pi", 0),
        ("unproved.pi", 1),
        ("bad.pi ok.pi", 1),
        ("bad.pi missing.pi", 2),
        ("", 1),
        ("--format xml ok.pi", 2),
    ] {
        assert_eq!(folder.check(arguments).status, status, "check {arguments}");
    }
}

#[test]
fn folders_are_searched_in_order() {
    let names = ["m/z.pi", "m/b/é x.AMB", "m/a.Pi", "m/.git/c.pi", "m/.#a.pi", "m/notes.txt"];
    let folder = Folder::with(&names.map(|name| (name, "0;")));
    #[cfg(unix)]
    std::os::unix::fs::symlink("..", folder.0.path().join("m/b/loop")).unwrap();
    let outcome = folder.check("--format json m m/z.pi m/b");
    assert_eq!(outcome.paths(), ["m/a.Pi", "m/b/é x.AMB", "m/z.pi"]);
    assert_eq!((outcome.status, &outcome.files()[1]["calculus"]), (0, &json!("amb")));
    assert_eq!(folder.check("--format json m/.git").paths(), ["m/.git/c.pi"]);
}

#[test]
fn no_path_is_the_current_folder() {
    let folder = Folder::with(&[("a.pi", CLEAN), ("m/b.pi", LEAK)]);
    assert_eq!(folder.check("--format json").paths(), ["./a.pi", "./m/b.pi"]);
}

#[test]
fn a_walk_leaves_out_what_git_ignores_but_nothing_that_is_named() {
    let models = "a.pi build/b.pi made/c.pi m/a.old.pi m/kept.old.pi m/top.pi m/x/y.pi other/d.old.pi top.pi all/e.pi";
    let folder = Folder::with(&models.split(' ').map(|name| (name, "0;")).collect::<Vec<_>>());
    folder.write(".gitignore", "\u{feff}build/\r\nmade/**\n*.old.pi\n/top.pi\nm/x/y.pi\n[\n");
    folder.write("m/.gitignore", "!kept.old.pi");
    folder.write("all/.gitignore", "*");
    folder.write("other/.git/HEAD", "");
    let found = |paths: &str| folder.check(&format!("--format json {paths}")).paths();
    assert_eq!(found(""), ["./a.pi", "./m/kept.old.pi", "./m/top.pi", "./other/d.old.pi"]);
    assert_eq!(found("m"), ["m/kept.old.pi", "m/top.pi"]);
    assert_eq!(found(". top.pi build made all/e.pi")[4..], ["top.pi", "build/b.pi", "made/c.pi", "all/e.pi"]);
    assert!(folder.check("all").stderr.ends_with("in this folder, apart from what a .gitignore leaves out\n"));
}

#[test]
fn standard_input_is_read_as_the_given_calculus() {
    let (reader, mut writer) = io::pipe().unwrap();
    writer.write_all(b"new a, b.a[b[]]; assert never a inside b;").unwrap();
    drop(writer);
    let outcome = Outcome::of(Folder::with(&[]).command("check --calculus amb -").stdin(reader));
    expect![[r#"
        <stdin>:1: proved: never a inside b
            because no sequence of moves nests them that way

        Checked 1 file: no warnings, 1 of 1 assertion proved.
        [exit 0]"#]]
    .assert_eq(&outcome.screen());
}

#[test]
fn bad_paths_are_named_and_the_rest_is_checked() {
    let folder = Folder::with(&[("ok.pi", CLEAN), ("empty/notes.txt", ""), ("model.txt", CLEAN)]);
    folder.write("latin.pi", b"\xce\xbdx.0;\n | caf\xe9");
    expect![[r#"
        error: missing.pi: no such file or folder
        error: latin.pi:2:7: the file is in UTF-8, but this character is not; type it again
        error: model.txt: not a .pi, .amb, .spi, .join or .bio file; name its calculus with `--calculus`
        error: empty: there is no .pi, .amb, .spi, .join or .bio file in this folder
        error: standard input needs `--calculus` with pi, amb, spi, join or bio
        ok.pi:2: proved: secret key
            because no output that the context can hear ever carries the name

        Checked 1 file: no warnings, 1 of 1 assertion proved; 5 paths could not be checked.
        [exit 2]"#]]
    .assert_eq(&folder.check("missing.pi latin.pi model.txt empty - ok.pi").screen());
    assert_eq!(folder.check("--format json missing.pi ok.pi").paths(), ["ok.pi"]);
    assert_eq!(folder.check("--calculus pi model.txt").status, 0);
}

#[test]
fn a_large_file_is_checked_and_an_oversized_one_refused() {
    let comment = |size| format!("0;//{}", "x".repeat(size));
    assert_eq!(check_text(&comment(16 << 20)).status, 0);
    expect![[r#"
        error[limit]: File too large
        --> a.pi:1:1
         = This file is larger than 32 MiB, so it was not checked.

        Checked 1 file: 1 error.
        [exit 1]"#]]
    .assert_eq(&check_text(&comment(32 << 20)).screen());
}

#[test]
fn a_closed_pipe_keeps_the_exit_status() {
    let folder = Folder::with(&[("a.pi", LEAK), ("b.pi", "a<")]);
    let (reader, writer) = io::pipe().unwrap();
    drop(reader);
    assert_eq!(Outcome::of(folder.command("check .").stdout(Stdio::from(writer))).screen(), "[exit 1]");
}
