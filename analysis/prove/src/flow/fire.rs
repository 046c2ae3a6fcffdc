//! What an admitted candidate does: the values that it passes, the threads that it starts, its column in the net.

use smallvec::SmallVec;

use super::admit::Candidate;
use super::guards::is_read_before_binding;
use super::solver::Solver;
use super::{CONTEXT_ROW, Counted, Event, Firing, Frame, KNOWN, MeetingId, OfferId, SPLIT, ThreadId, Value};
use crate::domain::{ColumnId, RowId};
use std::collections::BTreeMap;

use mobilens_model::{Operand, OriginKind, OutOfBudget, PointId};

pub(super) type Permits = BTreeMap<PointId, (RowId, u16)>;
type Changes = SmallVec<[(RowId, i32); 8]>;

impl Solver<'_, '_> {
    pub fn admit(&mut self, candidate: Candidate) -> Result<ColumnId, OutOfBudget> {
        if let Some(&column) = self.admissions.admitted.get(&candidate) {
            return Ok(column);
        }
        let (event, changes) = match candidate {
            Candidate::Firing { meeting, part, offer } => self.fire(meeting, part, offer),
            Candidate::Move { meeting, thread } => self.relocate(meeting, thread),
        };
        self.meter.spend(4 + changes.len())?;
        let column = self.found.net.add_column(changes.into_iter().filter(|change| change.0 != CONTEXT_ROW));
        if let Event::Firing(firing) = &event {
            self.found.meetings[firing.meeting].sides[firing.part].firings.push(column);
            self.found.firings_of[self.found.offers[firing.offer].action].push(column);
        }
        self.found.events.push(event);
        self.admissions.admitted.insert(candidate, column);
        for broken in self.counter.notice(&self.found.net, column) {
            self.admissions.reprieve(broken);
        }
        Ok(column)
    }

    fn fire(&mut self, meeting: MeetingId, part: usize, offer: OfferId) -> (Event, Changes) {
        let action = &self.model.actions[self.found.offers[offer].action];
        let met = &self.found.meetings[meeting];
        let mut frame = self.found.offers[offer].frame.clone();
        let is_overheard = action.learns.is_empty() && self.is_overheard(meeting, part);
        let bound = self.model.rules[met.rule].components[part].binds.iter();
        frame.extend(bound.map(|&var| if is_overheard { Value::Pool(KNOWN) } else { met.vars[var as usize] }));
        self.classify_copies(offer, &mut frame);

        for &learnt in &action.learns {
            self.found.values.pour(self.found.values.read(learnt, &frame), KNOWN);
        }
        let mut changes = Changes::new();
        if !action.stays {
            changes.push((self.found.row_of(offer), -1));
        }
        changes.extend(self.balance(meeting, part).into_iter().flatten());
        changes.extend(self.found.token_of(offer).map(|token| (token, -1)));
        if part == 0 {
            changes.extend(self.permits(meeting).values().map(|&(row, most)| (row, i32::from(most))));
        }
        let mut spawned = SmallVec::new();
        for spawn in &action.spawns {
            let slots = spawn.args.iter().map(|&arg| self.found.values.read(arg, &frame)).collect();
            let thread = self.thread(spawn.point, slots);
            spawned.push(thread);
            changes.push((self.found.threads[thread].row, 1));
        }
        (Event::Firing(Firing { meeting, part, offer, frame, spawned }), changes)
    }

    /// Whether the context could play this part instead, and learn all that it binds. Then [`KNOWN`] covers those
    /// values, and saves telling the threads that get them apart.
    fn is_overheard(&self, meeting: MeetingId, part: usize) -> bool {
        let model = self.model;
        let signature = &self.found.signatures[self.found.meetings[meeting].sides[part].signature];
        let is_public = matches!(signature.params[..], [Value::Name(subject)] if model.origins[subject.origin].kind == OriginKind::Public);
        let learns_all = |&offer: &OfferId| {
            let id = self.found.offers[offer].action;
            let mut bound = (model.first_bound_slot(id) as u32..).take(model.kinds[signature.kind].binds as usize);
            !model.point_of(id).located && bound.all(|slot| model.actions[id].learns.contains(&Operand::Slot(slot)))
        };
        // Looking no further keeps this cheap on a crowded channel, and only costs some more threads.
        is_public
            && signature
                .offers
                .iter()
                .take(SPLIT)
                .any(|offer| !model.is_own(self.found.offers[*offer].action) && learns_all(offer))
    }

    /// Tells the copies that a firing starts apart by the values that it holds and binds.
    fn classify_copies(&mut self, offer: OfferId, frame: &mut Frame) {
        let offer = &self.found.offers[offer];
        let action = &self.model.actions[offer.action];
        let first_fresh = self.found.threads[offer.thread].slots.len();
        let markers = first_fresh..first_fresh + action.fresh.len();
        for slot in markers.clone().filter(|&slot| self.lens.by_start && !is_read_before_binding(action, slot)) {
            if let Value::Name(bare) = frame[slot] {
                let with = frame[..markers.start].iter().chain(&frame[markers.end..]).copied();
                frame[slot] = Value::Name(self.found.copies.start(self.model, bare, with));
            }
        }
    }

    /// The sides of a meeting pass a token round a ring of rows. No row may go negative, so all fire equally often.
    fn balance(&mut self, meeting: MeetingId, part: usize) -> Option<[(RowId, i32); 2]> {
        let sides = self.found.meetings[meeting].sides.len();
        if sides == 1 {
            return None;
        }
        let first = self.found.meetings[meeting].balance.unwrap_or_else(|| {
            let rows: SmallVec<[RowId; 3]> = (0..sides).map(|_| self.add_row(Counted::Balance)).collect();
            rows[0]
        });
        self.found.meetings[meeting].balance = Some(first);
        let row = |side: usize| RowId(first.0 + (side % sides) as u32);
        Some([(row(part), -1), (row(part + 1), 1)])
    }

    /// A broadcast moves any number of threads at once. It is counted as that many firings of this column.
    fn relocate(&mut self, meeting: MeetingId, thread: ThreadId) -> (Event, Changes) {
        let (met, old) = (&self.found.meetings[meeting], &self.found.threads[thread]);
        let (point, old_row, mut slots) = (old.point, old.row, old.slots.clone());
        if let Some(broadcast) = self.model.rules[met.rule].broadcast {
            slots[0] = met.vars[broadcast.to as usize];
        }
        let moved = self.thread(point, slots);
        let mut changes = Changes::from_slice(&[(old_row, -1), (self.found.threads[moved].row, 1)]);
        changes.extend(self.permits(meeting).get(&point).map(|&(row, _)| (row, -1)));
        (Event::Move { meeting, thread }, changes)
    }

    /// For the points of which the dissolved place holds at most so many threads, a row that each broadcast fills by
    /// that many and each move draws on.
    fn permits(&mut self, meeting: MeetingId) -> &Permits {
        static NONE: Permits = Permits::new();
        let met = &self.found.meetings[meeting];
        let dissolved = self.model.rules[met.rule].broadcast.map(|broadcast| met.vars[broadcast.from as usize]);
        let Some(Value::Name(place)) = dissolved else { return &NONE };
        if !self.permits.contains_key(&meeting) {
            let capacities = self.lens.bans.capacities(place.origin);
            let permits = capacities.map(|(point, most)| (point, (self.add_row(Counted::Tokens), most))).collect();
            self.permits.insert(meeting, permits);
        }
        &self.permits[&meeting]
    }
}
