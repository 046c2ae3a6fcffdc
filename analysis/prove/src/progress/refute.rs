//! Whether a state can have some groups, lack others, and allow none of certain steps.

use mobilens_model::{Meter, OutOfBudget, Table, sorted};
use rustc_hash::FxHashSet;

use super::heritage::heritage;
use super::trap::marked_trap;
use crate::counting::equation::ROUNDING;
use crate::counting::marking::{self, Marking, Sum};
use crate::counting::matrix::RowId;
use crate::counting::net::{Demand, demand_another};
use crate::sessions::net::{GroupNet, Takers};

/// How many times in a row a case is split on whether a group is there. Each split doubles the work.
const DEEPEST_SPLIT: u32 = 12;
/// What one refutation may cost, so that a hopeless one cannot starve the others.
const MOST_STEPS: u64 = 400_000;
/// What the state equation may cost before a trap is looked for.
const BRIEF_STEPS: u64 = 3_000;

/// The groups that a step needs, each once, without those that are always there.
pub(super) type Needs = Vec<RowId>;

/// How many other waits lie behind a wait. It is 0 if the group can go on by itself.
pub(super) type Level = u32;

/// What is known of the states in question.
pub(super) struct States<'a> {
    pub net: &'a GroupNet,
    /// For each group, the steps that need it and are not possible.
    pub barred: Table<RowId, Vec<Needs>>,
    /// The groups that none of those states has.
    pub levels: Table<RowId, Option<Level>>,
    /// The rows that are marked at the start.
    first: Vec<RowId>,
    takers: Takers<'a>,
    heritage: Table<RowId, Vec<RowId>>,
}

/// What is supposed beside that.
#[derive(Clone, Default)]
pub(super) struct Case {
    pub present: Vec<RowId>,
    pub absent: FxHashSet<RowId>,
    pub barred: Vec<Needs>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Effort {
    /// Looks only at the counts that lie between the first state and the case.
    Near,
    /// Also at those of the first state, which may be thousands.
    Whole,
    Splitting,
}

pub(super) enum Refutation {
    Found(Level),
    /// There may be one once one of these groups is known to be absent.
    Awaits(Vec<RowId>),
}

/// `is_there` says whether so many of a group can be counted on. There are no needs if a step takes two of any other, since
/// that group may be there without the step being possible.
pub(super) fn needs(inputs: &[RowId], is_there: impl Fn(RowId, u32) -> bool) -> Option<Needs> {
    let mut demand = Demand::new();
    inputs.iter().for_each(|&row| demand_another(&mut demand, row));
    demand.sort_unstable();
    demand
        .into_iter()
        .filter(|&(row, count)| !is_there(row, count))
        .map(|(row, count)| (count == 1).then_some(row))
        .collect()
}

impl<'a> States<'a> {
    pub fn new(net: &'a GroupNet, barred: impl Iterator<Item = Needs>, meter: &mut Meter) -> Result<Self, OutOfBudget> {
        let takers = net.takers();
        let mut states = Self {
            net,
            barred: net.groups.map(|_| Vec::new()),
            levels: net.groups.map(|_| None),
            first: net.groups.ids().filter(|&row| net.counts.initial[row] > 0).collect(),
            heritage: heritage(net, &takers, meter)?,
            takers,
        };
        net.starts.iter().for_each(|&row| states.levels[row] = Some(0));
        for needs in sorted(barred) {
            needs.iter().for_each(|&row| states.barred[row].push(needs.clone()));
        }
        Ok(states)
    }

    pub fn refute(&self, case: Case, effort: Effort, meter: &mut Meter) -> Result<Refutation, OutOfBudget> {
        let depth = if effort == Effort::Splitting { DEEPEST_SPLIT } else { 0 };
        let refutation = meter.with_at_most(MOST_STEPS, |meter| self.split(case, effort, depth, meter));
        meter.spend(1)?;
        Ok(refutation.unwrap_or(Refutation::Awaits(Vec::new())))
    }

    /// Refutes a case with as much effort as it takes.
    pub fn level(&self, case: Case, meter: &mut Meter) -> Result<Option<Level>, OutOfBudget> {
        for effort in [Effort::Near, Effort::Splitting] {
            if let Refutation::Found(level) = self.refute(case.clone(), effort, meter)? {
                return Ok(Some(level));
            }
        }
        Ok(None)
    }

    fn split(&self, mut case: Case, effort: Effort, depth: u32, meter: &mut Meter) -> Result<Refutation, OutOfBudget> {
        let implied = sorted(case.present.iter().flat_map(|&row| &self.heritage[row]).copied());
        meter.spend(case.absent.len() + case.barred.len() + implied.len())?;
        let implied: Vec<RowId> = implied.into_iter().filter(|row| !case.present.contains(row)).collect();
        case.present.extend(implied);
        for needs in case.present.iter().flat_map(|&row| &self.barred[row]).chain(&case.barred) {
            meter.spend(1)?;
            let mut missing = needs.iter().filter(|row| !case.present.contains(row));
            match (missing.next(), missing.next()) {
                (None, _) => return Ok(Refutation::Found(0)),
                (Some(&only), None) => _ = case.absent.insert(only),
                _ => {}
            }
        }
        let counts = match self.solve(&case, effort, meter)? {
            Marking::Possible(counts) => counts,
            Marking::Impossible { empty } => {
                let lower = empty.into_iter().filter_map(|row| self.levels[row]).max();
                return Ok(Refutation::Found(1 + lower.unwrap_or(0)));
            }
        };
        let is_marked = |row: RowId| match counts.binary_search_by_key(&row, |entry| entry.0) {
            Ok(found) => counts[found].1 > ROUNDING,
            Err(_) => self.net.counts.initial[row] > 0,
        };
        let changed: Vec<RowId> = counts.iter().map(|entry| entry.0).filter(|&row| is_marked(row)).collect();
        if depth == 0 {
            return Ok(Refutation::Awaits(changed));
        }
        meter.spend(self.first.len())?;
        let near = case.present.iter().chain(&changed).chain(&self.first).flat_map(|&row| &self.barred[row]);
        let possible = case.barred.iter().chain(near).find(|needs| needs.iter().all(|&row| is_marked(row)));
        let fraction = counts.iter().find(|entry| ROUNDING < entry.1 && entry.1 < 1.0 - ROUNDING).map(|entry| entry.0);
        // Either such a group is absent or it is there whole.
        let Some(row) = possible.into_iter().flatten().copied().find(|row| !case.present.contains(row)).or(fraction)
        else {
            return Ok(Refutation::Awaits(changed));
        };
        let mut without = case.clone();
        without.absent.insert(row);
        case.present.push(row);
        let Refutation::Found(one) = self.split(without, effort, depth - 1, meter)? else {
            return Ok(Refutation::Awaits(changed));
        };
        Ok(match self.split(case, effort, depth - 1, meter)? {
            Refutation::Found(other) => Refutation::Found(one.max(other)),
            awaits => awaits,
        })
    }

    fn solve(&self, case: &Case, effort: Effort, meter: &mut Meter) -> Result<Marking, OutOfBudget> {
        let counts = &self.net.counts;
        let sums: Vec<Sum> = case.present.iter().map(|&row| Sum { terms: vec![(row, 1)], least: 1 }).collect();
        let near = || sorted(case.absent.iter().chain(&self.net.starts).copied().filter(|&it| counts.initial[it] > 0));
        let marked = if effort == Effort::Near { near() } else { self.first.clone() };
        meter.spend(marked.len() / 8)?;
        let is_empty = |row| self.levels[row].is_some() || case.absent.contains(&row);
        let solve = |meter: &mut Meter| marking::solve(counts, &sums, &marked, &is_empty, meter);
        // An invariant that is found at once names fewer other waits than a trap does.
        if let Ok(marking) = meter.with_at_most(BRIEF_STEPS, solve) {
            return Ok(marking);
        }
        match marked_trap(self.net, &self.takers, sorted(case.absent.iter().copied()), &is_empty, meter)? {
            Some(empty) => Ok(Marking::Impossible { empty }),
            None => solve(meter),
        }
    }
}
