//! Diagnostics, hovers and navigation, for editors that can show much and little.

use expect_test::expect;
use serde_json::{Value, json};

use crate::FILE;
use crate::client::{Client, edit, range};

const RELAY: &str = "new c, spare.\nnew key.(c<key>\n| c(x).net<x>);\n";
const USE_OF_X: (u32, u32) = (2, 11);

fn opened(mut client: Client) -> Client {
    client.open(FILE, RELAY);
    client
}

#[test]
fn the_route_of_a_leak_is_related_information() {
    let leak = opened(Client::start()).diagnostic(FILE, 0, "leak");
    assert_eq!((&leak["source"], &leak["range"]["start"]["line"]), (&json!("mobilens"), &json!(2)));
    let route = leak["relatedInformation"].as_array().unwrap();
    assert!(
        route.iter().any(|step| step["location"] == json!({"uri": FILE, "range": range((1, 4), (1, 7))})),
        "{route:#?}"
    );
}

#[test]
fn the_route_is_in_the_message_for_a_plain_editor() {
    let leak = opened(Client::with(json!({}))).diagnostic(FILE, 0, "leak");
    assert_eq!(leak.get("relatedInformation"), None);
    expect![[r#"
        `key` leaks: `net<x>` sends it to the context, because the channel `net` is public.
        line 2: `key` is created here
        1. `key` is sent on `c`, line 2, and received as `x`, line 3
        2. `key` is sent on `net`, line 3, and the context receives it
        Now the context knows `key`.
        Send it on a restricted channel. If it is intended: `// mobilens: allow leak`."#]]
    .assert_eq(leak["message"].as_str().unwrap());
}

#[test]
fn what_is_unused_is_faded_where_the_editor_can() {
    assert_eq!(opened(Client::start()).diagnostic(FILE, 0, "unused")["tags"], json!([1]));
    assert_eq!(opened(Client::with(json!({}))).diagnostic(FILE, 0, "unused").get("tags"), None);
}

#[test]
fn a_hover_links_each_origin_to_its_line() {
    let hover = opened(Client::start()).ask("hover", FILE, USE_OF_X);
    assert_eq!((&hover["contents"]["kind"], &hover["range"]), (&json!("markdown"), &range((2, 11), (2, 12))));
    expect!["`x` is received by `c(x)` ([line 3](file:///models/a.pi#L3,3)). It can only be a name from `new key` ([line 2](file:///models/a.pi#L2,5)). The context cannot supply it."]
    .assert_eq(hover["contents"]["value"].as_str().unwrap());
}

#[test]
fn a_hover_is_plain_text_for_a_plain_editor() {
    let hover = opened(Client::with(json!({}))).ask("hover", FILE, USE_OF_X);
    assert_eq!(hover["contents"]["kind"], "plaintext");
    expect!["`x` is received by `c(x)` (line 3). It can only be a name from `new key` (line 2). The context cannot supply it."]
    .assert_eq(hover["contents"]["value"].as_str().unwrap());
}

#[test]
fn definition_is_the_restriction_and_declaration_the_binder() {
    let mut client = opened(Client::start());
    assert_eq!(client.ask("definition", FILE, USE_OF_X), json!([{"uri": FILE, "range": range((1, 4), (1, 7))}]));
    assert_eq!(client.ask("declaration", FILE, USE_OF_X), json!([{"uri": FILE, "range": range((2, 4), (2, 5))}]));
}

#[test]
fn a_request_sees_the_edit_just_before_it() {
    let mut client = opened(Client::start());
    for line in 1..=20 {
        client.change(FILE, line, &[edit((0, 0), (0, 0), "\n")]);
        let found = client.ask("declaration", FILE, (line + USE_OF_X.0, USE_OF_X.1));
        assert_eq!(found[0]["range"], range((line + 2, 4), (line + 2, 5)));
    }
}

#[test]
fn a_request_overtaken_by_an_edit_is_never_answered_from_the_new_text() {
    let mut client = opened(Client::start());
    let mut requests = Vec::new();
    for line in 0..50 {
        let position = json!({"line": line + USE_OF_X.0, "character": USE_OF_X.1});
        let params = json!({"textDocument": {"uri": FILE}, "position": position});
        requests.push(client.send_request("textDocument/definition", params));
        client.change(FILE, line + 1, &[edit((0, 0), (0, 0), "\n")]);
    }
    for (line, id) in (1..).zip(requests) {
        let response: Value = client.response(id);
        let content_modified = response["error"]["code"] == -32801;
        assert!(content_modified || response["result"][0]["range"] == range((line, 4), (line, 7)), "{response}");
    }
}

#[test]
fn the_steps_of_a_confirmed_leak_follow_as_related_information() {
    let (mut client, uri) = (Client::start(), "file:///confirmed.pi");
    client.open(uri, "new key, a.(a<key>\n| a(x).net<x>)");
    assert!(client.published(uri).1[0]["message"].as_str().unwrap().starts_with("`key` may leak"));
    let confirmed = client.diagnostic(uri, 0, "leak");
    assert!(confirmed["message"].as_str().unwrap().starts_with("`key` leaks"));
    let related = confirmed["relatedInformation"].as_array().unwrap().iter();
    let related = related.map(|it| format!("{}: {}", it["location"]["range"]["start"]["line"], it["message"]));
    expect![[r#"
        0: "`key` is created here"
        0: "1. `key` is sent on `a`, and received as `x`, line 2"
        1: "2. `key` is sent on `net`, and the context receives it"
        1: "Now the context knows `key`.""#]]
    .assert_eq(&related.collect::<Vec<_>>().join("\n"));
}
