//! What is read off a solution: one file for each kind of finding, and one for claims.

mod claims;
mod growth;
mod leak;
mod mismatch;
mod nesting;
mod race;

use mobilens_model::{Meter, Model, OriginId, OutOfBudget, Probe, Table, View};

pub(crate) use claims::Standing;

use crate::counting::{Certificate, CertificateId, Counter, Goal, Supply};
use crate::cover::{Cover, Target, cover};
use crate::domain::{Interval, RowId};
use crate::flow::{self, Bans, CONTEXT_ROW, Lens, Solution, Value};
use crate::{CandidateRun, Count, Invariant, sorted};

/// A solved view, with the invariants found so far.
pub(crate) struct Inquiry<'a> {
    model: &'a Model,
    view: View,
    pub solution: Solution,
    counter: Counter<'a>,
    /// Bounds that cost no search for an invariant.
    intervals: Table<RowId, Interval>,
    /// For the work of one family of questions, beside what the counter spends.
    meter: Meter<'a>,
    steps: u64,
    /// While it is there, what the state equation leaves open is decided by coverability.
    pub exact: Option<Meter<'a>>,
    ran_out: bool,
}

/// Coverability needs a number to refute. A count that is bounded at all is seldom above this.
const SOME_BOUND: u64 = 4;

/// Why a sum of counts stays within a bound.
enum Ground {
    NoThread,
    Invariant(CertificateId),
    Interval,
    Coverability,
}

impl<'a> Inquiry<'a> {
    /// Flow is paid for by `meter`. Each family of questions then gets `steps` for counting.
    pub fn open(
        model: &'a Model,
        view: View,
        lens: Lens,
        meter: &mut Meter<'a>,
        steps: u64,
    ) -> Result<Self, OutOfBudget> {
        let mut counter = Counter::new(meter.separate(steps));
        let solution = flow::solve(model, view, lens, &mut counter, meter)?;
        let intervals = Supply::new(&solution.net).into_intervals();
        Ok(Self {
            model,
            view,
            solution,
            counter,
            intervals,
            meter: meter.separate(steps),
            steps,
            exact: None,
            ran_out: false,
        })
    }

    /// If not, the system does in context just what it does alone.
    pub fn context_takes_part(&self) -> bool {
        self.solution.meetings.values().any(|meeting| {
            let firings = meeting.sides.iter().flat_map(|side| self.solution.firings(&side.firings));
            let mut owners = firings.map(|firing| self.model.is_own(self.solution.action_of(firing)));
            meeting.sides.len() > 1 && owners.next().is_some_and(|first| owners.any(|owner| owner != first))
        })
    }

    /// Passes on to later runs what this one shows never to happen.
    pub fn teach(&mut self, bans: &mut Bans) {
        let Self { model, solution, counter, intervals, .. } = self;
        bans.learn(model, solution, &mut |rows| {
            let rough = sum(intervals, rows).most().filter(|&most| most <= 1);
            rough.or_else(|| Some(counter.least_bound(&solution.net, rows)?.0))
        });
    }

    pub fn ran_out(&self) -> bool {
        self.ran_out || self.counter.ran_out()
    }

    /// Each family of questions has a budget of its own, so that none starves another.
    fn start_family(&mut self) {
        self.counter.refill(self.steps);
        self.meter = self.meter.separate(self.steps);
    }

    fn interval_of_sum(&self, rows: &[RowId]) -> Interval {
        sum(&self.intervals, rows)
    }

    /// Whether counting rules out a state with all of `demand`. Without steps left it rules out nothing.
    fn excludes(&mut self, demand: &[(RowId, u32)]) -> bool {
        /// About what a local question costs.
        const STEPS: usize = 50;
        if demand.iter().any(|&(row, least)| self.intervals[row] < Interval::UpTo(least.into())) {
            return true;
        }
        if self.meter.spend(STEPS).is_err() {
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
    fn bound(&mut self, rows: &[RowId], most: Option<u64>) -> Result<Ground, Option<CandidateRun>> {
        if rows.is_empty() {
            return Ok(Ground::NoThread);
        }
        let goal = most.map_or(Goal::Growth(rows), |most| Goal::Above(rows, most));
        // Flow has already asked the state equation whether each of these rows can be filled.
        if let Some(proof) = (most != Some(0)).then(|| self.counter.refute(&self.solution.net, goal)).flatten() {
            return Ok(Ground::Invariant(proof));
        }
        if self.interval_of_sum(rows) <= most.map_or(Interval::Huge, Interval::UpTo) {
            return Ok(Ground::Interval);
        }
        let above = u32::try_from(most.unwrap_or(SOME_BOUND)).ok().and_then(|most| most.checked_add(1)).ok_or(None)?;
        self.uncoverable(&[(rows.to_vec(), above)]).map(|()| Ground::Coverability)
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

/// The best bound on a sum of counts.
pub(crate) fn count(solution: &Solution, counter: &mut Counter, rows: &[RowId]) -> Count {
    if rows.is_empty() {
        return Count { most: Some(0), invariant: None };
    }
    let bound = counter.least_bound(&solution.net, rows);
    let certificate = bound.and_then(|(_, id)| counter.certificate(id));
    Count { most: bound.map(|bound| bound.0), invariant: certificate.map(|found| solution.explain(found)) }
}

impl Solution {
    /// The frames in which an action is offered or, if a bound value is wanted, fires.
    pub fn frames<'s>(&'s self, model: &Model, probes: &[Probe]) -> Vec<&'s [Value]> {
        let Some(&Probe { action, .. }) = probes.first() else { return Vec::new() };
        let first_bound = model.first_bound_slot(action);
        if probes.iter().any(|probe| probe.operand.slot().is_some_and(|slot| slot as usize >= first_bound)) {
            self.firings(&self.firings_of[action]).map(|firing| &firing.frame[..]).collect()
        } else {
            self.offers_of[action].iter().map(|&offer| &self.offers[offer].frame[..]).collect()
        }
    }

    pub fn origins(&self, model: &Model, probe: Probe) -> impl Iterator<Item = OriginId> + use<'_> {
        let values =
            sorted(self.frames(model, &[probe]).into_iter().map(|frame| self.values.read(probe.operand, frame)));
        values.into_iter().flat_map(|value| self.values.origins(value))
    }

    /// The rows that count no thread are never negative, so the sum holds without them.
    fn explain(&self, certificate: &Certificate) -> Invariant {
        let weighted = certificate.weights().iter().filter_map(|&(row, _)| self.thread_of(row));
        let points = sorted(weighted.map(|thread| self.threads[thread].point));
        let mut is_partial = false;
        let terms = points.into_iter().filter_map(|point| {
            let weights = self.threads_at[point].iter().map(|&thread| certificate.weight(self.threads[thread].row));
            is_partial |= weights.clone().any(|weight| weight == 0);
            Some((u64::from(weights.filter(|&weight| weight > 0).min()?), point))
        });
        let mut terms: Vec<_> = terms.collect();
        let common = terms.iter().fold(0, |common, term| num_integer::gcd(common, term.0)).max(1);
        terms.iter_mut().for_each(|term| term.0 /= common);
        Invariant { terms, most: certificate.total() / common, is_partial }
    }
}
