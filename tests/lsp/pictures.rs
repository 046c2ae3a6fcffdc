//! The requests behind an editor's panel.

use serde_json::{Value, json};

use crate::FILE;
use crate::client::{Client, edit, range};

const RELAY: &str = "new key, a.(a<key> | a(x).net<x>);\nassert\n  secret key;\n\n";

fn opened() -> Client {
    let mut client = Client::start();
    client.open(FILE, RELAY);
    client
}

fn ask(client: &mut Client, method: &str, mut params: Value) -> Value {
    params["textDocument"] = json!({"uri": FILE});
    client.request(method, params)["result"].clone()
}

#[test]
fn a_picture_follows_edits() {
    let mut client = opened();
    let picture = ask(&mut client, "mobilens/picture", json!({}));
    assert_eq!(picture["kind"], "channels");
    assert!(picture["svg"].as_str().unwrap().contains(" leaks"));
    client.change(FILE, 1, &[edit((0, 30), (0, 31), "")]);
    assert!(!ask(&mut client, "mobilens/picture", json!({}))["svg"].as_str().unwrap().contains(" leaks"));
    client.close(FILE);
    assert_eq!(ask(&mut client, "mobilens/picture", json!({})), Value::Null);
}

#[test]
fn a_trace_is_found_by_its_line_its_assertion_or_its_index() {
    let mut client = opened();
    let mut trace = |params| ask(&mut client, "mobilens/trace", params)["trace"].clone();
    let on_line = |line| json!({"position": {"line": line, "character": 0}});
    let leak = trace(on_line(0));
    assert_eq!((&leak["index"], &leak["steps"][0]["ranges"][0]), (&json!(0), &range((0, 12), (0, 18))));
    assert_eq!(leak["states"][2]["learnt"], json!(["key"]));
    assert_eq!(trace(on_line(1))["index"], 1);
    assert_eq!(trace(on_line(3)), Value::Null);
    assert_eq!(trace(json!({"index": 9}))["index"], 1);
}

#[test]
fn only_a_trace_that_loops_says_where() {
    let mut client = opened();
    assert_eq!(ask(&mut client, "mobilens/trace", json!({}))["trace"].get("loopStart"), None);
    client.change(FILE, 1, &[json!({"text": "new a, b.(a<> | !a().(a<> | b<>));"})]);
    assert!(ask(&mut client, "mobilens/trace", json!({}))["trace"]["loopStart"].is_u64());
}

#[test]
fn a_deadlock_and_a_reachable_place_have_their_traces() {
    let mut client = Client::start();
    client.open(FILE, "new a, b.(a().b<> | b().a<>) | go().@l tau;\nassert reachable @l;\n");
    let mut on_line = |line| ask(&mut client, "mobilens/trace", json!({"position": {"line": line, "character": 0}}));
    assert!(on_line(0)["trace"]["svg"].as_str().unwrap().contains("needs "));
    let reached = on_line(1);
    assert_eq!(reached["findings"][1]["message"], "`reachable @l` is proved.");
    assert_eq!(reached["trace"]["states"].as_array().unwrap().len(), 2);
}

#[test]
fn a_run_goes_as_far_as_its_choices_fit() {
    let mut client = opened();
    let run = ask(&mut client, "mobilens/run", json!({"choices": [0, 99]}));
    assert_eq!((&run["choices"], &run["states"][1]["process"]), (&json!([0]), &json!("new key.net<key>")));
    assert_eq!(ask(&mut client, "mobilens/run", json!({"choices": [0], "seed": 1}))["choices"], json!([0, 0]));
    client.change(FILE, 1, &[edit((0, 0), (0, 0), "(")]);
    assert_eq!(ask(&mut client, "mobilens/run", json!({}))["problem"], "A file with an error cannot run.");
}
