//! Builds the net of groups, in a product with counting: a step is taken only if its inputs can be there at once.
//!
//! One that counting blocks waits on the invariant that blocked it, and is considered again once that is broken.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use mobilens_model::{Meter, OriginId, OutOfBudget, Role, Table, View};
use rustc_hash::{FxHashMap, FxHashSet};

use super::fire::{Ending, Unsettled};
use super::group::{Thread, Traced, canonical, most_alike};
use super::meet::Index;
use super::name::{Age, Name};
use super::net::{BEFORE, COPIES, FRESH, Group, GroupNet, Outcome, Rows, Step, WIDEST_STEP};
use super::offers::{Offer, Semantics};
use crate::counting::counter::{CertificateId, Counter};
use crate::counting::matrix::RowId;
use crate::counting::net::{Demand, demand_another};

/// A group with more threads at one point is taken to grow for ever. Any limit is sound. The largest groups are explored
/// first, so a higher one costs little, but few sessions run one piece of text more often than this at once.
const MOST_ALIKE: usize = 4;
/// A larger group has too many states to explore. The threads of a group must also fit in the bits of a word.
pub(crate) const LARGEST_GROUP: usize = 48;
/// The charge for each question to the state equation, which is about what a local one costs.
const STEPS_TO_SOLVE: usize = 60;

/// Why an exploration ends early.
pub(super) enum Stop {
    /// This origin ties too many threads together.
    Share(OriginId),
    OutOfBudget,
}

impl From<OutOfBudget> for Stop {
    fn from(_: OutOfBudget) -> Self {
        Stop::OutOfBudget
    }
}

enum Candidate {
    Step(Step),
    /// An outcome of the step at this position.
    Outcome(usize, Outcome),
    /// The thread at this position in a group gets another place.
    Move(RowId, usize, Name),
}

pub(super) struct Exploration<'a, 'i> {
    semantics: &'a Semantics<'a>,
    net: GroupNet,
    rows: FxHashMap<Vec<Thread>, RowId>,
    index: Index,
    counter: Counter<'i>,
    unexplored: BinaryHeap<(usize, Reverse<RowId>)>,
    candidates: Vec<Candidate>,
    awaiting_row: FxHashMap<RowId, Vec<Candidate>>,
    blocked_by: FxHashMap<CertificateId, Vec<Candidate>>,
    /// The rows that can be had beside any others, so that counting need not be asked.
    is_abundant: Table<RowId, bool>,
    possible: FxHashSet<Demand>,
    /// The broadcasts that reach beyond a group, and the groups that have been explored.
    broadcasts: Vec<[Name; 2]>,
    explored: Vec<RowId>,
}

impl<'a, 'i> Exploration<'a, 'i> {
    pub fn new(semantics: &'a Semantics<'a>, counter: Counter<'i>) -> Self {
        Self {
            semantics,
            net: GroupNet::default(),
            rows: FxHashMap::default(),
            index: Index::new(semantics.model),
            counter,
            unexplored: BinaryHeap::new(),
            candidates: Vec::new(),
            awaiting_row: FxHashMap::default(),
            blocked_by: FxHashMap::default(),
            is_abundant: Table::default(),
            possible: FxHashSet::default(),
            broadcasts: Vec::new(),
            explored: Vec::new(),
        }
    }

    pub fn run(&mut self, view: View, meter: &mut Meter) -> Result<GroupNet, Stop> {
        self.start(view, meter)?;
        loop {
            if let Some(candidate) = self.candidates.pop() {
                self.consider(candidate, meter)?;
            } else if let Some((_, Reverse(row))) = self.unexplored.pop() {
                self.explore(row, meter)?;
            } else {
                return Ok(std::mem::take(&mut self.net));
            }
        }
    }

    /// The origin to share if the groups are finitely many, but too many.
    pub fn most_entangled(&self) -> Option<OriginId> {
        let largest = self.net.groups.values().max_by_key(|group| group.threads.len())?;
        self.semantics.sharing.best_to_share(&Vec::from_iter(largest.threads.iter().map(|it| (it.clone(), None))))
    }

    /// What all ways to start a first group have in common is there from the outset, and the rest takes a step.
    fn start(&mut self, view: View, meter: &mut Meter) -> Result<(), Stop> {
        let _phases = [self.add_row(Vec::new()), self.add_row(Vec::new())];
        self.mark(BEFORE);
        let threads = self.semantics.model.first_threads(view).map(|spawn| (self.semantics.spawned(spawn, &[]), None));
        for group in self.semantics.sharing.split(threads.collect()) {
            let first = Unsettled { new: group.into_iter().map(|it| it.0).collect(), ..Unsettled::default() };
            let mut outcomes = self.outcomes(self.semantics.endings(first, meter)?, 0, meter)?;
            for row in outcomes.first().map(|outcome| outcome.outputs.clone()).unwrap_or_default() {
                let positions = outcomes.iter().map(|outcome| outcome.outputs.iter().position(|&it| it == row));
                if let Some(positions) = positions.collect::<Option<Vec<_>>>() {
                    outcomes.iter_mut().zip(positions).for_each(|(outcome, at)| _ = outcome.outputs.swap_remove(at));
                    self.mark(row);
                }
            }
            if outcomes.len() > 1 {
                let start = self.add_row(Vec::new());
                self.mark(start);
                self.net.starts.push(start);
                self.add_step(Step { inputs: Rows::from_elem(start, 1), ..Step::default() }, outcomes);
            }
        }
        Ok(())
    }

    fn mark(&mut self, row: RowId) {
        self.net.counts.initial[row] += 1;
        self.reach(row);
        let stays = |point| self.semantics.model.points[point].role == Role::Replication;
        self.is_abundant[row] =
            matches!(self.net.groups[row].threads[..], [Thread { point: Some(it), .. }] if stays(it));
    }

    fn explore(&mut self, row: RowId, meter: &mut Meter) -> Result<(), OutOfBudget> {
        let group = &mut self.net.groups[row];
        let mut offers = Vec::new();
        for (position, thread) in group.threads.iter().enumerate() {
            let own = self.semantics.offers(thread, FRESH, &|name| group.knows(name));
            offers.extend(own.into_iter().map(|offer| Offer { thread: position, ..offer }));
        }
        meter.spend(8 + 4 * offers.len() + self.broadcasts.len())?;
        group.offers = offers;
        for (mut step, known) in self.index.add(self.semantics, &self.net, row, meter)? {
            step.inputs.extend(known.into_iter().map(|name| self.row(vec![Thread::knowing(name)])));
            self.candidates.push(Candidate::Step(step));
        }
        self.explored.push(row);
        (0..self.broadcasts.len()).for_each(|broadcast| self.add_moves(row, self.broadcasts[broadcast]));
        Ok(())
    }

    fn consider(&mut self, candidate: Candidate, meter: &mut Meter) -> Result<(), Stop> {
        let needed: Rows = match &candidate {
            Candidate::Step(step) => step.inputs.clone(),
            Candidate::Outcome(step, outcome) if outcome.phase.is_some() => {
                self.net.steps[*step].taken(outcome).collect()
            }
            Candidate::Outcome(..) | Candidate::Move(..) => Rows::new(),
        };
        meter.spend(2 + needed.len())?;
        if let Some(&row) = needed.iter().find(|&&row| !self.net.groups[row].is_reached) {
            self.awaiting_row.entry(row).or_default().push(candidate);
        } else if let Some(invariant) = self.blocker(&needed, meter)? {
            self.blocked_by.entry(invariant).or_default().push(candidate);
        } else {
            match candidate {
                Candidate::Step(step) => self.take(step, meter)?,
                Candidate::Outcome(step, outcome) => self.enable(step, outcome),
                Candidate::Move(row, thread, to) => self.take_move(row, thread, to, meter)?,
            }
        }
        Ok(())
    }

    fn blocker(&mut self, needed: &[RowId], meter: &mut Meter) -> Result<Option<CertificateId>, OutOfBudget> {
        let mut demand = Demand::new();
        let is_scarce = |row: &&RowId| !self.is_abundant[**row] || self.net.counts.initial[**row] > 0;
        needed.iter().filter(is_scarce).for_each(|&row| demand_another(&mut demand, row));
        demand.sort_unstable();
        if matches!(demand[..], [] | [(_, 1)]) || self.possible.contains(&demand) {
            return Ok(None);
        }
        let solved = self.counter.solved();
        let blocker = self.counter.exclude(&self.net.counts, &demand);
        self.possible.extend(blocker.is_none().then_some(demand));
        meter.spend(STEPS_TO_SOLVE * (self.counter.solved() - solved)).map(|()| blocker)
    }

    fn take(&mut self, mut step: Step, meter: &mut Meter) -> Result<(), Stop> {
        if step.inputs.len() > WIDEST_STEP {
            return Err(Stop::OutOfBudget);
        }
        let after = self.semantics.fire(&self.net, &step);
        self.net.learnt.extend(after.learnt.iter().filter_map(|name| name.origin()));
        step.moves_others = after.broadcast.is_some();
        match after.broadcast {
            Some([_, to]) if self.semantics.sharing.is_local(to) => {
                return Err(to.origin().map_or(Stop::OutOfBudget, Stop::Share));
            }
            Some(broadcast) if !self.broadcasts.contains(&broadcast) => {
                meter.spend(self.explored.len())?;
                self.broadcasts.push(broadcast);
                (0..self.explored.len()).for_each(|group| self.add_moves(self.explored[group], broadcast));
            }
            _ => {}
        }
        let threads = step.inputs.iter().map(|&row| self.net.groups[row].threads.len()).sum();
        let endings = self.semantics.endings(after, meter)?;
        let choices = self.semantics.choices(&self.net, &step, &endings, meter)?;
        let outcomes = self.outcomes(endings, threads, meter)?;
        for choice in choices {
            self.add_step(step.clone(), choice.into_iter().map(|position| outcomes[position].clone()).collect());
        }
        self.add_step(step, outcomes);
        Ok(())
    }

    /// A broadcast moves any number of threads at once. It is counted as a step for each, at any time afterwards.
    fn add_moves(&mut self, row: RowId, [from, to]: [Name; 2]) {
        let threads = self.net.groups[row].threads.iter().enumerate();
        for (position, _) in threads.filter(|(_, thread)| from != to && self.semantics.place(thread) == Some(from)) {
            self.candidates.push(Candidate::Move(row, position, to));
        }
    }

    fn take_move(&mut self, row: RowId, thread: usize, to: Name, meter: &mut Meter) -> Result<(), Stop> {
        let step = Step { inputs: Rows::from_elem(row, 1), ..Step::default() };
        let mut after = self.semantics.fire(&self.net, &step);
        after.settled[thread].0.slots[0] = to;
        let outcomes =
            self.outcomes(self.semantics.endings(after, meter)?, self.net.groups[row].threads.len(), meter)?;
        self.add_step(step, outcomes);
        Ok(())
    }

    fn add_step(&mut self, step: Step, mut outcomes: Vec<Outcome>) {
        let mut held = step.inputs.iter().flat_map(|&row| &self.net.groups[row].threads).flat_map(|it| &it.slots);
        if held.any(|name| name.age() > Age::Older) {
            outcomes.retain(|outcome| outcome.phase.is_none_or(|[taken, _]| taken != BEFORE));
        }
        self.candidates.extend(outcomes.into_iter().map(|outcome| Candidate::Outcome(self.net.steps.len(), outcome)));
        self.net.steps.push(step);
    }

    /// `before` is how many threads the inputs have.
    fn outcomes(&mut self, endings: Vec<Ending>, before: usize, meter: &mut Meter) -> Result<Vec<Outcome>, Stop> {
        endings.into_iter().map(|ending| self.outcome(ending, before, meter)).collect()
    }

    fn outcome(&mut self, ending: Ending, before: usize, meter: &mut Meter) -> Result<Outcome, Stop> {
        let Ending { threads, phase, hidden } = ending;
        self.net.hidden.extend(hidden);
        let mut outcome = Outcome { phase, outputs: Rows::new(), fates: vec![None; before] };
        for group in self.semantics.sharing.split(threads) {
            if is_overgrown(&group) {
                meter.spend(group.len() * group.len())?;
                return Err(self.semantics.sharing.best_to_share(&group).map_or(Stop::OutOfBudget, Stop::Share));
            }
            meter.spend(4 + 2 * group.len())?;
            let (threads, traces): (Vec<_>, Vec<_>) = canonical(group, meter)?.into_iter().unzip();
            let row = self.row(threads);
            for (position, trace) in (0..).zip(traces) {
                trace.into_iter().for_each(|trace| outcome.fates[usize::from(trace)] = Some((row, position)));
            }
            outcome.outputs.push(row);
        }
        Ok(outcome)
    }

    fn enable(&mut self, step: usize, outcome: Outcome) {
        let inputs = &self.net.steps[step].inputs;
        let is_free = outcome.phase.is_none() && inputs.iter().all(|&row| self.is_abundant[row]);
        let losses = self.net.steps[step].taken(&outcome).map(|row| (row, -1));
        let column = self.net.counts.add_column(losses.chain(outcome.given().map(|row| (row, 1))));
        for broken in self.counter.drop_broken(&self.net.counts, column) {
            self.candidates.extend(self.blocked_by.remove(&broken).into_iter().flatten());
        }
        for row in outcome.given() {
            self.is_abundant[row] |= is_free;
            self.reach(row);
        }
        self.net.steps[step].outcomes.push(outcome);
    }

    fn reach(&mut self, row: RowId) {
        if !std::mem::replace(&mut self.net.groups[row].is_reached, true) {
            self.unexplored.push((self.net.groups[row].threads.len(), Reverse(row)));
            self.candidates.extend(self.awaiting_row.remove(&row).into_iter().flatten());
        }
    }

    fn row(&mut self, threads: Vec<Thread>) -> RowId {
        self.rows.get(&threads).copied().unwrap_or_else(|| {
            let row = self.add_row(threads.clone());
            *self.rows.entry(threads).or_insert(row)
        })
    }

    fn add_row(&mut self, threads: Vec<Thread>) -> RowId {
        self.net.groups.push(Group { threads, ..Group::default() });
        self.is_abundant.push(false);
        self.net.counts.add_row()
    }
}

fn is_overgrown(group: &[Traced]) -> bool {
    let held: usize = group.iter().map(|(thread, _)| thread.copies().count()).sum();
    group.len() > LARGEST_GROUP || held > usize::from(COPIES) || most_alike(group) > MOST_ALIKE
}
