//! The server's copy of the text, and when diagnostics are published. The range of an undefined process shows where
//! the server believes that word to be.

use serde_json::{Value, json};

use crate::client::{Client, edit, range};
use crate::{FILE, LEAK};

const UNDEFINED: &str = "undefined-process";

#[test]
fn a_leak_comes_and_goes_with_the_text() {
    let mut client = Client::start();
    client.open(FILE, "new key.net<key>.key<>;");
    client.diagnostic(FILE, 0, "leak");
    client.change(FILE, 1, &[json!({"text": "net<>;"})]);
    assert_eq!(client.published(FILE), (1, vec![]));
    client.change(FILE, 2, &[edit((0, 4), (0, 4), "k"), edit((0, 0), (0, 0), "new k.")]);
    client.diagnostic(FILE, 2, "leak");
}

#[test]
fn positions_are_in_the_negotiated_encoding() {
    for (offered, chosen, column) in [
        (Value::Null, "utf-16", 7),
        (json!(["utf-16", "utf-8"]), "utf-16", 7),
        (json!(["utf-7", "utf-8", "utf-16"]), "utf-8", 10),
        (json!(["utf-32"]), "utf-32", 6),
    ] {
        let mut client = Client::with(json!({"general": {"positionEncodings": offered}}));
        assert_eq!(client.capabilities["positionEncoding"], chosen);
        client.open(FILE, "/*é𝑥*/0;");
        client.change(FILE, 1, &[edit((0, column), (0, column + 1), "Gone")]);
        assert_eq!(client.diagnostic(FILE, 1, UNDEFINED)["range"], range((0, column), (0, column + 4)));
    }
}

#[test]
fn every_kind_of_line_end_counts() {
    let mut client = Client::start();
    client.open(FILE, "a<>\r| b<>\r\n| c<>\n| 0;");
    client.change(FILE, 1, &[edit((3, 2), (3, 3), "Gone")]);
    assert_eq!(client.diagnostic(FILE, 1, UNDEFINED)["range"], range((3, 2), (3, 6)));
    // This joins a CR and an LF into one line end.
    client.change(FILE, 2, &[edit((1, 0), (1, 0), "\n"), edit((3, 2), (3, 2), " ")]);
    assert_eq!(client.diagnostic(FILE, 2, UNDEFINED)["range"], range((3, 3), (3, 7)));
}

#[test]
fn positions_outside_the_text_are_clamped() {
    let mut client = Client::start();
    client.open(FILE, "a<>\r\n| b<>");
    client.change(FILE, 1, &[edit((0, 99), (0, u32::MAX), " | Gone"), edit((7, 0), (9, 9), ";")]);
    assert_eq!(client.diagnostic(FILE, 1, UNDEFINED)["range"], range((0, 6), (0, 10)));
    assert_eq!(client.ask("hover", FILE, (99, 99)), Value::Null);
}

#[test]
fn a_file_that_is_not_open_gets_null() {
    let mut client = Client::start();
    client.change(FILE, 1, &[json!({"text": LEAK})]);
    client.close(FILE);
    for method in ["hover", "definition", "declaration"] {
        assert_eq!(client.ask(method, FILE, (0, 5)), Value::Null);
    }
    assert_eq!(client.finish(), Vec::<Value>::new());
}

#[test]
fn the_calculus_comes_from_the_extension_or_else_the_language() {
    let ambients = "new gold.box[<gold>];";
    let mut client = Client::start();
    for (uri, language, text) in [
        ("untitled:Untitled-1", "pi", LEAK),
        ("untitled:Untitled-2", "ambients", ambients),
        ("file:///my%20models/caf%C3%A9.AMB", "pi", ambients),
    ] {
        client.open_as(uri, language, text);
        assert_eq!(client.diagnostic(uri, 0, "leak")["severity"], 2);
        assert_ne!(client.ask("declaration", uri, (0, 15)), Value::Null);
    }
    client.open_as("file:///a.txt", "text", LEAK);
    let log = client.wait_for(|message| message["method"] == "window/logMessage");
    assert!(log["params"]["message"].as_str().unwrap().contains("file:///a.txt"));
}

#[test]
fn a_burst_of_edits_is_applied_in_order_and_coalesced() {
    let mut client = Client::start();
    let busy: String = (0..100).map(|index| format!("new c{index}.(c{index}<> | c{index}()) | ")).collect();
    client.open(FILE, &format!("G |\n{busy}0;"));
    for version in 1..=1000 {
        client.change(FILE, version, &[edit((0, version), (0, version), "o")]);
    }
    let mut versions = Vec::new();
    while versions.last() != Some(&1000) {
        let (version, diagnostics) = client.published(FILE);
        assert_eq!(diagnostics[0]["range"], range((0, 0), (0, version as u32 + 1)));
        versions.push(version);
    }
    assert!(versions.is_sorted() && versions.len() < 500, "{versions:?}");
}

#[test]
fn edits_to_one_file_do_not_lose_the_diagnostics_of_others() {
    let mut client = Client::start();
    let others: Vec<_> = (0..20).map(|index| format!("file:///{index}.pi")).collect();
    client.open(FILE, "0;");
    for (version, other) in (1..).zip(&others) {
        client.open(other, LEAK);
        client.change(FILE, version, &[edit((0, 0), (0, 0), "a<>.")]);
    }
    for other in &others {
        client.diagnostic(other, 0, "leak");
    }
}

#[test]
fn closing_clears_and_nothing_follows() {
    let mut client = Client::start();
    client.open(FILE, LEAK);
    client.diagnostic(FILE, 0, "leak");
    client.change(FILE, 1, &[edit((0, 0), (0, 0), "a<>.")]);
    client.close(FILE);
    while client.published(FILE) != (1, vec![]) {}
    client.open("file:///later.pi", LEAK);
    client.diagnostic("file:///later.pi", 0, "leak");
    assert!(client.finish().iter().all(|message| message["params"]["uri"] != FILE));
}

#[test]
fn a_file_opened_again_keeps_its_new_diagnostics() {
    let mut client = Client::start();
    for _ in 0..20 {
        client.open(FILE, "Gone;");
        client.close(FILE);
    }
    client.open(FILE, LEAK);
    client.diagnostic(FILE, 0, "leak");
    assert_eq!(client.finish(), Vec::<Value>::new());
}

#[test]
fn a_text_beyond_the_limit_is_kept() {
    let mut client = Client::start();
    client.open(FILE, &format!("{}\n{LEAK}", "(".repeat(32 << 20)));
    client.diagnostic(FILE, 0, "limit");
    client.change(FILE, 1, &[edit((0, 0), (1, 0), "")]);
    client.diagnostic(FILE, 1, "leak");
}
