//! How many true assertions on progress are proved, and how many false ones are refuted.

use std::collections::BTreeMap;
use std::sync::Mutex;

use mobilens_prove::Verdict;
use mobilens_search::Outcome;

use super::question::{Question, Subject, Truth};
use crate::counts::Counts;
use crate::tree::Spec;

/// How many unproved assertions are printed.
const MOST_SHOWN: usize = 60;

#[derive(Default)]
pub struct Tally {
    /// How often each thing was checked.
    pub checks: Counts,
    pub proofs: Counts,
    /// By the kind of model and of assertion.
    rows: Mutex<BTreeMap<[&'static str; 2], Row>>,
    unproved: Mutex<Vec<([&'static str; 2], String)>>,
}

#[derive(Default)]
struct Row {
    holding: usize,
    proved: usize,
    proved_with_search: usize,
    failing: usize,
    refuted: usize,
}

impl Tally {
    pub fn add(&self, spec: &Spec, question: &Question, verdict: &Verdict, outcome: &Outcome) {
        let assertion = match question.subject {
            Subject::Progress => "progress",
            Subject::ProgressAt(_) => "progress @l",
            Subject::DeadlockFree => "deadlock_free",
            Subject::Reachable(_) => return,
        };
        self.proofs.note_proof(verdict, assertion);
        let (is_proved, is_refuted) = (matches!(verdict, Verdict::Proved(_)), matches!(outcome, Outcome::Found(_)));
        let models = match (question.truth, question.is_finite, spec.is_designed) {
            (Truth::Unknown, ..) => return,
            _ if !question.is_telling => return,
            (Truth::HoldsSoFar, ..) if is_refuted => return,
            (_, true, false) => "random, finite",
            (_, true, true) => "designs, finite",
            (_, false, false) => "random, larger",
            (_, false, true) => "designs, larger",
        };
        let mut rows = self.rows.lock().unwrap();
        let row = rows.entry([models, assertion]).or_default();
        if question.truth == Truth::Fails {
            row.failing += 1;
            row.refuted += usize::from(is_refuted);
            return;
        }
        row.holding += 1;
        row.proved += usize::from(is_proved);
        row.proved_with_search += usize::from(is_proved || matches!(outcome, Outcome::RuledOut { .. }));
        if !is_proved {
            let report = format!("// {}, {models}\n{spec}assert {};\n", spec.flavour.name(), question.text);
            self.unproved.lock().unwrap().push(([models, assertion], report));
        }
    }

    /// Starts with the smallest unproved assertions of one row, such as `designs, larger, progress`.
    pub fn print(&self, shown: &str) {
        let unproved = self.unproved.lock().unwrap();
        let mut reports: Vec<&String> = unproved.iter().filter(|it| it.0.join(", ") == shown).map(|it| &it.1).collect();
        reports.sort_by_key(|report| report.len());
        reports.iter().take(MOST_SHOWN).for_each(|report| println!("{report}"));

        self.checks.print("checked");
        self.proofs.print("proofs");
        println!(
            "\n| Models | Assertion | True | Proved | With the search | False | Refuted |\n|---|---|---|---|---|---|---|"
        );
        for ([models, assertion], row) in self.rows.lock().unwrap().iter() {
            let Row { holding, failing, .. } = *row;
            let [proved, with_search, refuted] =
                [(row.proved, holding), (row.proved_with_search, holding), (row.refuted, failing)].map(share);
            println!("| {models} | `{assertion}` | {holding} | {proved} | {with_search} | {failing} | {refuted} |");
        }
    }
}

fn share((some, all): (usize, usize)) -> String {
    if all == 0 { String::new() } else { format!("{:.1}%", 100.0 * some as f64 / all as f64) }
}
