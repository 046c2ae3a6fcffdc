//! Which edits rerun the analysis, and what a change does to snapshots.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use mobilens_db::Database;

use super::{FILE, analyse, report};
use crate::{AnalysisHost, Calculus, Cancelled, FileId, Options, Report, Verdict};

const MODEL: &str = "new key, c.(c<key> | c(x).net<x>); assert secret key;";

/// A host that notes the queries that it runs.
struct Observed {
    host: AnalysisHost,
    executed: Arc<Mutex<Vec<String>>>,
}

impl Observed {
    fn new() -> Self {
        let executed = Arc::<Mutex<Vec<String>>>::default();
        let log = executed.clone();
        let db = Database::observed(move |event| match event.kind {
            salsa::EventKind::WillExecute { database_key } => log.lock().unwrap().push(format!("{database_key:?}")),
            salsa::EventKind::DidDiscard { key } => log.lock().unwrap().push(format!("discard {key:?}")),
            _ => {}
        });
        Self { host: AnalysisHost::with_database(db), executed }
    }

    fn runs_of(&self, query: &str) -> usize {
        self.executed.lock().unwrap().iter().filter(|key| key.starts_with(&format!("{query}("))).count()
    }

    /// How many systems are proved for this text. The report must be that of a fresh host.
    fn proofs_for(&mut self, text: &str) -> usize {
        self.executed.lock().unwrap().clear();
        set(&mut self.host, FILE, text);
        assert_eq!(self.host.analysis().report(FILE).unwrap(), report(text));
        self.runs_of("facts")
    }
}

fn set(host: &mut AnalysisHost, file: FileId, text: &str) {
    host.set_file(file, text.into(), Calculus::Pi, Options::default());
}

#[test]
fn comments_layout_and_bound_spellings_rerun_no_analysis() {
    let mut observed = Observed::new();
    assert_eq!(observed.proofs_for(MODEL), 1);
    for edited in [format!("// A note.\n{MODEL}"), MODEL.replace(" | ", "\n| "), MODEL.replace("key", "gold")] {
        assert_eq!(observed.proofs_for(&edited), 0, "{edited}");
        assert_eq!((observed.runs_of("parse"), observed.runs_of("systems")), (1, 0), "{edited}");
    }
    assert_eq!(observed.proofs_for(&MODEL.replace("net<x>", "tau.net<x>")), 1);
}

#[test]
fn an_edit_to_one_system_leaves_the_others_alone() {
    let mut observed = Observed::new();
    assert_eq!(observed.proofs_for("A := new a.(a<> | a()); B := new b.(b<> | b() | b<>)"), 3, "with the context");
    assert_eq!(observed.proofs_for("A := new a.(a<> | a().tau); B := new b.(b<> | b() | b<>)"), 1);
}

#[test]
fn the_syntax_report_and_declarations_run_no_analysis() {
    let mut observed = Observed::new();
    set(&mut observed.host, FILE, MODEL);
    let analysis = observed.host.analysis();
    analysis.syntax_report(FILE).unwrap();
    assert_eq!(analysis.goto_declaration(FILE, 4.into()).unwrap().len(), 1);
    assert_eq!((observed.runs_of("parse"), observed.runs_of("systems")), (1, 0));
}

#[test]
fn closing_the_model_takes_the_leak_away() {
    let mut host = AnalysisHost::default();
    set(&mut host, FILE, "new k.net<k> | net(x)");
    assert_eq!(host.analysis().report(FILE).unwrap().diagnostics.len(), 1);
    host.set_file(FILE, "new k.net<k> | net(x)".into(), Calculus::Pi, Options { closed: true, ..Options::default() });
    assert_eq!(host.analysis().report(FILE).unwrap().diagnostics, []);
}

#[test]
fn a_change_cancels_a_snapshot_on_another_thread() {
    let mut host = AnalysisHost::default();
    set(&mut host, FILE, MODEL);
    let snapshot = host.analysis();
    let reader = std::thread::spawn(move || std::iter::repeat_with(|| snapshot.report(FILE)).find_map(Result::err));
    set(&mut host, FILE, "0");
    assert_eq!(reader.join().unwrap(), Some(Cancelled));
}

#[test]
fn a_removed_file_is_freed_and_leaves_no_trace_in_the_next() {
    let mut host = AnalysisHost::default();
    let text: Arc<str> = MODEL.into();
    host.set_file(FILE, text.clone(), Calculus::Pi, Options { closed: true, ..Options::default() });
    host.analysis().report(FILE).unwrap();
    host.remove_file(FILE);
    assert_eq!(Arc::strong_count(&text), 1);
    assert_eq!(host.analysis().report(FILE).unwrap(), Report::default());
    set(&mut host, FileId(1), MODEL);
    assert_eq!(host.analysis().report(FileId(1)).unwrap(), report(MODEL));
}

#[test]
fn the_search_reruns_only_for_a_changed_model_and_never_without_a_doubt() {
    let mut observed = Observed::new();
    let mut searches_for = |text: &str| {
        observed.executed.lock().unwrap().clear();
        set(&mut observed.host, FILE, text);
        observed.host.analysis().hover(FILE, 4.into()).unwrap();
        assert_eq!(observed.runs_of("answers"), 0, "a hover does not search");
        observed.host.analysis().searched_report(FILE).unwrap();
        observed.runs_of("answers")
    };
    assert_eq!(searches_for(MODEL), 1);
    assert_eq!(searches_for(&format!("// A note.\n{}", MODEL.replace("key", "gold"))), 0);
    assert_eq!(searches_for(&MODEL.replace("net<x>", "tau.net<x>")), 1);
    assert_eq!(searches_for(&MODEL.replace("net<x>", "x<>")), 0);
}

/// Servers that share no name, each with a pool of its own size.
fn islands(pools: &[usize]) -> String {
    let island = |(index, &pool): (usize, &usize)| {
        let slots = "slot<> | ".repeat(pool);
        format!("| new slot, call.({slots}!call<> | !call().slot().@work{index} tau.slot<>)\n")
    };
    let claim = |(index, _)| format!("assert count(@work{index}) <= 9;\n");
    let (islands, claims) = (pools.iter().enumerate().map(island), pools.iter().enumerate().map(claim));
    format!("0\n{};\n{}", islands.collect::<String>(), claims.collect::<String>())
}

#[test]
fn an_edit_to_one_part_proves_that_part_again() {
    let mut observed = Observed::new();
    assert_eq!(observed.proofs_for(&islands(&[1, 2, 3, 4])), 5, "with the context");
    assert_eq!(observed.proofs_for(&islands(&[1, 7, 3, 4])), 1);
    assert_eq!(observed.proofs_for(&format!("// A note.\n{}", islands(&[1, 7, 3, 4]))), 0);
    assert_eq!(observed.proofs_for(&islands(&[5, 1, 7, 3, 4])), 1, "all ids have moved");
    assert_eq!(observed.proofs_for(&islands(&[4, 3, 7, 1])), 0);
}

#[test]
fn a_new_kind_of_action_in_one_part_leaves_the_others_alone() {
    let mut observed = Observed::new();
    assert_eq!(observed.proofs_for("closed; new a.(a<> | a()) | new b.(b(x) | b<b>)"), 2);
    assert_eq!(observed.proofs_for("closed; new a.(a<a> | a(x, y)) | new b.(b(x) | b<b>)"), 1);
}

#[test]
fn an_edit_to_a_large_file_has_one_unit_resolved_lowered_and_worded() {
    let mut observed = Observed::new();
    let mut runs_for = |text: &str| {
        observed.executed.lock().unwrap().clear();
        observed.host.set_file(FILE, text.into(), Calculus::Pi, Options { reasons: false, ..Options::default() });
        observed.host.analysis().report(FILE).unwrap();
        ["resolved", "systems", "facts", "proved_unit"].map(|query| observed.runs_of(query))
    };
    let text = islands(&[2; 400]);
    assert_eq!(runs_for(&text), [4, 4, 2, 4]);
    assert_eq!(runs_for(&text.replace("@work7 ", "tau.@work7 ")), [1, 1, 1, 1]);
    assert_eq!(runs_for(&text.replace("@work7 ", "tau./* a note\n */@work7 ")), [1, 0, 0, 1]);
    assert_eq!(runs_for(&format!("// A note.\n{}", text.replace("@work7 ", "tau./* a note\n */@work7 "))), [0; 4]);
}

#[test]
fn equal_parts_are_proved_once() {
    assert_eq!(Observed::new().proofs_for(&islands(&[2; 20])), 2, "with the context");
}

#[test]
fn an_edit_to_one_part_searches_that_part_again() {
    let mut observed = Observed::new();
    let mut searches_for = |text: &str| {
        observed.executed.lock().unwrap().clear();
        set(&mut observed.host, FILE, text);
        observed.host.analysis().searched_report(FILE).unwrap();
        observed.runs_of("answers")
    };
    assert_eq!(searches_for("new k.net<k> | new c, a, b.(c<a> | c<b> | c(x))"), 2);
    assert_eq!(searches_for("new k.tau.net<k> | new c, a, b.(c<a> | c<b> | c(x))"), 1);
}

#[test]
fn what_is_kept_does_not_grow_with_the_edits() {
    let kept_after = |edits: usize| {
        let mut observed = Observed::new();
        for edit in 2..edits {
            set(
                &mut observed.host,
                FILE,
                &format!("new a.(@l a<> | @l a<>) | new k.net<k>; assert count(@l) <= {edit};"),
            );
            observed.host.analysis().searched_report(FILE).unwrap();
        }
        assert!(observed.runs_of("facts") >= edits - 2);
        let log = observed.executed.lock().unwrap().clone();
        let keys = |prefix: &str| log.iter().filter_map(|key| key.strip_prefix(prefix)).collect::<BTreeSet<_>>();
        let discarded = keys("discard ");
        keys("").into_iter().filter(|key| !key.starts_with("discard ") && !discarded.contains(key)).count()
    };
    assert_eq!(kept_after(100), kept_after(10));
}

#[test]
fn a_hurried_snapshot_does_without_the_deep_stages_and_spoils_no_other() {
    let text = "new go.(!go<> | !go().new a.(a<> | @l a())); assert count(@l) <= 1 per a;";
    let mut observed = Observed::new();
    set(&mut observed.host, FILE, text);
    let (analysis, place) = (observed.host.analysis(), (text.find("a<>").unwrap() as u32).into());
    let hover = analysis.hurried(FILE).hover(FILE, place).unwrap().unwrap();
    assert!(format!("{:?}", hover.blocks.last()).contains("still running"));
    assert_eq!(analysis.flow_report(FILE).unwrap().assertions[0].verdict, Verdict::Unknown);
    assert_eq!(observed.runs_of("parts"), 0);

    assert_eq!(analysis.hurried(FILE).report(FILE).unwrap().assertions[0].verdict, Verdict::Proved);
    assert_eq!(analysis.hover(FILE, place), analyse(text).hover(FILE, place));
}
