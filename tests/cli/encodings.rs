//! Files as people save them, and characters that steer a terminal.

use mobilens_ide::{AnalysisHost, Calculus, FileId};
use serde_json::json;

use crate::folder::{Folder, LEAK, Outcome};

const MESSY: &str = "// l’été\nnew clé.(  net<clé>\n  | a(x));\nassert secret clé;\n";

fn saved(text: &str) -> Vec<Vec<u8>> {
    let mut files = Vec::new();
    for text in ["\n", "\r\n", "\r"].map(|end| text.replace('\n', end)) {
        files.push(encoding_rs::WINDOWS_1252.encode(&text).0.into_owned());
        for text in [format!("\u{feff}{text}"), text] {
            files.extend([u16::to_le_bytes, u16::to_be_bytes].map(|it| text.encode_utf16().flat_map(it).collect()));
            files.push(text.into_bytes());
        }
    }
    files
}

#[test]
fn every_encoding_reads_alike_and_is_kept() {
    let folder = Folder::with(&[("mes modèles/A.PI", MESSY)]);
    let results = || ["check --format json .", "check ."].map(|arguments| folder.run(arguments).screen());
    let clean = results();
    assert!(clean[1].contains("violated: secret clé"));
    folder.run("fmt .");
    let tidy = String::from_utf8(folder.read("mes modèles/A.PI")).unwrap();
    assert_ne!(tidy, MESSY);
    for (messy, tidy) in saved(MESSY).into_iter().zip(saved(&tidy)) {
        folder.write("mes modèles/A.PI", messy);
        assert_eq!(results(), clean);
        folder.run("fmt .");
        assert_eq!(folder.read("mes modèles/A.PI"), tidy);
    }
}

#[test]
fn so_does_a_file_of_settings() {
    let folder = Folder::with(&[("a.pi", LEAK)]);
    for settings in saved("# été\n[severity]\nleak = 'hint'\n") {
        folder.write("mobilens.toml", settings);
        assert_eq!(folder.findings("a.pi"), ["hint[leak]"]);
    }
}

#[test]
fn a_damaged_file_is_refused_rather_than_misread() {
    let folder = Folder::with(&[]);
    for (bytes, cause) in [
        (&b"\xce\xbdx./*\xe9*/ \xe9t\xe9<x>"[..], "a.pi:1:10: the file is in UTF-8, but"),
        (b"import \"\xce\xbd\xe9.pi\";", "a.pi:1:10: the file is in UTF-8, but"),
        (b"\xff\xfe0\0\n\0\0\xd8", "a.pi:2:1: the file is in UTF-16LE, but"),
        (b"\xff\xfe\0\0a\0\0\0", "UTF-32"),
    ] {
        folder.write("a.pi", bytes);
        let outcome = folder.run("fmt a.pi");
        assert!(outcome.status == 2 && outcome.stderr.contains(cause), "{}", outcome.stderr);
        assert_eq!(folder.read("a.pi"), bytes);
    }
}

#[test]
fn a_stray_byte_in_a_comment_gets_a_hint_and_is_kept() {
    let folder = Folder::with(&[("main.pi", "import \"a.pi\";\nnew k.Send(k);")]);
    folder.write("a.pi", b"Send(x)  := \xce\xbdy.net<x, y>; // \xef\xbf\xbd caf\xe9 \xe2\x82\xa0\xa0\n");
    let hint = &folder.checked("--closed a.pi")["diagnostics"].as_array().unwrap().last().unwrap().clone();
    assert_eq!([&hint["code"], &hint["severity"]], ["syntax", "hint"]);
    assert_eq!(hint["message"], "The byte 0xE9 in this comment is not UTF-8, nor is one more after it.");
    assert_eq!(hint["range"], json!({"start": {"line": 1, "column": 35}, "end": {"line": 1, "column": 36}}));
    assert_eq!(folder.run("check --closed --deny-warnings a.pi").status, 0);
    assert!(
        folder.findings("main.pi").iter().all(|it| it == "warning[leak]") && !folder.findings("main.pi").is_empty()
    );
    for (command, start) in [("fmt", "Send(x) := νy."), ("fmt --to native", "Send(x) := new y.")] {
        assert_eq!(folder.run(&format!("{command} a.pi")).status, 0);
        let rest = b"net<x, y>; // \xef\xbf\xbd caf\xe9 \xe2\x82\xa0\xa0\n";
        assert_eq!(folder.read("a.pi"), [start.as_bytes(), rest].concat());
    }
}

#[test]
fn stray_bytes_may_be_in_any_kind_of_comment() {
    let folder = Folder::with(&[]);
    for (bytes, flags) in [
        (&b"new cl\xc3\xa9.net<cl\xc3\xa9> /* \xe9t\xe9 \xe0 \xe9 */"[..], ""),
        (b"\xef\xbb\xbfnew k.net<k> // \xe9", ""),
        (b"agent P(net) = (^k)'net<k>.0 (* \xce\xbd \xe9 *)", ""),
        (b"(^k)'net<k>.0 (* \xce\xbd \xe9 *)", "--dialect mwb"),
    ] {
        folder.write("a.pi", bytes);
        assert_eq!(folder.findings(&format!("{flags} a.pi")), ["warning[leak]", "hint[syntax]"]);
    }
    folder.write("a.pi", LEAK);
    folder.write("mobilens.toml", b"severity.leak = 'hint' # \xce\xbd \xe9");
    assert_eq!(folder.findings("a.pi"), ["hint[leak]"]);
}

#[test]
fn a_letter_of_another_code_page_is_no_space() {
    let folder = Folder::with(&[]);
    folder.write("a.pi", b"// \xaa\xab\xee\xe7\xa0\n 0\n");
    assert_eq!(folder.run("fmt a.pi").status, 0);
    assert_eq!(folder.read("a.pi"), b"// \xaa\xab\xee\xe7\xa0\n0\n");
}

#[test]
fn nor_is_it_in_the_editor() {
    let mut text = "a<b>\u{a0}|0 // ª«îç\u{a0} \n".to_owned();
    let mut host = AnalysisHost::default();
    host.set_file_with_imports(FileId(0), text.as_str().into(), Calculus::Pi, Default::default(), Default::default());
    for edit in host.analysis().format(FileId(0)).unwrap().iter().rev() {
        text.replace_range(std::ops::Range::<usize>::from(edit.range), &edit.text);
    }
    assert_eq!(text, "a<b>\u{a0}| 0 // ª«îç\u{a0}\n");
}

#[cfg(unix)]
#[test]
fn no_command_prints_a_steering_character() {
    const STEERING: &str = "\x1b\x07\u{9b}\u{202e}\u{2066}\u{200f}";
    let [good, broken, missing, flag] = ["a", "b", "c", "--"].map(|start| format!("{start}{STEERING}\r.pi"));
    let model = format!("new k.net  </*{STEERING}*/k>; assert secret /*{STEERING}*/ k;");
    let folder = Folder::with(&[(&good, &model), (&broken, &format!("a<\"{STEERING}\" \u{202e}"))]);
    let checks = ["text", "json", "github", "sarif"].map(|format| format!("check --format {format}"));
    let others = ["run --random", "run --replay 1", "facts", "graph", "fmt --check", "fmt", "explain", "completions"];
    for command in checks.iter().map(String::as_str).chain(others) {
        for path in [&good, &broken, &missing, &flag] {
            let screen = Outcome::from(folder.command(command).arg(path).output().unwrap()).screen();
            assert!(!screen.contains(|it| it == '\r' || STEERING.contains(it)), "{command}: {screen:?}");
        }
    }
}
