//! Models that import others.

use expect_test::expect;

use crate::folder::Folder;

fn project() -> Folder {
    Folder::with(&[
        ("app/main.pi", "import \"../lib/send.pi\";\nSend(net);\n"),
        ("lib/send.pi", "\nSend(c) := new key.c<key>;\n"),
    ])
}

#[test]
fn a_finding_shows_both_files() {
    expect![[r#"
        warning[leak]: Leak
         --> app/main.pi:1:8
          |
        1 | import "../lib/send.pi";
          |        ^^^^^^^^^^^^^^^^ in `../lib/send.pi`
         ::: lib/send.pi:2:20
          |
        2 | Send(c) := new key.c<key>;
          |                --- ------ the context gets `key` here
          |                |
          |                `key` is created here
          |
          = On line 2 of ../lib/send.pi: `key` leaks: `c<key>` sends it to the context, because `c`
            can be `net`, and the channel `net` is public.
          = run: 1. `Send` sends `key` to the context on `net`, line 2 of ../lib/send.pi
                 Now the context knows `key`.
          = help: Send it on a restricted channel. If it is intended: `// mobilens: allow leak`.
          = replay: mobilens run app/main.pi --replay 1

        Checked 1 file: 1 warning.
        [exit 0]"#]]
    .assert_eq(&project().run("check app/main.pi").screen());
}

#[test]
fn places_carry_the_path_of_their_file() {
    let folder = project();
    let leak = &folder.checked("app/main.pi")["diagnostics"][0];
    assert!(leak["range"].get("path").is_none());
    for range in [&leak["related"][0]["range"], &leak["trace"][0]["ranges"][0]] {
        assert_eq!((range["path"].as_str(), range["start"]["line"].as_u64()), (Some("lib/send.pi"), Some(2)));
    }
    let sarif = folder.run("check --format sarif app/main.pi").json();
    let related = &sarif["runs"][0]["results"][0]["relatedLocations"][0]["physicalLocation"];
    assert_eq!(related["artifactLocation"]["uri"], "lib/send.pi");
}

#[test]
fn the_other_commands_follow_imports() {
    let folder = project();
    for (command, expected) in
        [("run --replay 1", "line 2 of ../lib/send.pi"), ("facts", "lib/send.pi:2:"), ("graph", "key")]
    {
        let outcome = folder.run(&format!("{command} app/main.pi"));
        assert!(outcome.status == 0 && outcome.stdout.contains(expected), "{}", outcome.screen());
    }
}

#[test]
fn what_cannot_be_read_is_an_error_at_the_import() {
    let folder =
        Folder::with(&[("a.pi", "import \"gone.pi\"; import \"dir.pi\"; import \"./a.pi\";"), ("dir.pi/x", "")]);
    assert_eq!(folder.findings("a.pi"), ["error[import]"; 3]);
    let outcome = folder.pipe("a.pi", "check - --calculus pi");
    assert!(outcome.status == 1 && outcome.stdout.contains("not in a file"), "{}", outcome.screen());
}

#[test]
fn what_is_too_large_is_refused_unread() {
    let folder = Folder::with(&[("a.pi", "import \"huge.pi\"; import \"full.pi\";")]);
    for (name, size) in [("huge.pi", 33 << 20), ("full.pi", 32 << 20)] {
        // Whoever reads it finds that it is not the UTF-8 that it claims to be.
        let mut bytes = b"\xef\xbb\xbf\xff".to_vec();
        bytes.resize(size, b' ');
        folder.write(name, bytes);
    }
    let found = &folder.checked("a.pi")["diagnostics"];
    assert!(found[0]["message"].to_string().contains("too large to import"), "{found}");
    assert!(found[1]["message"].to_string().contains("the file and its imports are longer than 32 MiB"), "{found}");
}

#[test]
fn an_extension_may_be_in_upper_case() {
    let folder = Folder::with(&[("DOS/A.PI", "import \"../B.Pi\"; Send;"), ("B.Pi", "Send := new key.net<key>;")]);
    assert_eq!(folder.findings("DOS"), ["warning[leak]"]);
}
