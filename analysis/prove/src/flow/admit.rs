//! The product with counting: an offer fires only if its thread can coexist with those of some partners.
//!
//! A candidate that counting refuses waits on the invariants that refused it. When a later firing breaks one of them,
//! the candidate is considered again. So the invariants only have to hold for what really fires.

use std::collections::VecDeque;

use mobilens_model::{Id, Meter, OutOfBudget, any_combination};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::solver::Solver;
use super::{MeetingId, Name, OfferId, ThreadId};
use crate::counting::{CertificateId, Demand, Net, demand_another};
use crate::domain::{ColumnId, RowId};

/// About what a local question to the state equation costs, in the steps of flow.
const STEPS_TO_SOLVE: usize = 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Candidate {
    Firing {
        meeting: MeetingId,
        part: usize,
        offer: OfferId,
    },
    /// The thread may be in the place that the meeting dissolves.
    Move {
        meeting: MeetingId,
        thread: ThreadId,
    },
}

impl Candidate {
    pub fn meeting(self) -> MeetingId {
        let (Candidate::Firing { meeting, .. } | Candidate::Move { meeting, .. }) = self;
        meeting
    }

    /// Candidates for one part of one meeting wait together, as they are no partners for each other.
    fn queue(self) -> (MeetingId, Option<usize>) {
        match self {
            Candidate::Firing { meeting, part, .. } => (meeting, Some(part)),
            Candidate::Move { meeting, .. } => (meeting, None),
        }
    }
}

#[derive(Default)]
pub(super) struct Admissions {
    new: VecDeque<Candidate>,
    /// They come last, since more of their invariants may yet break.
    reprieved: VecDeque<Candidate>,
    pub admitted: FxHashMap<Candidate, ColumnId>,
    waiting: FxHashMap<(MeetingId, Option<usize>), Vec<Candidate>>,
    refused_by: FxHashMap<CertificateId, Vec<Candidate>>,
    pub refusals: FxHashSet<(CertificateId, Candidate)>,
    residents: FxHashMap<Name, Vec<ThreadId>>,
    seen_residents: FxHashSet<(Name, ThreadId)>,
    broadcasts: FxHashMap<Name, Vec<MeetingId>>,
    /// One state of the net, played forward. What it holds can coexist, with no need to ask.
    witness: Vec<i64>,
}

impl Admissions {
    pub fn add_offer(&mut self, meeting: MeetingId, part: usize, offer: OfferId) {
        self.new.push_back(Candidate::Firing { meeting, part, offer });
    }

    /// Each resident meets each broadcast of its place, so this and the next are charged before they queue anything.
    pub fn add_resident(&mut self, place: Name, thread: ThreadId, meter: &mut Meter) -> Result<(), OutOfBudget> {
        if self.seen_residents.insert((place, thread)) {
            self.residents.entry(place).or_default().push(thread);
            let meetings = self.broadcasts.get(&place).map_or(&[][..], Vec::as_slice);
            meter.spend(meetings.len())?;
            self.new.extend(meetings.iter().map(|&meeting| Candidate::Move { meeting, thread }));
        }
        Ok(())
    }

    pub fn add_broadcast(&mut self, place: Name, meeting: MeetingId, meter: &mut Meter) -> Result<(), OutOfBudget> {
        self.broadcasts.entry(place).or_default().push(meeting);
        let threads = self.residents.get(&place).map_or(&[][..], Vec::as_slice);
        meter.spend(threads.len())?;
        self.new.extend(threads.iter().map(|&thread| Candidate::Move { meeting, thread }));
        Ok(())
    }

    pub fn start_witness(&mut self, net: &Net) {
        self.witness = net.initial.values().map(|&count| count.into()).collect();
    }

    pub fn reprieve(&mut self, broken: CertificateId) {
        self.reprieved.extend(self.refused_by.remove(&broken).unwrap_or_default());
    }

    fn is_witnessed(&self, demand: &[(RowId, u32)]) -> bool {
        demand.iter().all(|&(row, least)| self.witness.get(row.index()).is_some_and(|&count| count >= least.into()))
    }

    fn play(&mut self, net: &Net, column: ColumnId) {
        self.witness.resize(net.initial.len(), 0);
        net.effect(column).iter().for_each(|&(row, change)| self.witness[row.index()] += i64::from(change));
    }
}

impl Solver<'_, '_> {
    /// Returns false if no candidate is left.
    pub fn consider_next(&mut self) -> Result<bool, OutOfBudget> {
        if let Some(candidate) = self.admissions.new.pop_front() {
            self.welcome(candidate)?;
        } else if let Some(candidate) = self.admissions.reprieved.pop_front() {
            self.consider(candidate, None)?;
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    /// A new offer may also be the partner that others were waiting for.
    fn welcome(&mut self, newcomer: Candidate) -> Result<(), OutOfBudget> {
        if !self.consider(newcomer, None)? {
            self.admissions.waiting.entry(newcomer.queue()).or_default().push(newcomer);
        }
        let Candidate::Firing { meeting, part, offer } = newcomer else { return Ok(()) };
        let other_parts = (0..self.found.meetings[meeting].sides.len()).filter(|&other| other != part);
        for queue in other_parts.map(Some).chain([None]).map(|other| (meeting, other)) {
            let Some(waiting) = self.admissions.waiting.remove(&queue) else { continue };
            let mut still_waiting = Vec::new();
            for candidate in waiting {
                if !self.consider(candidate, Some((part, offer)))? {
                    still_waiting.push(candidate);
                }
            }
            self.admissions.waiting.insert(queue, still_waiting);
        }
        Ok(())
    }

    /// Looks for partners, among them `partner` if given, and admits all of the first group that can coexist.
    fn consider(&mut self, candidate: Candidate, partner: Option<(usize, OfferId)>) -> Result<bool, OutOfBudget> {
        if self.admissions.admitted.contains_key(&candidate) {
            return Ok(true);
        }
        let Self { model, lens, found, admissions, counter, meter, kept_for_flow, .. } = self;
        let (mut group, mut witnessed, mut spent): (SmallVec<[OfferId; 3]>, _, _) = (SmallVec::new(), false, Ok(()));
        let possible = any_combination(&found.partners_for(&candidate, &partner), |offers| {
            spent = meter.spend(offers.len());
            if lens.bans.forbid_group(model, found, candidate, offers) {
                return spent.is_err();
            }
            let demand = found.demand_for(model, candidate, offers);
            witnessed = admissions.is_witnessed(&demand);
            if meter.left() < *kept_for_flow {
                counter.stop_solving();
            }
            let solved = counter.solved();
            let refusal = if witnessed { None } else { counter.exclude(&found.net, &demand) };
            spent = spent.and(meter.spend(STEPS_TO_SOLVE * (counter.solved() - solved)));
            match refusal {
                Some(invariant) if admissions.refusals.insert((invariant, candidate)) => {
                    admissions.refused_by.entry(invariant).or_default().push(candidate);
                }
                Some(_) => {}
                None => group = offers.into(),
            }
            refusal.is_none() || spent.is_err()
        });
        spent?;
        if possible {
            self.admit_group(candidate, &group, witnessed)?;
        }
        Ok(possible)
    }

    fn admit_group(&mut self, candidate: Candidate, group: &[OfferId], witnessed: bool) -> Result<(), OutOfBudget> {
        let Candidate::Firing { meeting, .. } = candidate else { return self.admit(candidate).map(drop) };
        for (part, &offer) in group.iter().enumerate() {
            let column = self.admit(Candidate::Firing { meeting, part, offer })?;
            if witnessed {
                self.admissions.play(&self.found.net, column);
            }
        }
        Ok(())
    }
}

impl super::Solution {
    /// For each part of the candidate's meeting, the offers that may play it.
    pub(super) fn partners_for<'a>(
        &'a self,
        candidate: &'a Candidate,
        partner: &'a Option<(usize, OfferId)>,
    ) -> SmallVec<[&'a [OfferId]; 3]> {
        let sides = self.meetings[candidate.meeting()].sides.iter();
        let mut lists: SmallVec<[_; 3]> = sides.map(|side| &self.signatures[side.signature].offers[..]).collect();
        if let Candidate::Firing { part, offer, .. } = candidate {
            lists[*part] = std::slice::from_ref(offer);
        }
        if let Some((part, offer)) = partner {
            lists[*part] = std::slice::from_ref(offer);
        }
        lists
    }

    pub(super) fn demand_for(&self, model: &mobilens_model::Model, candidate: Candidate, offers: &[OfferId]) -> Demand {
        let mut demand = self.demand(model, offers);
        if let Candidate::Move { thread, .. } = candidate {
            // A player that stays is moved like any other thread.
            let is_it = |&offer: &OfferId| {
                self.offers[offer].thread == thread && model.actions[self.offers[offer].action].stays
            };
            if !offers.iter().any(is_it) {
                demand_another(&mut demand, self.threads[thread].row);
            }
        }
        demand
    }
}
