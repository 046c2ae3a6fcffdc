//! Starting, stopping, and messages that break the rules.

use serde_json::{Value, json};

use crate::client::{Client, range};
use crate::{FILE, LEAK};

#[test]
fn the_exit_code_tells_whether_shutdown_came_first() {
    let exit = |client: &mut Client| client.notify("exit", Value::Null);
    for end in [exit, Client::close_input] {
        for (shutdown, code) in [(None, 1), (Some(Value::Null), 0), (Some(json!({})), 0)] {
            let mut client = Client::start();
            client.open(FILE, LEAK);
            let id = shutdown.map(|params| client.send_request("shutdown", params));
            end(&mut client);
            assert_eq!(client.exit_code(), code);
            if let Some(id) = id {
                assert_eq!(client.response(id).get("result"), Some(&Value::Null));
            }
        }
    }
}

#[test]
fn requests_out_of_turn_are_refused() {
    let mut client = Client::spawn();
    assert_eq!(client.request("shutdown", Value::Null)["error"]["code"], -32002);
    client.notify("exit", Value::Null);
    assert_eq!(client.exit_code(), 1);

    let mut client = Client::start();
    assert_eq!(client.request("no/such", json!({}))["error"]["code"], -32601);
    assert_eq!(client.request("textDocument/hover", json!({}))["error"]["code"], -32602);
    client.request("shutdown", Value::Null);
    assert_eq!(client.request("textDocument/hover", json!({}))["error"]["code"], -32600);
}

#[test]
fn a_client_need_not_wait_for_the_answer_to_initialize() {
    let mut client = Client::spawn();
    client.send_request("initialize", json!({"capabilities": {}}));
    client.open(FILE, LEAK);
    client.diagnostic(FILE, 0, "leak");
}

#[test]
fn what_is_unknown_in_initialize_is_passed_over_and_the_rest_is_kept() {
    let mut client = Client::spawn();
    let capabilities = json!({
        "textDocument": {
            "foldingRange": {"foldingRangeKind": {"valueSet": ["custom", "comment", "other"]}},
            "hover": {"contentFormat": ["html", "markdown"]},
            "publishDiagnostics": {"relatedInformation": true, "tagSupport": {"valueSet": ["new"]}},
            "semanticTokens": {"formats": 1},
            "rename": {"prepareSupport": true, "prepareSupportDefaultBehavior": true},
        },
        "workspace": {"workspaceEdit": {"resourceOperations": ["copy"], "failureHandling": {"retry": 3}}},
        "general": {"positionEncodings": [7, "utf-8"]},
    });
    let folder = "file://server%40ssl/DavWWWRoot";
    let params = json!({
        "capabilities": capabilities, "trace": "compact", "processId": -1, "clientInfo": {},
        "rootUri": folder, "workspaceFolders": [{"uri": folder, "name": "dav"}, {"uri": ""}, 3],
    });
    let answer = client.request("initialize", params);
    let offered = &answer["result"]["capabilities"];
    assert_eq!(offered["positionEncoding"], "utf-8", "{answer}");
    assert_eq!(offered["renameProvider"]["prepareProvider"], true);
    client.open(FILE, LEAK);
    assert!(client.diagnostic(FILE, 0, "leak")["relatedInformation"].is_array());
    assert_eq!(client.ask("hover", FILE, (0, 13))["contents"]["kind"], "markdown");

    for params in [Value::Null, json!({}), json!({"capabilities": []})] {
        assert_eq!(Client::spawn().request("initialize", params)["result"]["serverInfo"]["name"], "mobilens");
    }
}

#[test]
fn malformed_frames_are_answered_and_outlived() {
    let mut client = Client::start();
    client.open(FILE, LEAK);
    for (frame, code) in [
        ("Content-Length: 5\r\n\r\n{oops", -32700),
        ("Content-Length: 0\r\n\r\n", -32700),
        ("Content-Length: lots\r\n\r\n{}", -32700),
        ("Content-Length: 4\r\n\r\n{\"too\": \"long\"}", -32700),
        ("Content-Length: 2\r\n\r\n[]", -32600),
        ("Content-Length: 2\r\n\r\n{}", -32600),
    ] {
        client.send_bytes(frame.as_bytes());
        assert_eq!(client.response(Value::Null)["error"]["code"], code, "{frame}");
        assert_eq!(client.ask("declaration", FILE, (0, 13))[0]["range"], range((0, 4), (0, 7)));
    }
    client.send_body(r#"{"jsonrpc": "2.0", "id": "x", "method": 3}"#);
    assert_eq!(client.response(json!("x"))["error"]["code"], -32600);
    client.finish();
}

#[test]
fn a_lone_surrogate_keeps_its_column() {
    let mut client = Client::start();
    let document = json!({"uri": FILE, "languageId": "pi", "version": 0, "text": "/*HALF*/Missing;"});
    let open = json!({"jsonrpc": "2.0", "method": "textDocument/didOpen", "params": {"textDocument": document}});
    client.send_body(&open.to_string().replace("HALF", "\\ud83d"));
    assert_eq!(client.diagnostic(FILE, 0, "undefined-process")["range"], range((0, 5), (0, 12)));
}

#[test]
fn every_request_gets_an_answer() {
    let mut client = Client::spawn();
    client.open(FILE, LEAK);
    client.request("initialize", json!({"capabilities": {}}));
    assert_eq!(client.ask("declaration", FILE, (0, 13)), Value::Null, "what comes before `initialize` is dropped");
    assert_eq!(client.request("initialize", json!({"capabilities": {}}))["error"]["code"], -32600);
    assert_eq!(client.request("$/noSuch", json!({}))["error"]["code"], -32601);
    client.notify("$/noSuch", json!({}));
    client.notify("$/cancelRequest", json!({"id": 99}));
    client.send_body(r#"{"jsonrpc": "2.0", "id": 98, "result": null}"#);
    client.finish();
}

#[cfg(unix)]
#[test]
fn the_server_ends_with_an_editor_that_it_could_see() {
    use std::process::{Command, Stdio};
    let mut editor = Command::new("cat").stdin(Stdio::piped()).spawn().unwrap();
    let params = json!({"capabilities": {}, "processId": editor.id()});
    let mut client = Client::spawn();
    client.request("initialize", params.clone());
    assert_eq!(client.ask("hover", FILE, (0, 0)), Value::Null);
    editor.wait().unwrap();
    assert_eq!(client.exit_code(), 1);

    let mut in_a_container = Client::spawn();
    in_a_container.request("initialize", params);
    in_a_container.open(FILE, LEAK);
    in_a_container.diagnostic(FILE, 0, "leak");
    in_a_container.finish();
}

#[cfg(unix)]
#[test]
fn a_flag_can_name_the_editor() {
    use std::process::{Command, Stdio};
    let mut editor = Command::new("cat").stdin(Stdio::piped()).spawn().unwrap();
    let mut client = Client::spawn_with(&format!("--clientProcessId={}", editor.id()));
    assert!(client.request("initialize", json!({"capabilities": {}}))["result"].is_object());
    editor.wait().unwrap();
    assert_eq!(client.exit_code(), 1);
}
