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
    assert!(list.lines().map(|line| line.split(' ').next().unwrap()).eq(Code::ALL.iter().map(|code| code.name())));
    expect![[r#"
        error: `unbouned` is not a diagnostic code; did you mean `unbounded`?
        [exit 2]"#]]
    .assert_eq(&folder.run("explain unbouned").screen());
}

#[test]
fn each_shell_completes_the_flags() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(Folder::with(&[]).run(&format!("completions {shell}")).stdout.contains("deny-warnings"), "{shell}");
    }
}
