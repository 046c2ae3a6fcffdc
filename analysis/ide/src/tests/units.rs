//! A file that is split into units has the results of the whole, before and after any edits.

use fastrand::Rng;
use mobilens_db::{self as db, Database, File};

use super::FILE;
use crate::{Analysis, AnalysisHost, Calculus, Code, Depth, Effort, HintKinds, Options, Report, TextRange, TextSize};

/// So small that every model below is split as far as it can be.
const TINY: usize = 16;
const WHOLE: usize = usize::MAX;

/// An item, an operand and a claim. `#` is the number of the island, and `%` that of some island.
const ISLANDS: [[&str; 3]; 14] = [
    ["P#(c) := c().@l# tau.(c<> | P#(c));", "new s.(s<> | P#(s))", "count(@l#) <= 1"],
    ["P# := new s.(s<> | s<> | !c#().s().@l# tau.s<>);", "P# | c#<> | c#<>", "count(@l#) <= 1"],
    ["P# := c#(x).@l# net<x>;", "P# | new k#.c#<k#>", "secret k#"],
    ["P# := @l# c#(x).x<>;", "P# | new a.c#<a> | new b.c#<b>", "race_free c#"],
    ["P# := !c#().(@l# c#<> | c#<>);", "P# | c#<>", "bounded @l#"],
    ["P# := @l# c#<c#>;", "P# | c#()", "origin(@l#, c#) in {c#, c%}"],
    ["P# := c#(x).@l# x<>;", "P#", "origin(@l#, x) in {c%}"],
    ["P# := P# + c#();", "@l# c%<> | P#", "count(@l# + @l%) <= 1"],
    ["P# := tau + (c#<> | c#());", "@l# tau.P%", "unreachable @l#"],
    ["P# := 0;", "new t#.t#<> | @l# t#()", "secret t%"],
    ["// mobilens: allow leak\nP# := new k.@l# net<k>;", "P#", "secret k"],
    ["P# := new k.k<>;", "new k.@l# k() | P#", "count(@l#) <= 0 per k"],
    ["P# := c#();", "// mobilens: allow race\n new u.(u<u> | u<c#> | @l# u(x))", "bounded @l#"],
    ["P# := tau;", "@l# out#<> | P#", "unreachable @l#"],
];
const INSERTS: [&str; 14] = [
    "tau.",
    "/* a note */",
    "\n",
    " ",
    "(",
    "|",
    ";",
    "Missing | ",
    "\nclosed;\n",
    "\npublic net;\n",
    "\ntextbook_choice;\n",
    "\nassert deadlock_free;\n",
    "\n// mobilens: allow-file race\n",
    "x",
];

fn model(random: &mut Rng) -> String {
    let count = random.usize(3..8);
    let islands = (0..count).map(|number| {
        let other = random.usize(..count).to_string();
        ISLANDS[random.usize(..ISLANDS.len())].map(|text| text.replace('#', &number.to_string()).replace('%', &other))
    });
    let islands: Vec<_> = islands.collect();
    let items = islands.iter().enumerate().map(|(number, [item, ..])| format!("private c{number};\n{item}\n"));
    let operands = islands.iter().map(|[_, operand, _]| format!("| {operand}\n"));
    let claims = islands.iter().map(|[.., claim]| format!("assert {claim};\n"));
    items.chain(["0\n".into()]).chain(operands).chain([";\n".into()]).chain(claims).collect()
}

/// Undoes the last edit half of the time, so that the text does not stay broken.
fn edited(random: &mut Rng, text: &str, before: &str) -> String {
    let (mut text, place) = (text.to_owned(), random.usize(..text.len()));
    match random.u8(..8) {
        0..4 if text != before => return before.to_owned(),
        4 => text.replace_range(place..text.len().min(place + random.usize(1..12)), ""),
        5 => text.insert_str(place, INSERTS[random.usize(..INSERTS.len())]),
        _ => {
            let operand = text[place..].find("| ").map_or(place, |next| place + next + 2);
            text.insert_str(operand, INSERTS[random.usize(..8)]);
        }
    }
    text
}

fn host(unit_bytes: usize) -> AnalysisHost {
    AnalysisHost::with_database(Database::default().with_unit_bytes(unit_bytes))
}

fn set(host: &mut AnalysisHost, text: &str, reasons: bool) -> Analysis {
    let options = Options { reasons, search_effort: Effort::new(0.01).unwrap(), ..Options::default() };
    host.set_file(FILE, text.into(), Calculus::Pi, options);
    host.analysis()
}

fn units(text: &str) -> usize {
    let db = Database::default().with_unit_bytes(TINY);
    db::units(&db, File::new(&db, text.into(), Calculus::Pi, Options::default())).len()
}

#[test]
fn after_any_edits_the_results_are_those_of_a_cold_run() {
    for seed in 0..12 {
        let (random, mut warm) = (&mut Rng::with_seed(seed), host(TINY));
        let mut text = model(random);
        let mut before = text.clone();
        for _ in 0..12 {
            (text, before) = (edited(random, &text, &before), text);
            let (warm, cold) = (set(&mut warm, &text, true), set(&mut host(TINY), &text, true));
            // Queries that are skipped have several edits to catch up on.
            let offset = TextSize::new(random.u32(..text.len() as u32));
            match random.u8(..4) {
                0 => assert_eq!(warm.syntax_report(FILE), cold.syntax_report(FILE), "seed {seed}\n{text}"),
                1 => assert_eq!(warm.report(FILE), cold.report(FILE), "seed {seed}\n{text}"),
                _ => {
                    assert_eq!(warm.searched_report(FILE), cold.searched_report(FILE), "seed {seed}\n{text}");
                    assert_eq!(warm.hover(FILE, offset), cold.hover(FILE, offset), "seed {seed}\n{text}");
                }
            }
        }
    }
}

/// What is said of a budget stands at the system's first operand as a whole, and not just at its action.
fn comparable(mut report: Report) -> Report {
    report.diagnostics.retain(|diagnostic| diagnostic.code != Code::Incomplete);
    report
}

#[test]
fn units_together_give_the_answers_of_the_whole() {
    let mut split_files = 0;
    for seed in 0..60 {
        let random = &mut Rng::with_seed(seed);
        let text = model(random);
        let text = if seed % 2 == 0 { edited(random, &text, &text) } else { text };
        split_files += usize::from(units(&text) > 1);
        let (split, whole) = (set(&mut host(TINY), &text, false), set(&mut host(WHOLE), &text, false));
        macro_rules! assert_same {
            ($analysis:ident => $($answer:expr),* $(,)?) => {$(
                assert_eq!({ let $analysis = &split; $answer }, { let $analysis = &whole; $answer }, "seed {seed}\n{text}");
            )*};
        }
        let all = TextRange::up_to(TextSize::of(&text));
        assert_same!(it =>
            it.syntax_report(FILE),
            it.searched_report(FILE).map(comparable),
            it.semantic_tokens(FILE, Depth::Analysis),
            it.inlay_hints(FILE, all, HintKinds { counts: true, origins: true }),
        );
        for offset in (0..8).map(|_| TextSize::new(random.u32(..text.len() as u32))) {
            assert_same!(it =>
                it.hover(FILE, offset).unwrap().map(|hover| hover.range),
                it.goto_definition(FILE, offset),
                it.references(FILE, offset),
                it.highlights(FILE, offset),
                it.fixes(FILE, TextRange::empty(offset), Depth::Analysis),
            );
        }
        for diagnostic in split.searched_report(FILE).unwrap().diagnostics.iter().filter(|it| it.trace.is_some()) {
            assert!(split.replay(FILE, diagnostic).unwrap().is_ok(), "seed {seed}\n{text}");
        }
    }
    assert!(split_files >= 50, "only {split_files} files were split");
}

#[test]
fn what_shares_a_word_stays_in_one_unit() {
    let padded = |text: &str| units(&format!("{text}{}", " ".repeat(200 * TINY)));
    assert_eq!(padded("new a.a<> | new b.b<> | new c.c<>"), 3);
    assert_eq!(padded("a<> | b<>"), 1, "the context knows both");
    assert_eq!(padded("closed; a<> | b<> | a()"), 3, "`closed;` is a piece too");
    assert_eq!(padded("new a.a<> | a()"), 1, "the restriction may be meant to cover both");
    assert_eq!(padded("new k.k<> | new k.k(); assert secret k;"), 1);
    assert_eq!(padded("new a.a<> | new b.b<>; assert deadlock_free;"), 1);
    assert_eq!(padded("0 | new a.a<>"), 1, "there is nothing to gain");
}

#[test]
fn a_reason_cites_the_lines_of_what_another_unit_may_spell_alike() {
    let island = |name| format!("new s.(s<> | !tau.s().@{name} tau.s<>)");
    let text = format!("{}\n| {};\nassert count(@b) <= 1;{}", island("a"), island("b"), " ".repeat(200 * TINY));
    assert_eq!(units(&text), 2);
    let reason = |unit_bytes| set(&mut host(unit_bytes), &text, true).report(FILE).unwrap().assertions.remove(0).reason;
    assert!(reason(TINY).unwrap().contains("`s<>` (line 2)"));
    assert_eq!(reason(TINY), reason(WHOLE));
}

#[test]
fn a_unit_that_needs_more_than_its_share_of_expanding_is_analysed_with_the_rest() {
    let doublings: String = (1..=12).map(|level| format!("A{level} := A{0} | A{0};\n", level - 1)).collect();
    let text = |system| format!("A0 := tau;\n{doublings}{system} | {}0{}", "tau.".repeat(9), " ".repeat(200 * TINY));
    assert_eq!([units(&text("A3")), units(&text("A12"))], [2, 1]);
}
