//! Checks that a solution is a post-fixpoint, without the worklist and its indexes. Debug builds and tests run it.
//!
//! It shares with the solver the evaluation of guards and the operations of the domains, which have tests of their own.

use std::collections::BTreeMap;

use mobilens_model::{Id, Operand, PointId, RuleId, View, any_combination, sorted};
use rustc_hash::{FxHashMap, FxHashSet};

use super::candidates::Candidate;
use super::reference_join::ReferenceJoin;
use super::solver::Solver;
use crate::counting::certificate::Certificate;
use crate::counting::matrix::RowId;
use crate::domain::names::{Frame, KNOWN, Name, Tuple, Value};
use crate::solution::{CONTEXT_ROW, Event, Firing, Meeting, MeetingId, OfferId, SignatureId, ThreadId};

impl Solver<'_, '_> {
    pub fn assert_fixpoint(&mut self, view: View) {
        assert!(self.solution.values.sets.is_closed(), "a set lacks a member of one that it must include");
        self.assert_started(view);
        self.assert_all_opened();
        self.assert_all_offered();
        self.assert_all_listed();
        self.assert_all_met();
        self.assert_all_enabled_or_blocked();
        self.assert_all_produced();
    }

    fn assert_started(&self, view: View) {
        let solution = &self.solution;
        for spawn in self.model.first_threads(view) {
            let slots: Frame = spawn.args.iter().map(|&arg| solution.values.read(arg, &[])).collect();
            let is_it = |&thread: &ThreadId| {
                solution.net.initial[solution.threads[thread].row] > 0 && self.covers(thread, spawn.point, &slots)
            };
            assert!(solution.threads_at[spawn.point].iter().any(is_it), "no thread starts at {:?}", spawn.point);
        }
    }

    fn assert_all_opened(&self) {
        let (values, meter) = (&self.solution.values, &mut self.meter.separate(u64::MAX));
        for term in values.members(Value::Set(KNOWN)) {
            for arg in values.openable(self.model, term, meter).into_iter().flatten() {
                assert!(values.sets.includes(arg, KNOWN), "the context does not open {term:?}");
            }
        }
    }

    fn assert_all_offered(&mut self) {
        let unlimited = self.meter.separate(u64::MAX);
        let budgeted = std::mem::replace(self.meter, unlimited);
        let offered: FxHashSet<_> =
            self.solution.offers.values().map(|offer| (offer.thread, offer.action, offer.frame.clone())).collect();
        for thread in self.solution.threads.ids() {
            for &action in &self.model.points[self.solution.threads[thread].point].actions {
                for frame in self.frames_for(thread, action).into_iter().flatten() {
                    assert!(offered.contains(&(thread, action, frame)), "{thread:?} does not offer {action:?}");
                }
            }
        }
        *self.meter = budgeted;
    }

    fn assert_all_listed(&self) {
        let values = &self.solution.values;
        let mut shown: FxHashMap<(OfferId, usize), FxHashSet<Value>> = FxHashMap::default();
        for signature in self.solution.signatures.values() {
            for (param, &value) in signature.params.iter().enumerate() {
                signature.offers.iter().for_each(|&offer| _ = shown.entry((offer, param)).or_default().insert(value));
            }
        }
        for (id, offer) in self.solution.offers.iter() {
            let action = &self.model.actions[offer.action];
            let needed = |param: usize| {
                let names = values.members(self.solution.read(id, action.params[param]));
                names.filter(move |&name| {
                    !self.index.compares(action.kind, param) || self.can_match(offer.action, param, name)
                })
            };
            if (0..action.params.len()).any(|param| needed(param).next().is_none()) {
                continue;
            }
            for (param, &operand) in action.params.iter().enumerate() {
                let shown = &shown[&(id, param)];
                let is_shown =
                    |name| shown.contains(&Value::Name(name)) || shown.iter().any(|&it| values.may_be(it, name));
                assert!(
                    shown.contains(&self.solution.read(id, operand)) || needed(param).all(is_shown),
                    "{id:?} hides a value"
                );
            }
        }
    }

    fn assert_all_met(&self) {
        let solution = &self.solution;
        let sides = |meeting: &Meeting| meeting.sides.iter().map(|side| side.signature).collect();
        let met: FxHashMap<(RuleId, Vec<SignatureId>), &Tuple> =
            solution.meetings.values().map(|meeting| ((meeting.rule, sides(meeting)), &meeting.vars)).collect();
        let mut of_kind = self.model.kinds.map(|_| Vec::new());
        solution.signatures.iter().for_each(|(id, signature)| of_kind[signature.kind].push((id, &signature.params)));
        let mut join = ReferenceJoin::new(of_kind);
        for (id, rule) in self.model.rules.iter() {
            join.for_each_match(rule, &mut |chosen, vars| {
                let Some(&passed) = met.get(&(id, chosen.clone())) else { panic!("{chosen:?} never meet") };
                assert_eq!(*passed, vars, "{chosen:?} meet with other values");
            });
        }
    }

    fn assert_all_enabled_or_blocked(&self) {
        let mut checked = FxHashSet::default();
        let mut blocked: FxHashMap<Candidate, Vec<&Certificate>> = FxHashMap::default();
        for &(id, candidate) in &self.candidates.blocked {
            if let Some(invariant) = self.counter.certificate(id) {
                assert!(!checked.insert(id) || invariant.holds(&self.solution.net, &|_| false), "{id:?} is broken");
                blocked.entry(candidate).or_default().push(invariant);
            }
        }
        let mut invariants: FxHashMap<MeetingId, Vec<&Certificate>> = FxHashMap::default();
        blocked.into_iter().for_each(|(candidate, all)| invariants.entry(candidate.meeting()).or_default().extend(all));

        for candidate in
            self.all_candidates().into_iter().filter(|candidate| !self.candidates.enabled.contains_key(candidate))
        {
            let invariants = invariants.get(&candidate.meeting()).map_or(&[][..], Vec::as_slice);
            let unblocked = any_combination(&self.solution.partners_for(&candidate, &None), |offers| {
                let demand = self.solution.demand_for(self.model, candidate, offers);
                !invariants.iter().any(|invariant| invariant.excludes(&demand))
                    && !self.precision.lemmas.rule_out_group(self.model, &self.solution, candidate, offers)
            });
            assert!(!unblocked, "{candidate:?} is neither enabled nor blocked");
        }
    }

    fn all_candidates(&self) -> Vec<Candidate> {
        let solution = &self.solution;
        let mut residents: FxHashMap<Name, Vec<ThreadId>> = FxHashMap::default();
        for (id, thread) in solution.threads.iter().filter(|(_, thread)| self.model.points[thread.point].located) {
            solution.values.members(thread.slots[0]).for_each(|place| residents.entry(place).or_default().push(id));
        }
        let mut candidates = Vec::new();
        for (meeting, met) in solution.meetings.iter() {
            for (component, side) in met.sides.iter().enumerate() {
                let offers = solution.signatures[side.signature].offers.iter();
                candidates.extend(offers.map(|&offer| Candidate::Firing { meeting, component, offer }));
            }
            let dissolved = self.model.rules[met.rule].broadcast.map(|broadcast| met.vars[broadcast.from as usize]);
            let places = dissolved.into_iter().flat_map(|place| solution.values.members(place));
            let inside = places.filter_map(|place| residents.get(&place)).flatten();
            candidates.extend(inside.map(|&thread| Candidate::Move { meeting, thread }));
        }
        candidates
    }

    /// Works out again what each enabled candidate passes, teaches the context, starts and counts.
    fn assert_all_produced(&self) {
        let solution = &self.solution;
        for (&candidate, &column) in &self.candidates.enabled {
            let event = &solution.events[column];
            assert_eq!(Candidate::of(event), candidate, "{column:?} is the column of something else");
            let changes = match *event {
                Event::Firing(ref firing) => {
                    self.assert_bound(firing);
                    self.checked_firing(firing)
                }
                Event::Move { meeting, thread, moved } => self.checked_move(meeting, thread, moved),
            };
            let mut effect: BTreeMap<RowId, i32> = BTreeMap::new();
            changes.into_iter().for_each(|(row, change)| *effect.entry(row).or_default() += change);
            effect.retain(|&row, &mut change| row != CONTEXT_ROW && change != 0);
            let counted = sorted(solution.net.effect(column).iter().copied());
            assert!(effect.into_iter().eq(counted), "{candidate:?} is counted wrongly");
        }
    }

    /// The frame of a firing must be that of its offer, and then what the meeting passes.
    fn assert_bound(&self, firing: &Firing) {
        let (model, solution) = (self.model, &self.solution);
        let (offer, meeting) = (&solution.offers[firing.offer], &solution.meetings[firing.meeting]);
        let binds = &model.rules[meeting.rule].components[firing.component].binds;
        assert_eq!(firing.frame.len(), offer.frame.len() + binds.len());
        let (held, bound) = firing.frame.split_at(offer.frame.len());
        for (&now, &offered) in held.iter().zip(&offer.frame) {
            let is_classified = matches!(now, Value::Name(marker) if Value::Name(marker.with_class(None)) == offered);
            assert!(now == offered || is_classified, "{:?} fires with another frame", firing.offer);
        }
        // What the context knows covers a value that the context could receive in this offer's stead.
        let is_learnt = |position: usize| {
            solution.signatures[meeting.sides[firing.component].signature].offers.iter().any(|&rival| {
                let rival = &solution.offers[rival];
                model.actions[rival.action].learns.contains(&Operand::Slot((rival.frame.len() + position) as u32))
            })
        };
        for (position, (&value, &var)) in bound.iter().zip(binds).enumerate() {
            let is_overheard = || value == Value::Set(KNOWN) && model.is_own(offer.action) && is_learnt(position);
            assert!(value == meeting.vars[var as usize] || is_overheard(), "{:?} binds another value", firing.offer);
        }
    }

    /// Checks what a firing teaches and starts, and returns how it must change the counts.
    fn checked_firing(&self, firing: &Firing) -> Vec<(RowId, i32)> {
        let (solution, values) = (&self.solution, &self.solution.values);
        let action = &self.model.actions[solution.action_of(firing)];
        for &learnt in &action.learns {
            let is_known = values.sets.includes(values.read(learnt, &firing.frame), KNOWN);
            assert!(is_known, "the context does not learn from {:?}", firing.offer);
        }
        let mut changes = vec![(solution.row_of(firing.offer), -i32::from(!action.stays))];
        assert_eq!(firing.spawned.len(), action.spawns.len(), "{:?} leaves out a thread", firing.offer);
        for (spawn, &thread) in action.spawns.iter().zip(&firing.spawned) {
            let slots: Frame = spawn.args.iter().map(|&arg| values.read(arg, &firing.frame)).collect();
            assert!(self.covers(thread, spawn.point, &slots), "{thread:?} does not cover what a firing starts");
            changes.push((solution.threads[thread].row, 1));
        }
        changes.extend(solution.token_of(firing.offer).map(|token| (token, -1)));
        let meeting = &solution.meetings[firing.meeting];
        if let Some(first) = meeting.balance {
            let row = |side: usize| RowId::new(first.index() + side % meeting.sides.len());
            changes.extend([(row(firing.component), -1), (row(firing.component + 1), 1)]);
        }
        let permits = self.permits.get(&firing.meeting).filter(|_| firing.component == 0);
        changes.extend(permits.into_iter().flatten().map(|(_, &(row, most))| (row, i32::from(most))));
        changes
    }

    /// Checks what a move makes of a thread, and returns how it must change the counts.
    fn checked_move(&self, meeting: MeetingId, thread: ThreadId, moved: ThreadId) -> Vec<(RowId, i32)> {
        let (met, old) = (&self.solution.meetings[meeting], &self.solution.threads[thread]);
        let place = self.model.rules[met.rule].broadcast.map(|broadcast| met.vars[broadcast.to as usize]);
        let slots: Frame = place.into_iter().chain(old.slots[1..].iter().copied()).collect();
        assert!(self.covers(moved, old.point, &slots), "{moved:?} does not cover {thread:?} in its new place");
        let permit = self.permits.get(&meeting).and_then(|permits| permits.get(&old.point));
        let mut changes = vec![(old.row, -1), (self.solution.threads[moved].row, 1)];
        changes.extend(permit.map(|&(row, _)| (row, -1)));
        changes
    }

    /// Whether an abstract thread stands for all the threads at this point with these slots.
    fn covers(&self, thread: ThreadId, point: PointId, slots: &[Value]) -> bool {
        let thread = &self.solution.threads[thread];
        let covers = |(&held, &value): (&Value, &Value)| {
            held == value || matches!(held, Value::Set(set) if self.solution.values.sets.includes(value, set))
        };
        thread.point == point && thread.slots.len() == slots.len() && thread.slots.iter().zip(slots).all(covers)
    }
}
