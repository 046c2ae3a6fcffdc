//! From threads to offers, and from offers to the signatures that they show to the rules.

use mobilens_model::{ActionId, OutOfBudget, any_combination};
use smallvec::{SmallVec, smallvec};

use super::solver::{Solver, Watcher};
use crate::domain::names::{Name, Tuple, Value};
use crate::solution::{Offer, OfferId, ThreadId};

impl Solver<'_, '_> {
    /// Makes the offers of a new thread, and sees to it that they are made again when a set could change them.
    pub fn start_offering(&mut self, thread: ThreadId, id: ActionId) -> Result<(), OutOfBudget> {
        let action = &self.model.actions[id];
        let mut may_recur = !(self.model.constructors.is_empty() || action.is_unconditional());
        if may_recur {
            self.deep_readers.push((thread, id));
        } else {
            for slot in action.guards.iter().flat_map(|guard| [guard.left.slot(), guard.right.slot()]).flatten() {
                let held = self.solution.threads[thread].slots.get(slot as usize).copied();
                may_recur |= held.is_some_and(|value| self.watch(value, Watcher::Guards(thread, id)));
            }
        }
        self.make_offers(thread, id, may_recur)
    }

    pub fn make_offers(&mut self, thread: ThreadId, id: ActionId, may_recur: bool) -> Result<(), OutOfBudget> {
        let first_fresh = self.solution.threads[thread].slots.len();
        let markers = first_fresh..first_fresh + self.model.actions[id].fresh.len();
        for frame in self.frames_for(thread, id)? {
            if may_recur && !self.seen_offers.insert((thread, id, frame.clone())) {
                continue;
            }
            let follows = frame[markers.clone()].iter().any(|marker| marker.is_followed());
            let offer = self.solution.offers.push(Offer { thread, action: id, frame, follows });
            self.solution.offers_of[id].push(offer);
            self.list(offer, None)?;
        }
        Ok(())
    }

    /// Whether a rule can find a partner for a name in a parameter that it compares.
    pub fn can_match(&self, action: ActionId, param: usize, name: Name) -> bool {
        !(self.solution.values.is_term(name) || (param == 0 && self.model.is_sealed(action, name.origin)))
    }

    /// Lists the offer under each signature that it may have; with `gained`, under those that a new member of the
    /// set in that parameter adds.
    pub fn list(&mut self, offer: OfferId, gained: Option<(usize, Name)>) -> Result<(), OutOfBudget> {
        let id = self.solution.offers[offer].action;
        let action = &self.model.actions[id];
        let mut may_recur = gained.is_some();
        let mut choices: SmallVec<[Tuple; 3]> = SmallVec::new();
        for (param, &operand) in action.params.iter().enumerate() {
            let value = self.solution.read(offer, operand);
            if !self.index.compares(action.kind, param) {
                choices.push(smallvec![value]);
                continue;
            }
            may_recur |= self.watch(value, Watcher::Param(offer, param));
            let mut names: SmallVec<[Name; 1]> = match gained {
                Some((gained_in, name)) if gained_in == param => smallvec![value.member_for(name)],
                _ => self.solution.values.members(value).collect(),
            };
            names.retain(|name| self.can_match(id, param, *name));
            choices.push(names.into_iter().map(Value::Name).collect());
        }
        let ran_out = any_combination(&choices, |params| {
            let Ok(signature) = self.signature(action.kind, params.into()) else { return true };
            if may_recur && !self.seen_listings.insert((offer, signature)) {
                return false;
            }
            self.solution.signatures[signature].offers.push(offer);
            let meetings = &self.solution.signatures[signature].meetings;
            meetings.iter().for_each(|&(meeting, component)| self.candidates.add_offer(meeting, component, offer));
            self.meter.spend(meetings.len()).is_err()
        });
        if ran_out { Err(OutOfBudget) } else { Ok(()) }
    }
}
