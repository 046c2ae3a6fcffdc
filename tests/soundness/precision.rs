//! How many true assertions abstract interpretation proves by itself.

use std::collections::BTreeMap;

use mobilens_prove::Verdict;

use crate::case::Case;

/// A model with fewer states does too little to count.
pub const FEWEST_STATES: usize = 4;
/// It has a table of its own, with progress, so it stays out of the total.
const APART: &str = "deadlock_free";

#[derive(Default)]
pub struct Tally {
    /// The number of states of each model that counts, by calculus.
    states: BTreeMap<&'static str, Vec<usize>>,
    rows: BTreeMap<&'static str, Row>,
    /// The size of the model, the kind of assertion, and the report.
    unproved: Vec<(usize, &'static str, String)>,
}

#[derive(Clone, Copy, Default)]
struct Row {
    holding: usize,
    proved: usize,
    broken: usize,
}

impl Tally {
    pub fn add(&mut self, case: &Case, seed: u64) {
        if case.runs.visits.len() < FEWEST_STATES {
            return;
        }
        let extension = case.spec.flavour.name();
        self.states.entry(extension).or_default().push(case.runs.visits.len());
        for ((assertion, &is_broken), verdict) in case.assertions.iter().zip(&case.is_broken).zip(&case.facts.verdicts)
        {
            let Some(kind) = assertion.kind else { continue };
            let (row, is_proved) = (self.rows.entry(kind).or_default(), matches!(verdict, Verdict::Proved(_)));
            row.broken += usize::from(is_broken);
            row.holding += usize::from(!is_broken);
            row.proved += usize::from(is_proved);
            if !is_broken && !is_proved {
                let report = format!("// {extension}, seed {seed}\n{}assert {};\n", case.spec, assertion.text);
                self.unproved.push((report.len(), kind, report));
            }
        }
    }

    pub fn share(&self) -> f64 {
        self.total().share()
    }

    fn total(&self) -> Row {
        let counted = || self.rows.iter().filter(|row| *row.0 != APART).map(|row| row.1);
        let sum = |field: fn(&Row) -> usize| counted().map(field).sum();
        Row { holding: sum(|row| row.holding), proved: sum(|row| row.proved), broken: sum(|row| row.broken) }
    }

    /// Starts with the unproved assertions of one kind, or of `all`, smallest model first.
    pub fn print(&self, shown: &str) {
        let mut unproved: Vec<_> =
            self.unproved.iter().filter(|it| it.1 == shown || (shown == "all" && it.1 != APART)).collect();
        unproved.sort();
        unproved.iter().for_each(|(_, _, report)| println!("{report}"));

        for (extension, states) in &self.states {
            let mut states = states.clone();
            states.sort_unstable();
            let (median, most) = (states[states.len() / 2], states[states.len() - 1]);
            println!(".{extension}: {} models exhausted; median {median} states, at most {most}", states.len());
        }
        println!("\n| Assertion | True | Proved | Share | False, none proved |\n|---|---|---|---|---|");
        let kinds = self.rows.iter().map(|(&kind, &row)| (kind, row));
        let (apart, counted): (Vec<_>, Vec<_>) = kinds.partition(|row| row.0 == APART);
        for (kind, row) in counted.into_iter().chain([("all of these", self.total())]).chain(apart) {
            println!("| {kind} | {} | {} | {:.1}% | {} |", row.holding, row.proved, 100.0 * row.share(), row.broken);
        }
    }
}

impl Row {
    fn share(self) -> f64 {
        self.proved as f64 / self.holding.max(1) as f64
    }
}
