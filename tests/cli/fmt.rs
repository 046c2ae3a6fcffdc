use std::fs::File;

use expect_test::expect;

use crate::folder::Folder;

const MESSY: &str = "a<b>  |a( x );\n";
const TIDY: &str = "a<b> | a(x);\n";
const PIFRA: &str = "$k.net'<k>.0\n";

#[test]
fn only_what_parses_and_differs_is_written() {
    let folder = Folder::with(&[("a.pi", MESSY), ("b.pi", TIDY), ("c.pi", "a<b  |")]);
    expect![[r#"
        would format a.pi
        [exit 1]"#]]
    .assert_eq(&folder.run("fmt --check a.pi b.pi").screen());
    assert_eq!(folder.read("a.pi"), MESSY.as_bytes());
    expect![[r#"
        error: ./c.pi:1:2: this `<` is not closed: expected `,` or `>`, found `|`; the text is left as it is
        error: missing.pi: no such file or folder
        formatted ./a.pi
        [exit 2]"#]]
    .assert_eq(&folder.run("fmt . missing.pi").screen());
    assert_eq!([folder.read("a.pi"), folder.read("c.pi")], [TIDY.as_bytes(), b"a<b  |"]);
    assert_eq!(folder.run("fmt --check a.pi b.pi").screen(), "[exit 0]");
    assert_eq!(folder.run("fmt c.pi").status, 1);
    assert_eq!(folder.path("").read_dir().unwrap().count(), 3);
}

#[test]
fn standard_input_always_comes_back() {
    let folder = Folder::with(&[("messy", MESSY), ("tidy", TIDY), ("broken", "a<b  |")]);
    for (input, output, status) in [("messy", TIDY, 0), ("tidy", TIDY, 0), ("broken", "a<b  |", 1)] {
        let outcome = folder.pipe(input, "fmt - --calculus pi");
        assert_eq!((outcome.stdout.as_str(), outcome.status), (output, status));
    }
    assert_eq!(folder.pipe("tidy", "fmt --check - --calculus pi").screen(), "[exit 0]");
}

#[test]
fn so_it_does_after_any_failure() {
    let passes_through = |folder: &Folder, arguments, input: &[u8], cause| {
        folder.write("input", input);
        let output = folder.command(arguments).stdin(File::open(folder.path("input")).unwrap()).output().unwrap();
        assert!(String::from_utf8_lossy(&output.stderr).contains(cause), "{cause}");
        assert!(output.stdout == input && output.status.code() == Some(2), "{cause}");
    };
    let (folder, filter) = (Folder::with(&[]), "fmt - --calculus pi");
    passes_through(&folder, filter, b"\xce\xbdx.\xe9<x>  ", "the file is in UTF-8");
    passes_through(&folder, filter, b"\xff\xfe\0\0a\0\0\0", "UTF-32");
    passes_through(&folder, filter, &b"0 ".repeat(33 << 20), "too large");
    passes_through(&folder, "fmt -", MESSY.as_bytes(), "needs `--calculus");
    folder.write("mobilens.toml", "closed =");
    passes_through(&folder, filter, MESSY.as_bytes(), "not TOML");
    assert_eq!(folder.pipe("input", "fmt --check - --calculus pi").stdout, "");
}

#[test]
fn a_converted_file_is_read_as_native_whatever_the_project_says() {
    let folder = Folder::with(&[("a.pi", PIFRA), ("old/a.pi", PIFRA), ("old/mobilens.toml", "dialect = 'pifra'")]);
    assert_eq!(folder.run("fmt --to native .").status, 0);
    for path in ["a.pi", "old/a.pi"] {
        assert_eq!(folder.checked(path)["dialect"], "native");
        assert_eq!(folder.findings(path), ["warning[leak]"]);
    }
    assert_eq!(folder.run("fmt --to native --check .").status, 0);
}

#[cfg(unix)]
mod unix {
    use std::fs::{self, Permissions};
    use std::os::unix::fs::{PermissionsExt, symlink};

    use super::*;

    #[test]
    fn links_and_permissions_stay() {
        let folder = Folder::with(&[("real/a.pi", MESSY)]);
        fs::set_permissions(folder.path("real/a.pi"), Permissions::from_mode(0o754)).unwrap();
        symlink("real/a.pi", folder.path("link.pi")).unwrap();
        assert_eq!(folder.run("fmt link.pi").status, 0);
        assert!(folder.path("link.pi").is_symlink());
        assert_eq!(folder.read("real/a.pi"), TIDY.as_bytes());
        assert_eq!(folder.path("real/a.pi").metadata().unwrap().permissions().mode() & 0o777, 0o754);
    }

    #[test]
    fn a_read_only_folder_is_named() {
        let folder = Folder::with(&[("locked/a.pi", MESSY)]);
        let set_mode = |mode| fs::set_permissions(folder.path("locked"), Permissions::from_mode(mode)).unwrap();
        set_mode(0o555);
        let outcome = folder.run("fmt locked");
        set_mode(0o755);
        // Nothing is read-only for root.
        let (status, text) = if rustix::process::geteuid().is_root() { (0, TIDY) } else { (2, MESSY) };
        assert_eq!((outcome.status, folder.read("locked/a.pi")), (status, text.into()));
        assert_eq!(outcome.stderr.contains("cannot write in the folder"), status == 2);
        assert_eq!(folder.path("locked").read_dir().unwrap().count(), 1);
    }
}

#[cfg(target_os = "linux")]
mod linux {
    use std::fs;
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
    use std::os::unix::process::CommandExt;
    use std::process::Command;

    use super::*;

    const ACL: &str = "system.posix_acl_access";

    /// `user::rw- user:4242:rw- group::--- mask::rw- other::---`, as the kernel stores it.
    fn acl() -> Vec<u8> {
        let entries =
            [(0x01, 6, u32::MAX), (0x02, 6, 4242), (0x04, 0, u32::MAX), (0x10, 6, u32::MAX), (0x20, 0, u32::MAX)];
        let entry = |(tag, rights, id): (u32, u32, u32)| [tag | rights << 16, id];
        [2].into_iter().chain(entries.into_iter().flat_map(entry)).flat_map(u32::to_le_bytes).collect()
    }

    #[test]
    fn attributes_and_access_control_lists_stay() {
        let folder = Folder::with(&[("a.pi", MESSY), ("shared/b.pi", MESSY)]);
        xattr::set(folder.path("a.pi"), ACL, &acl()).unwrap();
        xattr::set(folder.path("a.pi"), "user.origin", b"lecture 3").unwrap();
        xattr::set(folder.path("shared"), "system.posix_acl_default", &acl()).unwrap();
        assert_eq!(folder.run("fmt .").status, 0);
        assert_eq!([folder.read("a.pi"), folder.read("shared/b.pi")], [TIDY.as_bytes(); 2]);
        let attribute = |file, name| xattr::get(folder.path(file), name).unwrap();
        assert_eq!(attribute("a.pi", ACL), Some(acl()));
        assert_eq!(attribute("a.pi", "user.origin"), Some(b"lecture 3".into()));
        assert_eq!(attribute("shared/b.pi", ACL), None, "a new file would inherit one");
    }

    #[test]
    fn a_file_keeps_an_owner_to_whom_no_draft_can_be_given() {
        let folder = Folder::with(&[("a.pi", MESSY)]);
        // The build folder may be closed to another user.
        // A copy made by this process could still be open in the child of another test, and so be busy.
        let copied = Command::new("cp").arg(env!("CARGO_BIN_EXE_mobilens")).arg(folder.path("mobilens")).status();
        assert!(copied.unwrap().success());
        let mut command = Command::new(folder.path("mobilens"));
        // Only root can set up two users.
        if rustix::process::geteuid().is_root() {
            chown(folder.path(""), Some(4243), None).unwrap();
            chown(folder.path("a.pi"), Some(4242), Some(4242)).unwrap();
            command.uid(4243).gid(4243);
        }
        fs::set_permissions(folder.path("a.pi"), fs::Permissions::from_mode(0o666)).unwrap();
        let access = || folder.path("a.pi").metadata().map(|it| (it.uid(), it.gid(), it.mode())).unwrap();
        let before = access();
        assert!(command.current_dir(folder.path("")).args(["fmt", "a.pi"]).output().unwrap().status.success());
        assert_eq!((folder.read("a.pi"), access()), (TIDY.into(), before));
        assert_eq!(folder.path("").read_dir().unwrap().count(), 2);
    }
}
