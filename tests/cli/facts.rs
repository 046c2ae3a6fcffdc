//! What a user of `mobilens facts` sees.

use expect_test::expect;
use serde_json::{Value, json};

use crate::folder::Folder;

const SESSIONS: &str = "new c, slot.(slot<> | slot<>\n| !go().new a, b.c<a, b>\n| !c(x, y).slot().x<y>.slot<>);\n";

/// The exit status, and all that is printed.
fn facts(name: &str, text: &str, arguments: &str) -> (i32, String) {
    Folder::with(&[(name, text)]).run(&format!("facts {arguments}")).printed()
}

#[test]
fn text_has_origins_counts_and_invariants() {
    let (status, text) = facts("a.pi", &SESSIONS.replace("x<y>.", "net<>."), "a.pi");
    assert_eq!(status, 0);
    expect![[r#"
        Origins
          3:6      `x` is a name from `new a` (2:13), made by the same copy as `y`
          3:9      `y` is a name from `new b` (2:16), made by the same copy as `x`

        Counts
          1:14     `slot<>`: at most 1
          1:23     `slot<>`: at most 1
          2:3      `!go()`: at most 1
          2:18     `c<a, b>`: no bound found; at most 1 per `a`
          3:3      `!c(x, y)`: at most 1
          3:12     `slot()`: no bound found
          3:19     `net<>`: at most 2, by [1]
          3:25     `slot<>`: at most 2, by [1]

        Invariants
          [1]      `slot<>` + `net<>` ≤ 2
    "#]]
    .assert_eq(&text);
}

#[test]
fn text_has_the_contents_of_ambients_by_place() {
    expect![[r#"
        Counts
          1:1      `home[…]`: at most 1
          1:6      `p[…]`: at most 1
          1:8      `out home`: at most 1
          1:17     `in away`: at most 1
          1:29     `away[]`: at most 1

        Ambients
          1:1      `home[…]`
                     at the top level, it can hold
                       at most 1 × `p[…]` (1:6)
          1:6      `p[…]`
                     at the top level, it can hold
                       at most 1 × `in away` (1:17)
                     in `home[…]` (1:1), it can hold
                       at most 1 × `out home` (1:8)
                     in `away[]` (1:29), it is empty
          1:29     `away[]`
                     at the top level, it can hold
                       at most 1 × `p[…]` (1:6)
    "#]]
    .assert_eq(&facts("a.amb", "home[p[out home.in away]] | away[]", "a.amb --closed").1);
}

#[test]
fn json_has_the_same_facts() {
    let sheet: Value = serde_json::from_str(&facts("a.pi", SESSIONS, "a.pi --format json").1).unwrap();
    let range = json!({"start": {"line": 2, "column": 13}, "end": {"line": 2, "column": 14}});
    assert_eq!(
        sheet["variables"][0]["origins"],
        json!([{"kind": "restriction", "text": "a name from `new a`", "range": range, "same_copy_as": "y", "copy_before": null,
                "distances": [], "lineage": null}])
    );
    let reply = sheet["actions"].as_array().unwrap().iter().find(|action| action["text"] == "x<y>").unwrap();
    assert_eq!((&reply["most"], &reply["per"]), (&json!(2), &json!({"name": "x", "most": 1})));
    assert_eq!(sheet["omitted"], json!({"variables": 0, "actions": 0, "ambients": 0}));
}

#[test]
fn trouble_is_named() {
    let (status, text) = facts("a.pi", "a<> | ", "a.pi");
    assert_eq!((status, text.lines().next()), (1, Some("The file has an error: this covers only what could be read.")));
    assert_eq!(facts("a.pi", "", "b.pi"), (2, "error: b.pi: no such file or folder\n".into()));
    assert_eq!(facts("a.pi", "", "."), (2, "error: .: this is a folder; name one model\n".into()));
}

#[test]
fn lineages_and_distances_are_given_as_text_and_as_json() {
    let model = "closed; mk<r, r, r> | !mk(p1, p2, p3).new me.mk<me, p1, p2>";
    let text = facts("a.pi", model, "a.pi").1;
    expect![[r#"
        Origins
          1:27     `p1` can be
                     a name from `new me` (1:43), made one copy after `p2` and two copies after `p3` if those are from `new me`
                       lineage: `!mk(p1, p2, p3)`, one or more times
                     the free name `r` (1:12)
          1:31     `p2` can be
                     a name from `new me` (1:43), made one copy before `p1`
                       lineage: `!mk(p1, p2, p3)`, one or more times
                     the free name `r` (1:12)
          1:35     `p3` can be
                     a name from `new me` (1:43), made one copy before `p2` and two copies before `p1`
                       lineage: `!mk(p1, p2, p3)`, one or more times
                     the free name `r` (1:12)
    "#]].assert_eq(text.split("\nCounts").next().unwrap());

    let sheet: Value = serde_json::from_str(&facts("a.pi", model, "a.pi --format json").1).unwrap();
    let [newest, oldest] = [0, 2].map(|variable| &sheet["variables"][variable]["origins"][0]);
    assert_eq!(oldest["lineage"], "`!mk(p1, p2, p3)`, one or more times");
    assert_eq!(oldest["copy_before"], "p2");
    assert_eq!(
        oldest["distances"],
        json!([{"name": "p2", "copies": 1, "if_from": null}, {"name": "p1", "copies": 2, "if_from": null}])
    );
    let farthest = &newest["distances"][1];
    assert_eq!((&farthest["copies"], &farthest["if_from"]["text"]), (&json!(-2), &json!("a name from `new me`")));
}
