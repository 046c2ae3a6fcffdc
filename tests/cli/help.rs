//! `explain` and `completions`.

use expect_test::expect;
use mobilens_ide::Code;

use crate::folder::Folder;

#[test]
fn explain_prints_one_section_or_lists_them() {
    let folder = Folder::with(&[]);
    let section = folder.run("explain BAD-CALL").stdout;
    assert!(section.starts_with("# bad-call (error)\n\nA call has") && !section.contains("\n#"), "{section}");
    let list = folder.run("explain").stdout;
    let words: Vec<_> = list.lines().map(|line| line.split(' ').next().unwrap()).collect();
    let (codes, assertions) = words.split_at(Code::ALL.len());
    assert!(codes.iter().copied().eq(Code::ALL.iter().map(|code| code.name())));
    assert!(assertions.contains(&"progress") && assertions.contains(&"agreement"), "{list}");
    expect![[r#"
        error: `unbouned` is not a diagnostic code or a kind of assertion; did you mean `unbounded`?
        [exit 2]"#]]
    .assert_eq(&folder.run("explain unbouned").screen());
}

#[test]
fn explain_knows_the_kinds_of_assertion() {
    let folder = Folder::with(&[]);
    let headings = |word: &str| {
        let section = folder.run(&format!("explain {word}")).stdout;
        section.lines().filter(|line| line.starts_with('#')).collect::<Vec<_>>().join(", ")
    };
    assert_eq!(headings("progress"), "# progress (assertion)");
    assert_eq!(headings("deadlock-free"), "# deadlock_free (assertion)");
    assert_eq!(headings("deadlock"), "# deadlock (warning)");
    assert_eq!(headings("unreachable"), "# unreachable (hint), # unreachable (assertion)");
    assert!(folder.run("explain progres").stderr.contains("did you mean `progress`?"));
}

#[test]
fn each_shell_completes_the_flags() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(Folder::with(&[]).run(&format!("completions {shell}")).stdout.contains("deny-warnings"), "{shell}");
    }
}
