//! The wiring of the editor's requests. What they answer is tested in the `ide` crate.

use serde_json::{Value, json};

use crate::client::{Client, range};
use crate::{FILE, LEAK};

fn pulling() -> Client {
    let refresh = json!({"refreshSupport": true});
    Client::with(json!({"textDocument": {"diagnostic": {}}, "workspace": {"diagnostics": refresh}}))
}

fn about_file(client: &mut Client, method: &str) -> Value {
    client.request(&format!("textDocument/{method}"), json!({"textDocument": {"uri": FILE}}))["result"].clone()
}

fn pull(client: &mut Client) -> Vec<Value> {
    about_file(client, "diagnostic")["items"].as_array().unwrap().clone()
}

/// Pulls again whenever the server asks, until the answer is as wanted.
fn pull_until(client: &mut Client, is_wanted: impl Fn(&[Value]) -> bool) {
    while !is_wanted(&pull(client)) {
        let request = client.wait_for(|it| it["method"] == "workspace/diagnostic/refresh");
        client.send_body(&json!({"jsonrpc": "2.0", "id": request["id"], "result": null}).to_string());
    }
}

fn is_confirmed(diagnostics: &[Value]) -> bool {
    matches!(diagnostics, [leak] if leak["code"] == "leak" && !leak["message"].to_string().contains("may leak"))
}

#[test]
fn an_editor_that_pulls_is_told_of_news_and_gets_nothing_pushed() {
    let mut client = pulling();
    assert!(client.capabilities["diagnosticProvider"].is_object());
    client.open(FILE, LEAK);
    pull_until(&mut client, is_confirmed);
    client.notify("workspace/didChangeConfiguration", json!({"settings": {"mobilens": {"closed": true}}}));
    client.wait_for(|it| it["method"] == "workspace/diagnostic/refresh");
    assert!(pull(&mut client).iter().all(|it| it["code"] != "leak"));
    client.change(FILE, 1, &[json!({"text": "("})]);
    assert_eq!(pull(&mut client)[0]["code"], "syntax");
    client.close(FILE);
    assert!(pull(&mut client).is_empty());
    assert!(client.finish().iter().all(|it| it["method"] != "textDocument/publishDiagnostics"));
}

#[test]
fn an_editor_that_cannot_be_told_gets_them_pushed_until_it_pulls() {
    let mut client = Client::with(json!({"textDocument": {"diagnostic": {}}}));
    assert!(client.capabilities["diagnosticProvider"].is_null());
    client.open(FILE, LEAK);
    client.diagnostic(FILE, 0, "leak");
    assert!(is_confirmed(&pull(&mut client)));
    assert!(client.published(FILE).1.is_empty());
}

#[test]
fn a_plain_editor_gets_plain_answers() {
    let mut client = Client::with(json!({}));
    client.open(FILE, "Ä(x, y) := new k.x<k>;\nÄ(a, ");
    assert_eq!(client.ask("signatureHelp", FILE, (1, 5))["signatures"][0]["parameters"][1]["label"], "y");
    let items = client.ask("completion", FILE, (1, 1));
    assert!(items.as_array().unwrap().iter().all(|it| it["textEdit"]["newText"] == it["label"]), "{items}");
    let symbols = about_file(&mut client, "documentSymbol");
    assert_eq!(
        (&symbols[1]["containerName"], &symbols[1]["location"]["range"]),
        (&json!("Ä"), &range((0, 15), (0, 16)))
    );
    let params = json!({"textDocument": {"uri": FILE}, "position": {"line": 1, "character": 0}, "newName": "B"});
    let renamed = client.request("textDocument/rename", params);
    assert_eq!(renamed["result"]["changes"][FILE][1], json!({"range": range((1, 0), (1, 1)), "newText": "B"}));
}

#[test]
fn tokens_count_in_the_agreed_encoding() {
    for (encoding, width) in [("utf-8", 4), ("utf-16", 2), ("utf-32", 1)] {
        let mut client = Client::with(json!({"general": {"positionEncodings": [encoding]}}));
        client.open(FILE, "\n𝑥<a>");
        let data = json!([1, 0, width, 5, 8, 0, width + 1, 1, 5, 8]);
        assert_eq!(about_file(&mut client, "semanticTokens/full")["data"], data);
    }
}

#[test]
fn a_setting_switches_hints_off() {
    let mut client = Client::start();
    client.open(FILE, "a(x).@l x<>");
    let params = json!({"textDocument": {"uri": FILE}, "range": range((0, 0), (9, 0))});
    assert_eq!(client.request("textDocument/inlayHint", params.clone())["result"][0]["label"], ": context");
    client.notify(
        "workspace/didChangeConfiguration",
        json!({"settings": {"mobilens": {"inlayHints": {"origins": false}}}}),
    );
    assert_eq!(client.request("textDocument/inlayHint", params)["result"][0]["label"], "≤ 1");
}

#[test]
fn a_file_that_is_not_open_gets_no_answer() {
    let mut client = Client::start();
    for method in ["completion", "signatureHelp", "documentHighlight", "prepareRename", "codeLens", "foldingRange"] {
        assert_eq!(client.ask(method, FILE, (0, 0)), Value::Null);
    }
}
