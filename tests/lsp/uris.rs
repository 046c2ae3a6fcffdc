//! The server names a file as the editor does.

use serde_json::{Value, json};

use crate::LEAK;
use crate::client::{Client, edit, range};

#[test]
fn a_document_is_answered_under_the_uri_that_the_editor_sent() {
    let mut client = Client::start();
    for uri in [
        "file://server%40ssl/DavWWWRoot/a%20b.pi",
        "file://server:8080/a.pi",
        "/no/../scheme.pi",
        "file:/one/slash.pi",
        "file:///mes modèles/a.pi",
        "file://LOCALHOST/A.PI",
    ] {
        client.open(uri, LEAK);
        assert_eq!(client.diagnostic(uri, 0, "leak")["relatedInformation"][0]["location"]["uri"], uri);
        assert_eq!(client.ask("declaration", uri, (0, 13)), json!([{"uri": uri, "range": range((0, 4), (0, 7))}]));
        let params = json!({"textDocument": {"uri": uri}, "position": {"line": 0, "character": 4}, "newName": "k"});
        assert!(client.request("textDocument/rename", params.clone())["result"]["changes"][uri].is_array());
        assert_eq!(client.request("textDocument/codeLens", params)["result"][0]["command"]["arguments"][0], uri);
        client.change(uri, 1, &[edit((0, 0), (0, 0), "\n")]);
        assert_eq!(client.diagnostic(uri, 1, "leak")["range"]["start"]["line"], 1);
        client.close(uri);
        while !client.published(uri).1.is_empty() {}
        assert_eq!(client.ask("declaration", uri, (1, 13)), Value::Null);
    }
}

#[test]
fn a_hover_links_to_a_uri_that_does_not_parse() {
    let (mut client, uri) = (Client::start(), "file://server%40ssl/a.pi");
    client.open(uri, "new k, a.(a<k> | a(x).x<>);");
    let hover = client.ask("hover", uri, (0, 22)).to_string();
    assert!(hover.contains(&format!("({uri}#L1,5)")), "{hover}");
}

#[cfg(unix)]
#[test]
fn other_files_are_named_through_the_link_that_the_editor_took() {
    use std::fs;
    use std::os::unix::fs::symlink;
    let folder = tempfile::TempDir::new().unwrap();
    let (real, link) = (folder.path().join("real"), folder.path().join("link"));
    fs::create_dir_all(real.join("deep/models")).unwrap();
    fs::write(real.join("deep/mobilens.toml"), "close = true").unwrap();
    fs::write(real.join("deep/lib.pi"), "A := 0;").unwrap();
    symlink(&real, &link).unwrap();
    symlink("deep/models", real.join("short")).unwrap();
    let uri = |name| tower_lsp::lsp_types::Url::from_file_path(link.join(name)).unwrap().to_string();
    for model in ["deep/models/a.pi", "short/a.pi"].map(uri) {
        let mut client = Client::start();
        client.open(&model, "import \"../lib.pi\";\nA;");
        let fault = client.wait_for(|it| it["params"]["uri"].to_string().contains("mobilens.toml"));
        assert_eq!(fault["params"]["uri"], uri("deep/mobilens.toml"));
        assert_eq!(client.ask("definition", &model, (1, 0))[0]["uri"], uri("deep/lib.pi"));
    }
}
