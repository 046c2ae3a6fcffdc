//! What is said when a budget has run out.

use expect_test::expect;
use mobilens_db as db;
use mobilens_db::{Analysed, AnalysedSystem, Database, File, Stage};
use mobilens_prove::Shortfall;
use mobilens_report::diagnostics;

use crate::{Block, Calculus, Code, Diagnostic, Effort, Inline, Options, Verdict, hover};

const MODEL: &str = "new key.key().done<>; assert secret key;";

/// Running out takes a huge model, so the shortfall is added to the facts of a small one.
fn after<T>(shortfall: Shortfall, ask: impl FnOnce(&Analysed) -> T) -> T {
    after_in(MODEL, shortfall, ask)
}

fn after_in<T>(model: &str, shortfall: Shortfall, ask: impl FnOnce(&Analysed) -> T) -> T {
    let db = Database::default();
    let unit = db::whole(&db, File::new(&db, model.into(), Calculus::Pi, Options::default()));
    let analysed = db::analysed(&db, unit, Stage::Copies);
    let mut facts = analysed.systems[0].facts.clone();
    facts.shortfalls.push(shortfall);
    ask(&Analysed::new(&db, unit, vec![AnalysedSystem { facts: &facts, ..analysed.systems[0] }]))
}

fn summary(analysed: &Analysed) -> (Vec<&'static str>, Verdict) {
    let report = diagnostics::report(analysed);
    (report.diagnostics.iter().map(|it| it.code.name()).collect(), report.assertions[0].verdict)
}

#[test]
fn without_flow_nothing_is_proved_blocked_or_dead_and_what_could_happen_is_warned_of() {
    assert_eq!(after(Shortfall::Flow, summary), (vec!["leak", "race", "incomplete", "assertion"], Verdict::Unknown));
    let endless = after_in("closed; !@l tau; assert bounded @l;", Shortfall::Flow, summary);
    assert_eq!(endless.0, ["unbounded", "incomplete", "assertion"]);
}

#[test]
fn without_flow_a_hover_promises_no_secrecy() {
    let blocks = after(Shortfall::Flow, |analysed| hover::hover(analysed, 4.into())).unwrap().blocks;
    let [Block::Paragraph(name), Block::Paragraph(caveat)] = &blocks[..] else { panic!("{blocks:?}") };
    assert_eq!(name.last(), Some(&Inline::Text(".".into())));
    assert_eq!(caveat, &[Inline::Text("The analysis ran out of its budget, so it can say no more.".into())]);
}

#[test]
fn without_counting_what_is_proved_stands() {
    assert_eq!(after(Shortfall::Counting, summary), (vec!["blocked", "unreachable"], Verdict::Proved));
    let in_doubt = after_in("new key.key<> | new other.net<other>; assert secret key;", Shortfall::Counting, summary);
    assert_eq!(in_doubt, (vec!["incomplete", "blocked", "leak"], Verdict::Proved));
}

fn doublings(first: &str, levels: usize) -> String {
    let rest: String = (1..=levels).map(|level| format!("A{level} := A{0} + A{0};\n", level - 1)).collect();
    format!("closed;\nA0 := {first};\n{rest}")
}

fn searched(text: &str) -> (bool, Verdict) {
    let report = super::analyse(text).searched_report(super::FILE).unwrap();
    (report.diagnostics.iter().any(|it| it.code == Code::Incomplete), report.assertions[0].verdict)
}

fn hints(text: &str, options: Options) -> Vec<String> {
    let db = Database::default();
    let report = mobilens_report::searched_report(&db, File::new(&db, text.into(), Calculus::Spi, options));
    let hint = |it: &Diagnostic| Some(format!("{}: {}", it.code.name(), it.hint.as_ref()?));
    report
        .diagnostics
        .iter()
        .filter(|it| matches!(it.code, Code::Incomplete | Code::Assertion))
        .filter_map(hint)
        .collect()
}

#[test]
fn more_effort_is_advised_only_where_it_could_help() {
    let little = Options { search_effort: Effort::new(0.01).unwrap(), ..Options::default() };
    let endless = "closed; new go, c.(go<> | go<> | !go().(c<>.(go<> | go<>) + c().go<>)); assert deadlock_free;";
    expect![[r#"
        [
            "incomplete: Try `--search-effort 1` (`effort.search` in `mobilens.toml`), or check a smaller instance of the model.",
            "assertion: Try `--search-effort 1` (`effort.search` in `mobilens.toml`), or check an instance with a fixed number of threads.",
        ]
    "#]]
    .assert_debug_eq(&hints(endless, little));
    let open = "new go, c.(net(x).(go<hash(x)> | go<x>) | !go(y).(c<> + c())); assert deadlock_free;";
    expect![[r#"
        [
            "assertion: The search tried all that it can and found no run that breaks it. That is no proof, since some runs are beyond it, and a longer search would end the same way. Write out the context's part as threads of the model, and add `closed;`.",
        ]
    "#]].assert_debug_eq(&hints(open, Options::default()));
    let too_large = format!("{}!A16; assert count(@l) <= 1;", doublings("@l a()", 16));
    expect![[r#"
        [
            "incomplete: Check a smaller instance of the model, or its parts one by one.",
            "assertion: The search tried all that it can and found no run that breaks it. That is no proof, since some runs are beyond it, and a longer search would end the same way.",
        ]
    "#]].assert_debug_eq(&hints(&too_large, Options::default()));
}

#[test]
fn a_run_through_a_choice_too_large_to_unfold_breaks_no_assertion() {
    let text = |levels| format!("{}!A{levels}; assert count(@l) <= 1;", doublings("@l a()", levels));
    assert_eq!(searched(&text(3)), (false, Verdict::Proved));
    assert_eq!(searched(&text(16)), (true, Verdict::Unknown));
}

#[test]
fn a_choice_too_large_to_unfold_hides_no_deadlock() {
    let text = |levels| {
        let dead = format!(" | z().(y() + A{levels})").repeat(100);
        format!("{}R := [a=b]c().R; !R | d(){dead}; assert deadlock_free;", doublings("a()", levels))
    };
    assert_eq!(searched(&text(3)).1, Verdict::Violated);
    assert_eq!(searched(&text(20)), (true, Verdict::Unknown));
}

#[test]
fn a_summand_with_endless_first_actions_gives_no_wrong_verdict() {
    let stuck = "textbook_choice; closed; A := A + c(); A; assert deadlock_free;";
    assert_eq!(searched(stuck), (true, Verdict::Unknown));
}

#[test]
fn a_leak_without_an_explanation_is_still_a_leak() {
    let options = Options { prove_effort: Effort::new(0.01).unwrap(), ..Options::default() };
    let relays: String = (0..3000).map(|hop| format!(" | c{hop}(x).c{}<x>", hop + 1)).collect();
    let private: String = (0..3000).map(|hop| format!("c{hop}, ")).collect();
    let text = format!("private {private}key; c0<key>{relays}; assert secret key;");
    let db = Database::default();
    let report = mobilens_report::report(&db, File::new(&db, text.into(), Calculus::Pi, options));
    assert!(report.diagnostics.iter().any(|it| it.code == Code::Leak));
    assert_eq!(report.assertions[0].verdict, Verdict::Unknown);
}
