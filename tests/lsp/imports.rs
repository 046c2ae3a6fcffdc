//! Imports across buffers and the disk.

use std::fs;

use serde_json::json;
use tempfile::TempDir;
use tower_lsp::lsp_types::Url;

use crate::client::{Client, range};

const MAIN: &str = "import \"lib.pi\";\nSend(net);\n";
const LEAKY: &str = "Send(c) := new key.c<key>;\nSend(test);\n";
const QUIET: &str = "Send(c) := c<>;\n";

fn uri(folder: &TempDir, name: &str) -> String {
    Url::from_file_path(folder.path().join(name)).unwrap().into()
}

fn started(folder: &TempDir) -> Client {
    let mut client = Client::spawn();
    let capabilities = json!({"textDocument": {"publishDiagnostics": {"relatedInformation": true}}});
    client.request("initialize", json!({"capabilities": capabilities, "rootUri": uri(folder, "")}));
    client.notify("initialized", json!({}));
    client
}

#[test]
fn an_importer_follows_the_disk_and_unsaved_buffers() {
    let folder = TempDir::new().unwrap();
    let (main, library, mut client) = (uri(&folder, "main.pi"), uri(&folder, "lib.pi"), started(&folder));
    client.open(&main, MAIN);
    assert_eq!(client.diagnostic(&main, 0, "import")["range"], range((0, 7), (0, 15)));

    fs::write(folder.path().join("lib.pi"), LEAKY).unwrap();
    let leak = client.diagnostic(&main, 0, "leak");
    assert_eq!(leak["range"], range((0, 7), (0, 15)));
    let created = json!({"uri": library, "range": range((0, 15), (0, 18))});
    assert!(leak["relatedInformation"].as_array().unwrap().iter().any(|it| it["location"] == created));

    client.open(&library, QUIET);
    while !client.published(&main).1.is_empty() {}
    client.change(&library, 1, &[json!({"text": "Send(c) := c<.;"})]);
    assert!(client.diagnostic(&main, 0, "import")["message"].to_string().contains("line 1 of lib.pi"));
    client.close(&library);
    client.diagnostic(&main, 0, "leak");

    client.open_as("untitled:1", "pi", MAIN);
    assert!(client.diagnostic("untitled:1", 0, "import")["message"].to_string().contains("not in a file"));
    client.finish();
}

#[test]
fn navigation_and_rename_reach_files_that_are_not_open() {
    let folder = TempDir::new().unwrap();
    for (name, text) in [("lib.pi", LEAKY), ("other.pi", MAIN), ("apart.pi", LEAKY)] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let [main, library, other] = ["main.pi", "lib.pi", "other.pi"].map(|name| uri(&folder, name));
    let mut client = started(&folder);
    client.open(&main, MAIN);
    assert_eq!(client.ask("definition", &main, (1, 0)), json!([{"uri": library, "range": range((0, 0), (0, 4))}]));
    let hover = client.ask("hover", &main, (1, 5)).to_string();
    assert!(hover.contains("net"), "{hover}");

    let call = json!({"range": range((1, 0), (1, 4)), "newText": "Give"});
    let definition = json!({"range": range((0, 0), (0, 4)), "newText": "Give"});
    let expected = json!({&main: [call], &other: [call], &library: [definition, call]});
    for (uri, text) in [(&main, MAIN), (&library, LEAKY)] {
        client.open(uri, text);
        let mut params = json!({"textDocument": {"uri": uri}, "position": {"line": 1, "character": 0}});
        (params["newName"], params["context"]) = (json!("Give"), json!({"includeDeclaration": false}));
        assert_eq!(client.request("textDocument/rename", params.clone())["result"]["changes"], expected);
        assert_eq!(client.request("textDocument/references", params)["result"].as_array().unwrap().len(), 3);
    }
    client.finish();
}
