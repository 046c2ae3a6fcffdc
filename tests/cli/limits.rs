//! Deep, large and explosive files give a result or a `limit` error.

use crate::folder::{Folder, Outcome};

/// On Linux, within 2 GB of address space.
fn run(arguments: &str, content: impl AsRef<[u8]>) -> Outcome {
    let folder = Folder::with(&[]);
    folder.write("a.pi", content);
    if !cfg!(target_os = "linux") {
        return folder.run(&format!("{arguments} a.pi"));
    }
    let script = format!("ulimit -v 2000000; exec \"$0\" {arguments} a.pi");
    let mut shell = std::process::Command::new("sh");
    shell.current_dir(&folder.0).args(["-c", &script, env!("CARGO_BIN_EXE_mobilens")]).output().unwrap().into()
}

fn errors(content: impl AsRef<[u8]>) -> Vec<String> {
    let report = run("check --format json", content).json();
    let errors = report["files"][0]["diagnostics"].as_array().unwrap().iter().filter(|it| it["severity"] == "error");
    errors.map(|it| it["code"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn depth_is_checked_and_formatted_or_refused() {
    for (open, close) in [("(", ")"), ("a<b>.", "")] {
        let nested = |depth| format!("{}0{}", open.repeat(depth), close.repeat(depth));
        assert_eq!(errors(nested(2_000)), [""; 0]);
        assert_eq!(errors(nested(100_000)), ["limit"]);
        assert_eq!([2_000, 100_000].map(|depth| run("fmt", nested(depth)).status), [0, 1]);
    }
    assert_eq!(errors("(".repeat(1_000_000)), ["limit"]);
}

#[test]
fn too_many_actions_are_refused() {
    assert_eq!(errors("tau|".repeat(400_000) + "0"), ["limit"]);
}

#[test]
fn binary_data_is_one_error() {
    assert_eq!(errors(Vec::from_iter((0..100_000_u32).map(|it| (it.wrapping_mul(it) >> 7) as u8))), ["syntax"]);
}

#[test]
fn calls_that_double_are_not_expanded() {
    let definitions: String = (0..80).map(|it| format!("D{} := D{it} | D{it};\n", it + 1)).collect();
    assert_eq!(errors(format!("D0 := a<>;\n{definitions}D80")), [""; 0]);
}
