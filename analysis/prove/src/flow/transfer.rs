//! The transfer function: the values that an enabled candidate passes, the threads that it starts, and its column in
//! the net.

use mobilens_model::{Operand, OriginKind, OutOfBudget};
use smallvec::SmallVec;

use super::candidates::Candidate;
use super::guards::is_read_before_binding;
use super::solver::{Permits, Solver};
use crate::counting::matrix::{ColumnId, RowId};
use crate::domain::names::{Frame, KEPT_APART, KNOWN, Value};
use crate::solution::{CONTEXT_ROW, Counted, Event, Firing, MeetingId, OfferId, ThreadId};

type Changes = SmallVec<[(RowId, i32); 8]>;

impl Solver<'_, '_> {
    pub fn enable(&mut self, candidate: Candidate) -> Result<ColumnId, OutOfBudget> {
        if let Some(&column) = self.candidates.enabled.get(&candidate) {
            return Ok(column);
        }
        let (event, changes) = match candidate {
            Candidate::Firing { meeting, component, offer } => self.fire(meeting, component, offer),
            Candidate::Move { meeting, thread } => self.relocate(meeting, thread),
        };
        self.meter.spend(4 + changes.len())?;
        let column = self.solution.net.add_column(changes.into_iter().filter(|change| change.0 != CONTEXT_ROW));
        if let Event::Firing(firing) = &event {
            self.solution.meetings[firing.meeting].sides[firing.component].firings.push(column);
            self.solution.firings_of[self.solution.offers[firing.offer].action].push(column);
        }
        self.solution.events.push(event);
        self.candidates.enabled.insert(candidate, column);
        for broken in self.counter.drop_broken(&self.solution.net, column) {
            self.candidates.unblock(broken);
        }
        Ok(column)
    }

    fn fire(&mut self, meeting: MeetingId, component: usize, offer: OfferId) -> (Event, Changes) {
        let action = &self.model.actions[self.solution.offers[offer].action];
        let met = &self.solution.meetings[meeting];
        let mut frame = self.solution.offers[offer].frame.clone();
        let is_overheard = action.learns.is_empty() && self.is_overheard(meeting, component);
        let bound = self.model.rules[met.rule].components[component].binds.iter();
        frame.extend(bound.map(|&var| if is_overheard { Value::Set(KNOWN) } else { met.vars[var as usize] }));
        self.classify_copies(offer, &mut frame);

        for &learnt in &action.learns {
            self.solution.values.sets.include(self.solution.values.read(learnt, &frame), KNOWN);
        }
        let mut changes = Changes::new();
        if !action.stays {
            changes.push((self.solution.row_of(offer), -1));
        }
        changes.extend(self.balance(meeting, component).into_iter().flatten());
        changes.extend(self.solution.token_of(offer).map(|token| (token, -1)));
        if component == 0 {
            changes.extend(self.permits(meeting).values().map(|&(row, most)| (row, i32::from(most))));
        }
        let mut spawned = SmallVec::new();
        for spawn in &action.spawns {
            let slots = spawn.args.iter().map(|&arg| self.solution.values.read(arg, &frame)).collect();
            let thread = self.thread(spawn.point, slots);
            spawned.push(thread);
            changes.push((self.solution.threads[thread].row, 1));
        }
        (Event::Firing(Firing { meeting, component, offer, frame, spawned }), changes)
    }

    /// Whether the context could play this component instead, and learn all that it binds. Then [`KNOWN`] covers those
    /// values, and saves telling the threads that get them apart.
    fn is_overheard(&self, meeting: MeetingId, component: usize) -> bool {
        let model = self.model;
        let signature = &self.solution.signatures[self.solution.meetings[meeting].sides[component].signature];
        let [Value::Name(subject)] = signature.params[..] else { return false };
        let is_public = model.origins[subject.origin].kind == OriginKind::Public;
        let learns_all = |&offer: &OfferId| {
            let id = self.solution.offers[offer].action;
            let mut bound = (model.first_bound_slot(id) as u32..).take(model.kinds[signature.kind].binds as usize);
            !model.point_of(id).located && bound.all(|slot| model.actions[id].learns.contains(&Operand::Slot(slot)))
        };
        // Looking only at the first offers keeps this cheap on a crowded channel, and only costs some more threads.
        is_public
            && signature
                .offers
                .iter()
                .take(KEPT_APART)
                .any(|offer| !model.is_own(self.solution.offers[*offer].action) && learns_all(offer))
    }

    /// Tells the copies that a firing starts apart by the values that it holds and binds.
    fn classify_copies(&mut self, offer: OfferId, frame: &mut Frame) {
        let offer = &self.solution.offers[offer];
        let action = &self.model.actions[offer.action];
        let first_fresh = self.solution.threads[offer.thread].slots.len();
        let markers = first_fresh..first_fresh + action.fresh.len();
        for slot in
            markers.clone().filter(|&slot| self.precision.classifies_copies && !is_read_before_binding(action, slot))
        {
            if let Value::Name(bare) = frame[slot] {
                let with = frame[..markers.start].iter().chain(&frame[markers.end..]).copied();
                frame[slot] = Value::Name(self.solution.copies.start(self.model, bare, with));
            }
        }
    }

    /// The sides of a meeting pass a token round a ring of rows. No row may go negative, so all fire equally often.
    fn balance(&mut self, meeting: MeetingId, component: usize) -> Option<[(RowId, i32); 2]> {
        let sides = self.solution.meetings[meeting].sides.len();
        if sides == 1 {
            return None;
        }
        let first = self.solution.meetings[meeting].balance.unwrap_or_else(|| {
            let rows: SmallVec<[RowId; 3]> = (0..sides).map(|_| self.add_row(Counted::Balance)).collect();
            rows[0]
        });
        self.solution.meetings[meeting].balance = Some(first);
        let row = |side: usize| RowId(first.0 + (side % sides) as u32);
        Some([(row(component), -1), (row(component + 1), 1)])
    }

    /// A broadcast moves any number of threads at once. It is counted as that many firings of this column.
    fn relocate(&mut self, meeting: MeetingId, thread: ThreadId) -> (Event, Changes) {
        let (met, old) = (&self.solution.meetings[meeting], &self.solution.threads[thread]);
        let (point, old_row, mut slots) = (old.point, old.row, old.slots.clone());
        if let Some(broadcast) = self.model.rules[met.rule].broadcast {
            slots[0] = met.vars[broadcast.to as usize];
        }
        let moved = self.thread(point, slots);
        let mut changes = Changes::from_slice(&[(old_row, -1), (self.solution.threads[moved].row, 1)]);
        changes.extend(self.permits(meeting).get(&point).map(|&(row, _)| (row, -1)));
        (Event::Move { meeting, thread, moved }, changes)
    }

    /// For the points of which the dissolved place holds at most so many threads, a row that each broadcast fills by
    /// that many and each move draws on.
    fn permits(&mut self, meeting: MeetingId) -> &Permits {
        static NONE: Permits = Permits::new();
        let met = &self.solution.meetings[meeting];
        let dissolved = self.model.rules[met.rule].broadcast.map(|broadcast| met.vars[broadcast.from as usize]);
        let Some(Value::Name(place)) = dissolved else { return &NONE };
        if !self.permits.contains_key(&meeting) {
            let capacities = self.precision.lemmas.capacities(place.origin);
            let permits = capacities.map(|(point, most)| (point, (self.add_row(Counted::Tokens), most))).collect();
            self.permits.insert(meeting, permits);
        }
        &self.permits[&meeting]
    }
}
