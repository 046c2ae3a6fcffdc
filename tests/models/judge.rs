//! Compares a report with the notes in its model.

use std::collections::BTreeSet;

use expect_test::expect;
use serde_json::{Value, json};

/// Each fault starts with its kind.
pub fn faults(model: &str, report: &Value, search: bool) -> Vec<String> {
    let mut faults = diagnostic_faults(model, list(&report["diagnostics"]), search);
    for (line, text) in (1..).zip(model.lines()) {
        let note = text.split_once("// expect:").map(|(_, note)| note.trim());
        let mut assertions =
            list(&report["assertions"]).iter().filter(|assertion| assertion["line"] == line).peekable();
        if note.is_some() && assertions.peek().is_none() {
            faults.push(format!("NOTE: line {line}: no assertion is reported here"));
        }
        for assertion in assertions {
            let (note, verdict) = (note.unwrap_or("proved"), string(&assertion["verdict"]));
            if let Some(kind) = verdict_fault(note, verdict, search) {
                let text = string(&assertion["text"]);
                faults.push(format!("{kind}: line {line}: `{text}` is {verdict}, but the note says `{note}`"));
            }
        }
    }
    faults
}

fn verdict_fault(note: &str, verdict: &str, search: bool) -> Option<&'static str> {
    match (note, verdict) {
        ("proved" | "proved by search", "proved") | ("violated", "violated") => None,
        ("proved by search" | "violated", "unknown") => search.then_some("PRECISION"),
        ("holds, not proved", "unknown") => None,
        ("holds, not proved", "proved") => Some("IMPROVED"),
        ("proved", "unknown") => Some("PRECISION"),
        ("proved" | "proved by search" | "holds, not proved" | "violated", _) => Some("SOUNDNESS"),
        _ => Some("NOTE"),
    }
}

fn diagnostic_faults(model: &str, diagnostics: &[Value], search: bool) -> Vec<String> {
    let noted = |key: &str| -> BTreeSet<&str> {
        model.lines().filter_map(|line| line.split_once(key)).flat_map(|(_, codes)| codes.split_whitespace()).collect()
    };
    let mut false_alarms = noted("// false alarms:");
    if !search {
        false_alarms.extend(noted("// withdrawn by search:"));
    }
    let mut real = noted("// warnings:");
    // Only the search finds a deadlock.
    real.retain(|&code| search || code != "deadlock");
    let expectations = [
        ("warning", real, "SOUNDNESS: missed warning"),
        ("warning", false_alarms, "IMPROVED: no more false alarm"),
        ("error", noted("// errors:"), "SOUNDNESS: missed error"),
        ("info", noted("// infos:"), "SOUNDNESS: missed info"),
    ];
    let mut faults = Vec::new();
    for (severity, codes, fault) in &expectations {
        let is_reported = |code: &str| diagnostics.iter().any(|it| it["severity"] == *severity && it["code"] == code);
        faults.extend(codes.iter().filter(|code| !is_reported(code)).map(|code| format!("{fault} `{code}`")));
    }
    for diagnostic in diagnostics {
        let (severity, code) = (string(&diagnostic["severity"]), string(&diagnostic["code"]));
        let is_noted = expectations.iter().any(|(noted, codes, _)| *noted == severity && codes.contains(code));
        let is_real = expectations[0].1.contains(code) || severity == "info" && is_noted;
        let fault = match diagnostic["certainty"].as_str() {
            _ if !(is_noted || matches!(severity, "error" | "warning")) || code == "assertion" => continue,
            Some("confirmed") if !is_real => ("SOUNDNESS", "wrongly confirmed"),
            _ if !is_noted => ("PRECISION", "unexpected"),
            Some("possible") if is_real && search => ("PRECISION", "unconfirmed"),
            _ => continue,
        };
        let (line, message) = (&diagnostic["range"]["start"]["line"], string(&diagnostic["message"]));
        faults.push(format!("{}: line {line}: {} {severity} `{code}`: {message}", fault.0, fault.1));
    }
    faults
}

fn list(value: &Value) -> &[Value] {
    value.as_array().expect("a list in the report")
}

fn string(value: &Value) -> &str {
    value.as_str().expect("a string in the report")
}

pub fn names_each_fault() {
    let model = "// warnings: leak arity\n// false alarms: unbounded undefined-process\n// errors: syntax\n\
        // expect: violated\nno note\n// expect: holds, not proved\n// expect: prooved\n// expect: proved\n\
        // expect: holds, not proved\n// expect: violated";
    let warning = |code| json!({"code": code, "severity": "warning", "message": "m", "range": {"start": {"line": 1}}});
    let verdicts = [(4, "proved"), (5, "unknown"), (6, "proved"), (7, "proved"), (9, "unknown"), (10, "unknown")];
    let report = json!({
        "diagnostics": (["arity", "race", "undefined-process", "assertion"].map(warning)),
        "assertions": (verdicts.map(|(line, verdict)| json!({"line": line, "text": "t", "verdict": verdict}))),
    });
    expect![["
        SOUNDNESS: missed warning `leak`
        IMPROVED: no more false alarm `unbounded`
        SOUNDNESS: missed error `syntax`
        PRECISION: line 1: unexpected warning `race`: m
        SOUNDNESS: line 4: `t` is proved, but the note says `violated`
        PRECISION: line 5: `t` is unknown, but the note says `proved`
        IMPROVED: line 6: `t` is proved, but the note says `holds, not proved`
        NOTE: line 7: `t` is proved, but the note says `prooved`
        NOTE: line 8: no assertion is reported here"]]
    .assert_eq(&faults(model, &report, false).join("\n"));

    let model = "// warnings: leak\n// false alarms: race\n// withdrawn by search: unbounded\n// expect: violated";
    let finding = |(code, certainty)| {
        let mut finding = warning(code);
        finding["certainty"] = json!(certainty);
        finding
    };
    let report = json!({
        "diagnostics": ([("leak", "possible"), ("race", "confirmed"), ("unbounded", "possible")].map(finding)),
        "assertions": [{"line": 4, "text": "t", "verdict": "unknown"}],
    });
    expect![["
        PRECISION: line 1: unconfirmed warning `leak`: m
        SOUNDNESS: line 1: wrongly confirmed warning `race`: m
        PRECISION: line 1: unexpected warning `unbounded`: m
        PRECISION: line 4: `t` is unknown, but the note says `violated`"]]
    .assert_eq(&faults(model, &report, true).join("\n"));

    let mut remark = finding(("leak", "possible"));
    remark["severity"] = json!("info");
    expect![["
        SOUNDNESS: missed info `unbounded`
        PRECISION: line 1: unconfirmed info `leak`: m"]]
    .assert_eq(
        &faults("// infos: leak unbounded", &json!({"diagnostics": [remark], "assertions": []}), true).join("\n"),
    );
}
