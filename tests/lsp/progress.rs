//! Long work, as an editor sees it.

use serde_json::{Value, json};

use crate::FILE;
use crate::client::Client;

/// It never deadlocks and has no end of states, so the search uses up its budget.
const ENDLESS: &str = "new go, c.(go<> | go<> | !go().(c<>.(go<> | go<>) + c().go<>));\nassert deadlock_free;\n";

fn progress(client: &mut Client, kind: &str) -> Value {
    client.wait_for(|it| it["method"] == "$/progress" && it["params"]["value"]["kind"] == kind)["params"].clone()
}

#[test]
fn a_long_search_shows_progress_until_an_edit_ends_it_and_hovers_answer_meanwhile() {
    let mut client = Client::spawn();
    let (capabilities, options) = (json!({"window": {"workDoneProgress": true}}), json!({"effort": {"search": 100}}));
    client.request("initialize", json!({"capabilities": capabilities, "initializationOptions": options}));
    client.notify("initialized", json!({}));
    client.open(FILE, ENDLESS);

    let create = client.wait_for(|it| it["method"] == "window/workDoneProgress/create");
    client.send_body(&json!({"jsonrpc": "2.0", "id": create["id"], "result": null}).to_string());
    let begin = progress(&mut client, "begin");
    assert_eq!((&begin["token"], &begin["value"]["title"]), (&create["params"]["token"], &json!("Checking a.pi")));
    assert!(client.ask("hover", FILE, (0, 4)).to_string().contains("new go"));

    client.change(FILE, 1, &[json!({"text": "0;"})]);
    assert_eq!(progress(&mut client, "end")["token"], begin["token"]);
}
