//! What belongs in one part, and what the user sees of a model with several.

use mobilens_db as db;
use mobilens_db::{Database, File, Stage};

use super::{FILE, analyse};
use crate::{Calculus, Code, Options, Verdict};

fn parts(text: &str) -> usize {
    let db = Database::default();
    let analysed =
        db::analysed(&db, db::whole(&db, File::new(&db, text.into(), Calculus::Pi, Options::default())), Stage::Proofs);
    analysed.systems[0].model.split(drop).parts.len()
}

#[test]
fn a_shared_name_joins_parts_and_so_does_the_context() {
    assert_eq!(parts("closed; a<> | b<>"), 2);
    assert_eq!(parts("closed; a<b> | b<>"), 1);
    assert_eq!(parts("closed; tau.(a<> | b<>)"), 1);
    assert_eq!(parts("a<> | b<>"), 1);
    assert_eq!(parts("a<> | new b.b<>"), 2);
}

#[test]
fn a_claim_joins_what_it_mentions() {
    let model = "closed; @l a<> | @m b<> | c<>;";
    assert_eq!(parts(&format!("{model} assert bounded @l;")), 3);
    assert_eq!(parts(&format!("{model} assert origin(@l, a) in {{a, b}};")), 3);
    assert_eq!(parts(&format!("{model} assert count(@l + @m) <= 1;")), 2);
    assert_eq!(parts(&format!("{model} assert deadlock_free;")), 1);
}

#[test]
fn a_trace_in_a_later_part_replays_in_the_whole() {
    let text = "new a.(a<> | a()) | new c.(c<> | c().@l tau); assert unreachable @l;";
    let analysis = analyse(text);
    let report = analysis.searched_report(FILE).unwrap();
    assert_eq!(report.assertions[0].verdict, Verdict::Violated);
    let diagnostic = report.diagnostics.iter().find(|it| it.code == Code::Assertion).unwrap();
    let script = analysis.replay(FILE, diagnostic).unwrap().unwrap().script;
    let run = analysis.run(FILE, &script, None).unwrap().unwrap();
    assert_eq!(run.steps.iter().flat_map(|step| &step.ranges).map(|&it| &text[it]).collect::<Vec<_>>(), ["c<>", "c()"]);
}
