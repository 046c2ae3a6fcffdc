//! Settings from the editor and from `mobilens.toml`.

use std::fs;

use serde_json::{Value, json};
use tempfile::TempDir;
use tower_lsp::lsp_types::Url;

use crate::client::{Client, range};
use crate::{FILE, LEAK};

fn started(params: Value) -> Client {
    let mut client = Client::spawn();
    client.request("initialize", params);
    client.notify("initialized", json!({}));
    client
}

fn leak_as(severity: &str) -> Value {
    json!({"severity": {"leak": severity}})
}

fn await_severity(client: &mut Client, uri: &str, severity: u32) {
    while client.diagnostic(uri, 0, "leak")["severity"] != severity {}
}

#[test]
fn a_change_applies_to_open_files_and_a_bad_value_is_skipped() {
    let mut client = started(json!({"capabilities": {}, "initializationOptions": leak_as("error")}));
    client.open(FILE, LEAK);
    await_severity(&mut client, FILE, 1);
    let section = json!({"severity.leak": "hint", "closed": 3, "server": {"path": ""}, "effort": []});
    client.notify("workspace/didChangeConfiguration", json!({"settings": {"mobilens": section}}));
    await_severity(&mut client, FILE, 4);
    let is_message = |it: &Value| it["method"] == "window/showMessage";
    assert!(client.wait_for(is_message).to_string().contains("`closed` must be true or false"));
    assert!(!client.finish().iter().any(is_message));
}

#[test]
fn an_editor_that_can_answer_is_asked() {
    let mut client = started(json!({"capabilities": {"workspace": {"configuration": true}}}));
    client.open(FILE, LEAK);
    for (name, number) in [("info", 3), ("error", 1)] {
        let question = client.wait_for(|it| it["method"] == "workspace/configuration");
        assert_eq!(question["params"]["items"], json!([{"section": "mobilens"}]));
        client.send_body(&json!({"jsonrpc": "2.0", "id": question["id"], "result": [leak_as(name)]}).to_string());
        await_severity(&mut client, FILE, number);
        client.notify("workspace/didChangeConfiguration", json!({"settings": null}));
    }
}

#[test]
fn the_file_of_the_project_wins_and_is_followed_on_disk() {
    let folder = TempDir::with_prefix("mes modèles").unwrap();
    let root = folder.path().canonicalize().unwrap();
    let [model, toml] = ["a.pi", "mobilens.toml"].map(|name| Url::from_file_path(root.join(name)).unwrap().to_string());
    let save = |text| {
        fs::write(root.join("next"), text).unwrap();
        fs::rename(root.join("next"), root.join("mobilens.toml")).unwrap();
    };
    let marks = |client: &mut Client| client.wait_for(|it| it["params"]["uri"] == toml)["params"]["diagnostics"].take();
    save("severity.leak = 'error'");
    let mut client = started(json!({"capabilities": {}, "initializationOptions": {"mobilens": leak_as("hint")}}));
    client.open(&model, LEAK);
    await_severity(&mut client, &model, 1);

    save("\nclose = true");
    assert_eq!(marks(&mut client)[0]["range"], range((1, 0), (1, 5)));
    await_severity(&mut client, &model, 4);

    save("severity.leak = 'info'");
    assert_eq!(marks(&mut client), json!([]));
    await_severity(&mut client, &model, 3);
}
