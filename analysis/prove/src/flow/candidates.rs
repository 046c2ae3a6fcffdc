//! The firings and moves that flow has found, and whether counting has enabled or blocked each.

use std::collections::VecDeque;

use mobilens_model::{Id, Meter, Model, OutOfBudget};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::counting::counter::CertificateId;
use crate::counting::matrix::{ColumnId, RowId};
use crate::counting::net::{Demand, Net, demand_another};
use crate::domain::names::Name;
use crate::solution::{Event, Firing, MeetingId, OfferId, Solution, ThreadId};

/// Something that happens if counting allows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Candidate {
    Firing {
        meeting: MeetingId,
        component: usize,
        offer: OfferId,
    },
    /// The thread may be in the place that the meeting dissolves.
    Move {
        meeting: MeetingId,
        thread: ThreadId,
    },
}

impl Candidate {
    /// The candidate that became this event when it was enabled.
    pub fn of(event: &Event) -> Self {
        match *event {
            Event::Firing(Firing { meeting, component, offer, .. }) => Candidate::Firing { meeting, component, offer },
            Event::Move { meeting, thread, .. } => Candidate::Move { meeting, thread },
        }
    }

    pub fn meeting(self) -> MeetingId {
        let (Candidate::Firing { meeting, .. } | Candidate::Move { meeting, .. }) = self;
        meeting
    }

    /// Candidates for one component of one meeting wait together, as they are no partners for each other.
    pub fn queue(self) -> (MeetingId, Option<usize>) {
        match self {
            Candidate::Firing { meeting, component, .. } => (meeting, Some(component)),
            Candidate::Move { meeting, .. } => (meeting, None),
        }
    }
}

#[derive(Default)]
pub(super) struct Candidates {
    pub new: VecDeque<Candidate>,
    /// The candidates of which a blocking invariant has broken. They come last, since more may yet break.
    pub unblocked: VecDeque<Candidate>,
    pub enabled: FxHashMap<Candidate, ColumnId>,
    /// The candidates that a new partner may enable, by [`Candidate::queue`].
    pub waiting: FxHashMap<(MeetingId, Option<usize>), Vec<Candidate>>,
    pub blocked_by: FxHashMap<CertificateId, Vec<Candidate>>,
    pub blocked: FxHashSet<(CertificateId, Candidate)>,
    /// The threads that may be in each place.
    residents: FxHashMap<Name, Vec<ThreadId>>,
    seen_residents: FxHashSet<(Name, ThreadId)>,
    /// The meetings that dissolve each place.
    broadcasts: FxHashMap<Name, Vec<MeetingId>>,
    /// One state of the net, played forward. What it holds can coexist, with no need to ask.
    witness: Vec<i64>,
}

impl Candidates {
    pub fn add_offer(&mut self, meeting: MeetingId, component: usize, offer: OfferId) {
        self.new.push_back(Candidate::Firing { meeting, component, offer });
    }

    /// Each resident meets each broadcast of its place, so the pairs are paid for before they are queued.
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

    pub fn unblock(&mut self, broken: CertificateId) {
        self.unblocked.extend(self.blocked_by.remove(&broken).unwrap_or_default());
    }

    pub fn is_witnessed(&self, demand: &[(RowId, u32)]) -> bool {
        demand.iter().all(|&(row, least)| self.witness.get(row.index()).is_some_and(|&count| count >= least.into()))
    }

    pub fn play(&mut self, net: &Net, column: ColumnId) {
        self.witness.resize(net.initial.len(), 0);
        net.effect(column).iter().for_each(|&(row, change)| self.witness[row.index()] += i64::from(change));
    }
}

impl Solution {
    /// For each component of the candidate's meeting, the offers that may play it.
    pub(super) fn partners_for<'a>(
        &'a self,
        candidate: &'a Candidate,
        partner: &'a Option<(usize, OfferId)>,
    ) -> SmallVec<[&'a [OfferId]; 3]> {
        let sides = self.meetings[candidate.meeting()].sides.iter();
        let mut lists: SmallVec<[_; 3]> = sides.map(|side| &self.signatures[side.signature].offers[..]).collect();
        if let Candidate::Firing { component, offer, .. } = candidate {
            lists[*component] = std::slice::from_ref(offer);
        }
        if let Some((component, offer)) = partner {
            lists[*component] = std::slice::from_ref(offer);
        }
        lists
    }

    pub(super) fn demand_for(&self, model: &Model, candidate: Candidate, offers: &[OfferId]) -> Demand {
        let mut demand = self.demand(model, offers);
        if let Candidate::Move { thread, .. } = candidate {
            // A thread that takes part and stays is moved like any other thread.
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
