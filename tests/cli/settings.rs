use expect_test::expect;

use crate::folder::{Folder, LEAK};

#[test]
fn only_the_nearest_file_counts() {
    let folder = Folder::with(&[
        ("mobilens.toml", "closed = true"),
        ("x/a.pi", LEAK),
        ("y/mobilens.toml", "severity.leak = 'error'"),
        ("y/z/a.pi", LEAK),
    ]);
    assert_eq!(folder.findings("x/a.pi"), ["info[blocked]"]);
    assert_eq!(folder.findings("y/../x/a.pi"), ["info[blocked]"]);
    assert_eq!(folder.findings("y/z/a.pi"), ["error[leak]"]);
    assert_eq!(folder.run("check y").status, 1);
    assert_eq!(folder.run("run --replay 1 y/z/a.pi").status, 0);
}

#[test]
fn the_model_wins_over_a_flag_and_that_over_the_file() {
    let folder =
        Folder::with(&[("mobilens.toml", "dialect = 'mwb'"), ("a.pi", "0"), ("b.pi", "// mobilens: dialect pi-sa\n0")]);
    assert_eq!(folder.checked("a.pi")["dialect"], "mwb");
    assert_eq!(folder.checked("a.pi --dialect pifra")["dialect"], "pifra");
    assert_eq!(folder.checked("a.pi --dialect auto")["dialect"], "native");
    assert_eq!(folder.checked("b.pi --dialect pifra")["dialect"], "pi-sa");
}

#[test]
fn a_severity_changes_no_error_and_no_verdict() {
    let folder = Folder::with(&[
        ("mobilens.toml", "[severity]\nleak = 'off'\nassertion = 'off'\nunbounded = 'error'"),
        ("a.pi", "new key.net<key>; assert secret key;"),
        ("driven.pi", "new c.!net().c<>;"),
    ]);
    assert_eq!(folder.findings("a.pi"), ["error[assertion]"]);
    assert_eq!(folder.findings("a.pi --no-search"), [""; 0]);
    assert_eq!(folder.run("check a.pi --no-search").status, 1);
    assert!(folder.findings("driven.pi").contains(&"info[unbounded]".into()));
}

#[test]
fn the_search_can_be_turned_off() {
    let folder = Folder::with(&[("mobilens.toml", "search = false"), ("a.pi", LEAK)]);
    assert_eq!(folder.checked("a.pi")["diagnostics"][0]["certainty"], "possible");
}

#[test]
fn the_command_that_replays_has_the_same_flags() {
    let stdout = Folder::with(&[("a.pi", LEAK)]).run("check a.pi --dialect native --search-effort 2.5").stdout;
    assert!(stdout.contains("mobilens run a.pi --dialect native --search-effort 2.5 --replay 1"), "{stdout}");
}

#[test]
fn a_mistake_is_named_once_with_its_place() {
    let folder = Folder::with(&[("a.pi", LEAK), ("b.pi", LEAK)]);
    let mistakes = [
        "\nclosed = ",
        "close = true",
        "colour = true",
        "closed = 'yes'",
        "dialect = 'ccs'",
        "effort = 2",
        "[effort]\nprove = nan",
        "[severity]\nleek = 'off'",
        "[severity]\nleak = 'fatal'",
        "[severity]\nsyntax = 'off'",
    ];
    let complaint = |text| {
        folder.write("mobilens.toml", text);
        let outcome = folder.run("check .");
        assert_eq!((outcome.status, outcome.stderr.lines().count()), (2, 1));
        outcome.stderr.split_once("mobilens.toml:").unwrap().1.to_owned()
    };
    expect![[r#"
        2:10: this is not TOML: string values must be quoted, expected literal string
        1:1: `close` is not a setting; did you mean `closed`?
        1:1: `colour` is not a setting; there are closed, dialect, search, effort.prove, effort.search, severity.CODE, inlayHints.counts, inlayHints.origins
        1:1: `closed` must be true or false
        1:1: `dialect` must be one of "auto", "native", "pifra", "mwb", "piexplorer", "pi-sa"
        1:1: `effort` must be a table
        2:1: `effort.prove` must be a number from 0.01 to 100
        2:1: `leek` is not a diagnostic code; did you mean `leak`?
        2:1: `severity.leak` must be one of "error", "warning", "info", "hint", "off"
        2:1: `syntax` is an error, and cannot be lowered
    "#]].assert_eq(&mistakes.map(complaint).concat());
}
