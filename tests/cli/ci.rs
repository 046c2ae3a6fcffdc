//! `--format github` and `--format sarif`, and what a log may not hold.

use expect_test::expect;
use serde_json::json;

use crate::folder::{Folder, LEAK, Outcome};

#[test]
fn annotations_hold_the_run_and_what_could_not_be_checked() {
    let folder = Folder::with(&[("50%,a.pi", LEAK)]);
    expect![[r#"
        error: ##\[b].pi: no such file or folder
        ::warning file=50%25%2Ca.pi,line=1,endLine=1,col=9,endColumn=17,title=Leak [leak]::`key` leaks: `net<key>` sends it to the context, because the channel `net` is public.%0A1. `key` is sent on `net`, line 1, and the context receives it%0ANow the context knows `key`.%0ASend it on a restricted channel. If it is intended: `// mobilens: allow leak`.
        ::error title=mobilens::##\[b].pi: no such file or folder
        Checked 1 file: 1 warning; 1 path could not be checked.
        [exit 2]"#]].assert_eq(&folder.run("check --format github . ##[b].pi").screen());
}

#[cfg(unix)]
#[test]
fn a_name_cannot_start_a_command() {
    let stdout = Folder::with(&[("a::b\n::error::c.pi", LEAK)]).run("check --format github .").stdout;
    assert!(stdout.starts_with("::warning file=a%3A%3Ab␊%3A%3Aerror%3A%3Ac.pi,"), "{stdout}");
    assert_eq!(stdout.lines().count(), 2);
}

#[cfg(unix)]
#[test]
fn no_output_is_a_workflow_command() {
    // A snippet drops the joiner, and a backtick lets a long message wrap before any word.
    let comment = format!("/* ##[stop-commands]x #\u{200d}#[group] ` {} */", "::error::x ".repeat(20));
    let model = format!("new  k.c<{comment}k>; // ##[error]\nnew unused.0; assert secret {comment} k;");
    let names = ["::error::x.pi", " ::error::x.pi", "\u{a0}::error::x.pi", "##[error]x.pi"];
    let folder = Folder::with(&[]);
    let checks = ["text", "json", "github", "sarif"].map(|format| format!("check --format {format}"));
    let others = ["facts", "facts --format json", "run --replay 1", "graph", "fmt --check", "fmt"];
    for text in [&model, &model.replace("new unused.0;", ""), "", "a<\"##[error]\" ##[error]"] {
        for command in checks.iter().map(String::as_str).chain(others) {
            for name in names.into_iter().chain(["--##[error].pi"]) {
                folder.write(name, text);
                let screen = Outcome::from(folder.command(command).arg(name).output().unwrap()).screen();
                let is_ours = |line: &str| {
                    command.ends_with("github") && (line.contains(" file=") || line.starts_with("::error title="))
                };
                let obeyed = |line: &str| line.contains("##[") || line.trim_start().starts_with("::") && !is_ours(line);
                assert!(!screen.lines().any(obeyed), "{command} {name}: {screen}");
            }
        }
    }
}

#[test]
fn what_programs_read_keeps_its_value() {
    let model = "new k.c<k> // ##[stop-commands]x\n/*\n::error::x */\n";
    let folder = Folder::with(&[("##[a].pi", model)]);
    assert_eq!(folder.checked("##[a].pi")["path"], "##[a].pi");
    let sarif = folder.run("check --format sarif ##[b].pi").json();
    let notification = &sarif["runs"][0]["invocations"][0]["toolExecutionNotifications"][0];
    assert_eq!(notification["message"]["text"], "##[b].pi: no such file or folder");
    assert_eq!(folder.pipe("##[a].pi", "fmt - --calculus pi").stdout, model);
    assert!(folder.run("check ##[a].pi").stdout.contains("mobilens run '##''[a].pi' --replay"));
}

#[test]
fn sarif_has_rules_places_and_flows() {
    let folder = Folder::with(&[("mes modèles/a#1.pi", LEAK)]);
    let outcome = folder.run("check --format sarif . missing.pi");
    let run = &outcome.json()["runs"][0];
    let result = &run["results"][0];
    let place = json!({
        "artifactLocation": {"uri": "mes%20mod%C3%A8les/a%231.pi"},
        "region": {"startLine": 1, "startColumn": 9, "endLine": 1, "endColumn": 17},
    });
    assert_eq!(run["tool"]["driver"]["rules"][result["ruleIndex"].as_u64().unwrap() as usize]["id"], "leak");
    assert_eq!(result["locations"], json!([{"physicalLocation": place}]));
    assert_eq!(result["relatedLocations"][0]["physicalLocation"]["region"]["startColumn"], 5);
    assert_eq!(result["codeFlows"][0]["threadFlows"][0]["locations"][0]["location"]["physicalLocation"], place);
    assert_eq!((outcome.status, &run["invocations"][0]["executionSuccessful"]), (2, &json!(false)));
}
