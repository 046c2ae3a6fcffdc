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
    check("closed; L(v) := c(x).L(x); W(v) := c<v>; L(a) | W(a) | W(b)", expect![[r#""#]]);
    check("closed; L(v) := c(x).L(x); L(a) | c<a> | c<b>", expect![[r#""#]]);
    check("closed; p<a> | p<b> | p(x).p<x>", expect![[r#""#]]);
}

#[test]
fn the_races_on_a_channel_are_one_diagnostic() {
    check("closed; c<a> | c<b>\n| c(x)\n| c(y)", expect![[r#""#]]);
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
