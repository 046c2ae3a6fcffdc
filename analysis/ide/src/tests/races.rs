//! How races are grouped and worded. Which of them are queues and pools is tested in `tests/models/races`.

use expect_test::expect;

use super::{FILE, analyse, check};
use crate::Severity;

/// The line and the severity of each race, which the search must not change.
fn races(text: &str) -> Vec<(usize, Severity)> {
    let analysis = analyse(text);
    let [before, after] = [analysis.report(FILE), analysis.searched_report(FILE)].map(|report| {
        let races = report.unwrap().diagnostics.into_iter().filter(|it| it.code == crate::Code::Race);
        races.map(|it| (text[..it.range.start().into()].split('\n').count(), it.severity)).collect::<Vec<_>>()
    });
    assert_eq!(before, after);
    after
}

#[test]
fn a_queue_and_a_pool_get_advice_that_fits() {
    check(
        "closed; L(v) := c(x).L(x); W(v) := c<v>; L(a) | W(a) | W(b)",
        expect![[r#"
        info[race] Possible race
          Two threads at `c<v>` may race for `c(x)`: it takes their messages one after the other, in either order.
          1:17 «c(x)» may take either message first
          1:36 «c<v>» two threads may send `v` at once
          hint: This is usual for a server that keeps state. Verdicts cover every order of its clients.
    "#]],
    );
    check(
        "closed; L(v) := c(x).L(x); L(a) | c<a> | c<b>",
        expect![[r#"
        warning[race] Possible race
          `c<a>` and `c<b>` may race for `c(x)`: it takes their messages one after the other, in either order.
          1:17 «c(x)» may take either message first
          1:35 «c<a>» this may send `a` first
          1:42 «c<b>» or this may send `b` first
          hint: If the order matters to the receiver's state, let one sender wait until the other is served. If it is intended: `// mobilens: allow race`.
    "#]],
    );
    check(
        "new p.(p<a> | p<b> | !go().p(x).p<x>)",
        expect![[r#"
        info[unbounded] Growth on demand
          Copies of `p(x)` may pile up if the context keeps using `!go()`.
          1:22 «!go()» the context can drive this
          1:28 «p(x)» `p(x)` piles up
          hint: This is usual for a public server. To cap it, make each request take a token.
        info[race] Possible race
          `p<a>`, `p<b>` and `p<x>` may race for `p(x)`: the channel is a pool, and it takes any message that is there.
          1:28 «p(x)» may take either message
          1:8 «p<a>» this may send `a` first
          1:15 «p<b>» or this may send `b` first
          1:33 «p<x>» or this may send `x` first
          hint: This is usual for a pool. Verdicts cover each message that can be taken.
    "#]],
    );
}

#[test]
fn the_races_on_a_channel_are_one_diagnostic() {
    check(
        "closed; c<a> | c<b>\n| c(x)\n| c(y)",
        expect![[r#"
        warning[race] Possible race
          `c<a>` and `c<b>` may race for `c(x)`: they can offer different messages at once, and it takes whichever comes first.
          2:3 «c(x)» may take either message
          1:9 «c<a>» this may send `a` first
          1:16 «c<b>» or this may send `b` first
          3:3 «c(y)» senders may race for this input too
          hint: Let the senders take turns, or give each its own channel. If it is intended: `// mobilens: allow race`. That covers one input.
    "#]],
    );
    assert_eq!(
        races("closed; c<a> | c<b> | d<a> | d<b>\n| c(x)\n| d(y)\n| c(z)"),
        [2, 3].map(|it| (it, Severity::Warning))
    );
}

#[test]
fn channels_that_are_raced_on_at_one_input_share_a_diagnostic() {
    assert_eq!(races("closed; R(c) := c<a> | c<b> | c(x);\nR(one) | R(two)"), [(1, Severity::Warning)]);
}

#[test]
fn a_warning_takes_the_place_of_an_info_on_its_channel() {
    let text = "closed; L(v) := c(x).L(x); W(v) := c<v>; L(a) | W(a) | W(b)\n| c(y)";
    assert_eq!(races(text), [(2, Severity::Warning)]);
    assert_eq!(races(&format!("{text} // mobilens: allow race")), [(1, Severity::Info)]);
}

#[test]
fn a_comment_allows_the_race_for_its_own_input() {
    let text = |first, second| format!("closed; c<a> | c<b>\n| c(x) {first}\n\n| c(y) {second}");
    let allow = "// mobilens: allow race";
    assert_eq!(races(&text(allow, "")), [(4, Severity::Warning)]);
    assert_eq!(races(&text("", allow)), [(2, Severity::Warning)]);
    assert_eq!(races(&text(allow, allow)), []);
}
