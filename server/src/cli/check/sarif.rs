//! SARIF 2.1.0, the OASIS format that code scanning services read.

use std::path::{self, Path};

use mobilens_ide::{Code, Diagnostic, Severity, TextRange, Trace};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde::Serialize;
use serde_json::value::{RawValue, to_raw_value};
use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

use super::checked::Checked;
use crate::presentation::{manual, printable};

const SCHEMA: &str = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

#[derive(Serialize)]
struct Log<'a> {
    #[serde(rename = "$schema")]
    schema: &'static str,
    version: &'static str,
    runs: [Run<'a>; 1],
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Run<'a> {
    tool: Value,
    invocations: [Value; 1],
    column_kind: &'static str,
    results: &'a [Box<RawValue>],
}

/// `results` are those of [`results`], and `problems` name the paths that could not be checked.
pub(super) fn document(results: &[Box<RawValue>], problems: &[String]) -> serde_json::Result<String> {
    let rules: Vec<_> = Code::ALL.iter().map(|&code| rule(code)).collect();
    let tool = json!({"driver": {"name": "mobilens", "version": env!("CARGO_PKG_VERSION"), "rules": rules}});
    let notifications: Vec<_> = problems.iter().map(|it| json!({"level": "error", "message": message(it)})).collect();
    let invocation = json!({"executionSuccessful": problems.is_empty(), "toolExecutionNotifications": notifications});
    let run = Run { tool, invocations: [invocation], column_kind: "unicodeCodePoints", results };
    let log = Log { schema: SCHEMA, version: "2.1.0", runs: [run] };
    Ok(printable::json(&serde_json::to_string(&log)?) + "\n")
}

/// The results of all files are held until the end, and a raw value takes far less memory than a tree.
pub(super) fn results(file: &Checked) -> serde_json::Result<Vec<Box<RawValue>>> {
    let places = Places { file, uri: uri(&file.model.path) };
    file.report.diagnostics.iter().map(|found| to_raw_value(&places.result(found))).collect()
}

fn rule(code: Code) -> Value {
    let (summary, section) = (manual::summary(code), manual::section(code));
    json!({
        "id": code.name(),
        "shortDescription": {"text": summary},
        "fullDescription": {"text": summary},
        "help": {"text": section, "markdown": section},
        "defaultConfiguration": {"level": level(code.default_severity())},
    })
}

struct Places<'a> {
    file: &'a Checked,
    uri: String,
}

impl Places<'_> {
    fn result(&self, found: &Diagnostic) -> Value {
        let text = found.hint.iter().fold(found.message.clone(), |text, hint| format!("{text} {hint}"));
        let mut result = json!({
            "ruleId": found.code.name(),
            "ruleIndex": Code::ALL.iter().position(|&code| code == found.code),
            "level": level(found.severity),
            "message": message(&text),
            "locations": [{"physicalLocation": self.physical(found.range)}],
        });
        if !found.related.is_empty() {
            let related = found.related.iter().zip(1..).map(|(it, id): (_, u32)| {
                json!({"id": id, "physicalLocation": self.physical(it.range), "message": message(&it.message)})
            });
            result["relatedLocations"] = related.collect();
        }
        if let Some(trace) = &found.trace {
            result["codeFlows"] = json!([{"threadFlows": [{"locations": self.flow(trace, found.range)}]}]);
        }
        if let Some(certainty) = found.certainty {
            result["properties"] = json!({"certainty": certainty.name()});
        }
        result
    }

    /// Lists the steps and then the conclusion. What has no place of its own stands at that of the finding.
    fn flow(&self, trace: &Trace, finding: TextRange) -> Value {
        let steps = trace.steps.iter().enumerate().map(|(index, step)| {
            (format!("{}{}", if trace.is_in_loop(index) { "(loop) " } else { "" }, step.message), &step.ranges)
        });
        let entries = steps.chain([(trace.conclusion.clone(), &trace.ranges)]).zip(1..);
        let entry = |((text, ranges), order): ((String, &Vec<TextRange>), u32)| {
            let place = self.physical(ranges.first().copied().unwrap_or(finding));
            json!({"executionOrder": order, "location": {"physicalLocation": place, "message": message(&text)}})
        };
        entries.map(entry).collect()
    }

    fn physical(&self, range: TextRange) -> Value {
        let (path, [start, end]) = self.file.model.locate(range);
        json!({
            "artifactLocation": {"uri": path.map_or_else(|| self.uri.clone(), |path| uri(&path))},
            "region": {"startLine": start.0, "startColumn": start.1, "endLine": end.0, "endColumn": end.1},
        })
    }
}

fn level(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Info | Severity::Hint => "note",
    }
}

/// Even in plain text, SARIF reads `{0}` as a placeholder and `[a = b](0)` as a link.
fn message(text: &str) -> Value {
    let mut text = printable::visible(text).replace('{', "{{").replace('}', "}}");
    if text.contains("](") {
        text = text.replace('\\', r"\\").replace('[', r"\[").replace(']', r"\]");
    }
    json!({"text": text})
}

fn uri(path: &str) -> String {
    Url::from_file_path(Path::new(path)).map(String::from).unwrap_or_else(|()| {
        let path = path.replace(path::MAIN_SEPARATOR, "/");
        utf8_percent_encode(path.strip_prefix("./").unwrap_or(&path), RESERVED).to_string()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_text_of_a_model_is_no_link_and_no_placeholder() {
        assert_eq!(message("`[a = b](0)` in {0}")["text"], r"`\[a = b\](0)` in {{0}}");
        assert_eq!(message("`n[]`")["text"], "`n[]`");
    }
}
