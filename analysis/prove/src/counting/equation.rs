//! Solves the state equation near a question.
//!
//! This is the reduction between intervals and equalities (Feret 2005, 9.3.3), done completely by linear programming
//! where the thesis propagates bounds through one triangular system. It starts from the counts in question and takes
//! in another count only when the solution so far would make it negative, so a local question has a local cost.

use mobilens_model::{Meter, OutOfBudget};
use num_integer::Integer;
use rustc_hash::{FxHashMap, FxHashSet};

use super::certificate::Certificate;
use super::matrix::{ColumnId, RowId};
use super::net::Net;
use super::tableau::Tableau;

/// What a question asks the state equation to reach.
#[derive(Clone, Copy)]
pub(crate) enum Goal<'a> {
    /// All these counts at once.
    Each(&'a [(RowId, u32)]),
    /// A sum of counts above a number.
    Above(&'a [RowId], u64),
    /// Firings that lower no count and raise this sum.
    Growth(&'a [RowId]),
}

pub(crate) enum Answer {
    Impossible(Certificate),
    /// How often each column fires in one rational solution.
    Possible(Vec<(ColumnId, f64)>),
}

impl Goal<'_> {
    pub(super) fn is_refuted_by(self, certificate: &Certificate) -> bool {
        match self {
            Goal::Each(demand) => certificate.excludes(demand),
            Goal::Above(rows, most) => certificate.bound(rows).is_some_and(|bound| bound <= most),
            Goal::Growth(rows) => certificate.bound(rows).is_some(),
        }
    }

    pub(super) fn rows(self) -> impl Iterator<Item = RowId> {
        let (demand, rows) = match self {
            Goal::Each(demand) => (demand, &[][..]),
            Goal::Above(rows, _) | Goal::Growth(rows) => (&[][..], rows),
        };
        demand.iter().map(|entry| entry.0).chain(rows.iter().copied())
    }
}

/// Only solutions in which no `stopped` column fires are looked for.
pub(super) fn solve(
    net: &Net,
    goal: Goal,
    stopped: &dyn Fn(ColumnId) -> bool,
    meter: &mut Meter,
) -> Result<Answer, OutOfBudget> {
    let from_zero = matches!(goal, Goal::Growth(_));
    let mut system = System { net, stopped, from_zero, tableau: Tableau::default(), rows: Vec::new() };
    let mut taken_in = FxHashSet::default();
    match goal {
        Goal::Each(demand) => {
            for &(row, least) in demand {
                taken_in.insert(row);
                system.require(&[row], i64::from(least), meter)?;
            }
        }
        Goal::Above(rows, most) => {
            system.require(rows, i64::from(u32::try_from(most).or(Err(OutOfBudget))?) + 1, meter)?
        }
        Goal::Growth(rows) => system.require(rows, 1, meter)?,
    }
    loop {
        if let Some(multipliers) = system.tableau.solve(meter)? {
            let certificate = system.certify(&multipliers).filter(|found| goal.is_refuted_by(found));
            return certificate.map(Answer::Impossible).ok_or(OutOfBudget);
        }
        let mut negative = system.negative_rows(meter)?;
        negative.retain(|&row| taken_in.insert(row));
        if negative.is_empty() {
            return Ok(Answer::Possible(system.tableau.firings().collect()));
        }
        for row in negative {
            system.require(&[row], 0, meter)?;
        }
    }
}

/// The net change that a solution makes to each count, in the order of rows.
pub(crate) fn changes(net: &Net, firings: impl Iterator<Item = (ColumnId, f64)>) -> Vec<(RowId, f64)> {
    let scaled = |(column, times): (ColumnId, f64)| {
        net.effect(column).iter().map(move |&(row, change)| (row, times * f64::from(change)))
    };
    let mut changes: Vec<(RowId, f64)> = firings.flat_map(scaled).collect();
    changes.sort_unstable_by_key(|entry| entry.0);
    merge_neighbours(&mut changes);
    changes
}

/// Differences below this are taken for rounding: it is far above the error of an `f64`, and far below the fractions
/// that small weights give. Rounding can only make a solution pass for valid, which costs precision and
/// never soundness.
pub(crate) const ROUNDING: f64 = 1e-9;

pub(super) fn merge_neighbours<K: PartialEq, V: Copy + std::ops::AddAssign>(entries: &mut Vec<(K, V)>) {
    entries.dedup_by(|next, kept| {
        let same = next.0 == kept.0;
        if same {
            kept.1 += next.1;
        }
        same
    });
}

struct System<'a> {
    net: &'a Net,
    stopped: &'a dyn Fn(ColumnId) -> bool,
    from_zero: bool,
    tableau: Tableau,
    /// The rows that each constraint sums.
    rows: Vec<smallvec::SmallVec<[RowId; 2]>>,
}

impl System<'_> {
    fn initial(&self, row: RowId) -> u32 {
        if self.from_zero { 0 } else { self.net.initial[row] }
    }

    fn require(&mut self, rows: &[RowId], least: i64, meter: &mut Meter) -> Result<(), OutOfBudget> {
        meter.spend(rows.iter().map(|&row| self.net.matrix.row(row).len()).sum())?;
        let entries = rows.iter().flat_map(|&row| self.net.matrix.row(row));
        let mut terms: Vec<(ColumnId, i64)> =
            entries.filter(|entry| !(self.stopped)(entry.0)).map(|&(column, change)| (column, change.into())).collect();
        terms.sort_unstable();
        merge_neighbours(&mut terms);
        terms.retain(|term| term.1 != 0);
        let initial: i64 = rows.iter().map(|&row| i64::from(self.initial(row))).sum();
        self.rows.push(rows.into());
        self.tableau.require(initial - least, &terms, meter)
    }

    fn negative_rows(&self, meter: &mut Meter) -> Result<Vec<RowId>, OutOfBudget> {
        let changes = changes(self.net, self.tableau.firings());
        meter.spend(changes.len())?;
        let negative = changes.into_iter().filter(|&(row, change)| f64::from(self.initial(row)) + change < -ROUNDING);
        Ok(negative.map(|entry| entry.0).collect())
    }

    fn certify(&self, multipliers: &[(u32, i64)]) -> Option<Certificate> {
        let mut weights: FxHashMap<RowId, i128> = FxHashMap::default();
        for &(constraint, multiplier) in multipliers {
            for &row in &self.rows[constraint as usize] {
                *weights.entry(row).or_default() += i128::from(multiplier);
            }
        }
        let common = weights.values().fold(0, |common, weight| weight.gcd(&common)).max(1);
        let weights = weights.into_iter().map(|(row, weight)| Some((row, u32::try_from(weight / common).ok()?)));
        Certificate::check(self.net, weights.collect::<Option<_>>()?, self.stopped)
    }
}
