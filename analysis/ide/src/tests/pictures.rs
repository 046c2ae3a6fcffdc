//! What pictures show.

use std::fmt::Write as _;

use expect_test::{Expect, expect};

use super::{FILE, analyse};
use crate::{AnalysisHost, Calculus, Mark, NodeKind, Options, Picture};

fn picture(text: &str) -> Picture {
    analyse(text).picture(FILE, None).unwrap()
}

fn trace(text: &str) -> Picture {
    let report = analyse(text).searched_report(FILE).unwrap();
    Picture::of_trace(report.diagnostics.iter().find_map(|found| found.trace.as_ref()).unwrap())
}

fn check(picture: &Picture, expected: Expect) {
    let (mut shown, label) = (String::new(), |node: usize| &picture.nodes[node].label);
    for node in picture.nodes.iter().filter(|node| node.parent.is_some() || !node.detail.is_empty()) {
        let parent = node.parent.map(|parent| format!(" in {}", label(parent))).unwrap_or_default();
        writeln!(shown, "{}{parent} ({})", node.label, node.detail).unwrap();
    }
    for edge in &picture.edges {
        let mark = edge.mark.map(|mark| format!(" [{mark:?}]")).unwrap_or_default();
        writeln!(shown, "{} --{}--> {}{mark}", label(edge.from), edge.label, label(edge.to)).unwrap();
    }
    expected.assert_eq(&(shown + &picture.notes.join("\n")));
}

#[test]
fn channels_follow_the_flow_and_mark_a_leak() {
    let text = "Relay(from, to) := !from(x).to<x>;\nnew key, a.(a<key> | Relay(a, net))";
    let picture = picture(text);
    check(
        &picture,
        expect![[r#"
        `net` (public)
        `a` --from(x)--> `Relay`
        `Relay` --to<x>--> `net` [Leak]
        `net` --`key` leaks--> the context [Leak]
        a<key> --a<key>--> `a`
    "#]],
    );
    let leak = picture.edges.iter().find(|edge| edge.mark == Some(Mark::Leak)).unwrap();
    assert_eq!(&text[leak.range.unwrap()], "to<x>");
}

#[test]
fn a_race_is_marked_and_dead_code_is_not_drawn() {
    check(
        &picture("new c, d.(c<a> | c<b> | c(x) | d().d<>)"),
        expect![[r#"
        c<a> --c<a>--> `c`
        c<b> --c<b>--> `c`
        `c` --c(x): race--> c(x) [Race]
        `d` --d()--> d().d<>
    "#]],
    );
}

#[test]
fn a_channel_that_the_context_picks_is_one_node() {
    check(
        &picture("!ask(reply).reply<a, b, c>"),
        expect![[r#"
        `ask` (public)
        `ask` --ask(reply)--> !ask(reply).reply<a, b, c>
        the context ----> `ask`
        !ask(reply).reply<a, b, c> --reply<a, b, c>--> the context's choice
        the context's choice ----> the context
    "#]],
    );
}

#[test]
fn ambients_nest_through_calls_and_move() {
    let text = "/*amb*/ closed; Guest(n) := n[out home.in office]; home[Guest(ann)] | office[open ann]";
    check(
        &picture(text),
        expect![[r#"
        `home` in top level ()
        `ann` in `home` ()
        `office` in top level ()
        `ann` --out home--> `home`
        `ann` --in office--> `office`
        `office` --open ann--> `ann`
    "#]],
    );
}

#[test]
fn ambients_show_leaks_and_races() {
    check(
        &picture("/*amb*/ new gold.box[<gold>]"),
        expect![[r#"
        `box` in top level ()
        the context --can enter--> `box`
        the context --can open--> `box`
        `box` --<gold>: `gold` leaks--> the context [Leak]
    "#]],
    );
    check(
        &picture("/*amb*/ closed; a[in b | in c] | b[] | c[]"),
        expect![[r#"
        `a` in top level (race)
        `b` in top level ()
        `c` in top level ()
        `a` --in b--> `b`
        `a` --in c--> `c`
    "#]],
    );
}

fn picture_in(calculus: Calculus, text: &str) -> Picture {
    let mut host = AnalysisHost::default();
    host.set_file(FILE, text.into(), calculus, Options::default());
    host.analysis().picture(FILE, None).unwrap()
}

#[test]
fn a_rule_reads_all_its_channels_and_the_context_cannot_listen_on_them() {
    check(
        &picture_in(Calculus::Join, "def x<r> | y<> |> r<y> in net<x> | y<>"),
        expect![[r#"
            `x` (leaks)
            `y` (leaks)
            `net` (public)
            `x` --x<r> | y<>--> x<r> | y<> |> r<y>
            the context ----> `x`
            `y` --x<r> | y<>--> x<r> | y<> |> r<y>
            the context ----> `y`
            x<r> | y<> |> r<y> --r<y>--> the context's choice [Leak]
            the context's choice --`y` leaks--> the context [Leak]
            net<x> --net<x>--> `net` [Leak]
            `net` --`x` leaks--> the context [Leak]
            y<> --y<>--> `y`
        "#]],
    );
}

#[test]
fn compartments_enter_and_merge() {
    let text = "closed; a[enter n] | b[accept n.merge- m] | c[merge+ m]";
    check(
        &picture_in(Calculus::BioAmbients, text),
        expect![[r#"
            `a` in top level ()
            `b` in top level ()
            `c` in top level ()
            accept n in `b` ()
            merge+ m in `c` ()
            `a` --enter n--> accept n
            `b` --merge- m--> merge+ m
        "#]],
    );
}

#[test]
fn compartments_show_what_waits_in_them_and_their_messages() {
    let text = "new out, down.cell[expel out | p2c down<m> | accept never | s2s news(x) | v[c2p down(y).exit out]]";
    check(
        &picture_in(Calculus::BioAmbients, &format!("closed; {text} | w[s2s news<m>]")),
        expect![[r#"
        `cell` in top level ()
        `v` in `cell` ()
        `w` in top level ()
        expel out in `cell` ()
        accept never in `cell` ()
        s2s news(x) in `cell` ()
        c2p down(y) in `v` ()
        `v` --exit out--> expel out
        `cell` --p2c down<m>--> c2p down(y)
        `w` --s2s news<m>--> s2s news(x)
    "#]],
    );
    check(
        &picture_in(Calculus::BioAmbients, "cell[accept n | s2s news(x) | s2s log<m>]"),
        expect![[r#"
        `cell` in top level ()
        accept n in `cell` ()
        s2s news(x) in `cell` ()
        the context --can use--> accept n
        the context --can send--> s2s news(x)
        `cell` --s2s log<m>--> the context
    "#]],
    );
}

#[test]
fn independent_steps_of_a_trace_are_not_ordered() {
    check(
        &trace("new k, a, b, c.(a<> | b<> | a().c<k> | b().c(x).net<x>)"),
        expect![[r#"
            2. a signal is sent on `a`, line 1, and received on line 1 ----> 3. `k` is sent on `c`, line 1, and received as `x`, line 1
            1. a signal is sent on `b`, line 1, and received on line 1 ----> 3. `k` is sent on `c`, line 1, and received as `x`, line 1
            3. `k` is sent on `c`, line 1, and received as `x`, line 1 ----> 4. `k` is sent on `net`, line 1, and the context receives it
            4. `k` is sent on `net`, line 1, and the context receives it ----> Now the context knows `k`.
        "#]],
    );
}

#[test]
fn an_empty_or_broken_model_gets_a_note() {
    check(&picture(""), expect!["This model passes no messages."]);
    check(
        &picture("closed; a<b> | ("),
        expect![[r#"
        a<b> --a<b>--> `a`
        The file has an error or an undefined process, so parts may be missing."#]],
    );
}

#[test]
fn a_large_model_is_cut_but_keeps_its_leak() {
    let pairs: String = (0..300).map(|n| format!("new c{n}.(c{n}<> | c{n}()) | ")).collect();
    let picture = picture(&format!("{pairs} new key.net<key>"));
    assert!(picture.nodes.len() <= 60 && picture.notes[0].contains("too large"), "{:?}", picture.notes);
    assert!(picture.edges.iter().any(|edge| edge.label == "`key` leaks"));
}

#[test]
fn a_long_trace_keeps_both_ends() {
    let picture = trace(&format!("new key.{}net<key>", "tau.".repeat(100)));
    assert_eq!(picture.notes, ["Steps 21 to 81 are drawn as one."]);
    assert_eq!((picture.nodes[40].kind, picture.edges.len()), (NodeKind::Step(100), 41));
}

#[test]
fn text_is_escaped() {
    let mut picture = picture("closed; a<b>");
    picture.nodes[0].label = "</text>\"&\\\u{1}".into();
    let place = |_| "\"".to_owned();
    let (svg, dot) = (picture.to_svg(&place), picture.to_dot(&place));
    assert!(svg.contains(">&lt;/text&gt;&quot;&amp;\\\u{fffd}<") && svg.contains(r#"data-range="&quot;""#), "{svg}");
    assert!(dot.contains("label=\"</text>\\\"&amp;\\\\\u{fffd}\""), "{dot}");
}

#[test]
fn long_texts_are_cut_to_what_graphviz_takes() {
    let name = "k".repeat(20_000);
    let mut picture = picture(&format!("new {name}.net{name}<{name}>"));
    picture.nodes[0].label = "& ".repeat(20_000);
    let dot = picture.to_dot(&|_| format!("{name}.pi:1:2"));
    assert!(dot.contains("k…k") && dot.contains("k leaks") && dot.contains("k.pi:1:2"), "{dot}");
    for text in dot.split('"').skip(1).step_by(2) {
        assert!(text.len() < 16 << 10, "{text}");
        assert!(text.split(r"\n").all(|line| line.chars().count() <= 200), "{text}");
    }
}
