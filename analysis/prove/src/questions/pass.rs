//! A finished pass of flow, and the questions about counts that all the checks put to it.

use mobilens_model::{Meter, Model, OriginId, OutOfBudget, Table, View, sorted};
use rustc_hash::FxHashMap;

use crate::counting::counter::{CertificateId, Counter};
use crate::counting::equation::Goal;
use crate::counting::matrix::RowId;
use crate::counting::net::{Demand, demand_another};
use crate::counting::supply::Supply;
use crate::cover::backward::Cover;
use crate::cover::cover;
use crate::cover::petri_net::Target;
use crate::domain::intervals::Interval;
use crate::domain::names::Value;
use crate::findings::CandidateRun;
use crate::flow;
use crate::flow::lemmas::Lemmas;
use crate::flow::precision::Precision;
use crate::solution::{CONTEXT_ROW, Solution};

/// A solved view, with the invariants found so far.
pub(crate) struct Pass<'a> {
    pub(super) model: &'a Model,
    pub(super) view: View,
    pub solution: Solution,
    pub(super) counter: Counter<'a>,
    /// Bounds that cost no search for an invariant.
    intervals: Table<RowId, Interval>,
    /// This pays for the work of one family of questions, beside what the counter spends.
    pub(super) meter: Meter<'a>,
    /// The origins in each value that the route of a leak has come by, to any depth.
    pub(super) origins_within: FxHashMap<Value, Vec<OriginId>>,
    steps: u64,
    /// While this meter is there, what the state equation leaves open is decided by coverability.
    pub exact: Option<Meter<'a>>,
    ran_out: bool,
}

/// Coverability needs a number to refute, and its cost grows steeply with that number. A count that is bounded at all
/// is seldom above this.
pub(super) const SOME_BOUND: u64 = 4;

/// A flat charge of about what a local question costs, which limits how many one family can ask.
const STEPS_TO_ASK: usize = 50;

/// Why a sum of counts stays within a bound.
pub(super) enum Justification {
    NoThread,
    Invariant(CertificateId),
    Interval,
    Coverability,
}

impl<'a> Pass<'a> {
    /// Runs flow, which `meter` pays for. Each family of questions then gets `steps` for counting.
    pub fn new(
        model: &'a Model,
        view: View,
        precision: Precision,
        meter: &mut Meter<'a>,
        steps: u64,
    ) -> Result<Self, OutOfBudget> {
        let mut counter = Counter::new(meter.separate(steps));
        let solution = flow::solve(model, view, precision, &mut counter, meter)?;
        let intervals = Supply::new(&solution.net).into_intervals();
        Ok(Self {
            model,
            view,
            solution,
            counter,
            intervals,
            meter: meter.separate(steps),
            origins_within: FxHashMap::default(),
            steps,
            exact: None,
            ran_out: false,
        })
    }

    /// Sets the budget for each family of questions from now on.
    pub fn allow(&mut self, steps: u64) {
        self.steps = steps;
    }

    /// Whether the context ever meets the system. If not, the system does in context just what it does alone.
    pub fn context_takes_part(&self) -> bool {
        self.solution.meetings.values().any(|meeting| {
            let firings = meeting.sides.iter().flat_map(|side| self.solution.firings(&side.firings));
            let mut owners = firings.map(|firing| self.model.is_own(self.solution.action_of(firing)));
            meeting.sides.len() > 1 && owners.next().is_some_and(|first| owners.any(|owner| owner != first))
        })
    }

    /// Records for later passes what this one shows never to happen.
    pub fn record_lemmas(&mut self, lemmas: &mut Lemmas) {
        let Self { model, solution, counter, intervals, .. } = self;
        lemmas.learn(model, solution, &mut |rows| {
            let rough = sum(intervals, rows).most().filter(|&most| most <= 1);
            rough.or_else(|| Some(counter.least_bound(&solution.net, rows)?.0))
        });
    }

    pub fn ran_out(&self) -> bool {
        self.ran_out || self.counter.ran_out()
    }

    /// Each family of questions has a budget of its own, so that none starves another.
    pub(super) fn start_family(&mut self) {
        self.counter.refill(self.steps);
        self.meter = self.meter.separate(self.steps);
    }

    pub(super) fn interval_of_sum(&self, rows: &[RowId]) -> Interval {
        sum(&self.intervals, rows)
    }

    /// Whether counting rules out a state with all of `demand`. Without steps left it rules out nothing.
    pub(super) fn excludes(&mut self, demand: &[(RowId, u32)]) -> bool {
        if demand.iter().any(|&(row, least)| self.intervals[row] < Interval::UpTo(least.into())) {
            return true;
        }
        if self.meter.spend(STEPS_TO_ASK).is_err() {
            self.ran_out = true;
            return false;
        }
        self.counter.exclude(&self.solution.net, demand).is_some()
            || self.exact.is_some() && {
                let own = demand.iter().filter(|entry| entry.0 != CONTEXT_ROW);
                self.uncoverable(&own.map(|&(row, least)| (vec![row], least)).collect::<Vec<_>>()).is_ok()
            }
    }

    /// Tries to prove that a sum of counts is at most `most` or, without one, bounded at all.
    pub(super) fn bound(&mut self, rows: &[RowId], most: Option<u64>) -> Result<Justification, Option<CandidateRun>> {
        if rows.is_empty() {
            return Ok(Justification::NoThread);
        }
        let goal = most.map_or(Goal::Growth(rows), |most| Goal::Above(rows, most));
        // Flow has already asked the state equation whether each of these rows can be filled.
        if let Some(proof) = (most != Some(0)).then(|| self.counter.refute(&self.solution.net, goal)).flatten() {
            return Ok(Justification::Invariant(proof));
        }
        if self.interval_of_sum(rows) <= most.map_or(Interval::Huge, Interval::UpTo) {
            return Ok(Justification::Interval);
        }
        let above = u32::try_from(most.unwrap_or(SOME_BOUND)).ok().and_then(|most| most.checked_add(1)).ok_or(None)?;
        self.uncoverable(&[(rows.to_vec(), above)]).map(|()| Justification::Coverability)
    }

    /// Tries to prove that no state has a thread in one of the first rows, and another in one of the second.
    pub(super) fn keep_apart(&mut self, sides: [&[RowId]; 2]) -> Result<Vec<Justification>, Option<CandidateRun>> {
        let (net, both) = (&self.solution.net, sorted(sides.concat()));
        if let Some(invariant) = self.counter.refute(net, Goal::Above(&both, 1)) {
            return Ok(vec![Justification::Invariant(invariant)]);
        }
        let mut pairs = sides[0].iter().flat_map(|&one| sides[1].iter().map(move |&other| [one, other]));
        let mut justifications = Vec::new();
        let is_excluded = pairs.all(|pair| {
            let mut demand = Demand::new();
            pair.into_iter().for_each(|row| demand_another(&mut demand, row));
            let is_too_many = demand.iter().any(|&(row, least)| self.intervals[row] < Interval::UpTo(least.into()));
            let invariant = || self.meter.spend(STEPS_TO_ASK).ok().and_then(|()| self.counter.exclude(net, &demand));
            let found = is_too_many
                .then_some(Justification::Interval)
                .or_else(|| { invariant }().map(Justification::Invariant));
            found.map(|found| justifications.push(found)).is_some()
        });
        if is_excluded {
            return Ok(justifications);
        }
        self.uncoverable(&[(sides[0].to_vec(), 1), (sides[1].to_vec(), 1), (both, 2)])?;
        Ok(vec![Justification::Coverability])
    }

    fn uncoverable(&mut self, target: &Target) -> Result<(), Option<CandidateRun>> {
        let meter = self.exact.as_mut().ok_or(None)?;
        match meter.with_half(|meter| cover(self.model, &self.solution, target, meter)) {
            Ok(Cover::Impossible) => Ok(()),
            Ok(Cover::Possible(steps)) => Err(Some(CandidateRun { steps })),
            Err(OutOfBudget) => {
                self.ran_out = true;
                Err(None)
            }
        }
    }
}

fn sum(intervals: &Table<RowId, Interval>, rows: &[RowId]) -> Interval {
    rows.iter().map(|&row| intervals[row]).fold(Interval::UpTo(0), Interval::plus)
}
