//! Checks, without the worklist and its indexes, that a solution is a post-fixpoint. Debug builds and tests run it.

use mobilens_model::{Rule, RuleId, any_combination};
use rustc_hash::{FxHashMap, FxHashSet};

use super::admit::Candidate;
use super::solver::Solver;
use super::{MeetingId, OfferId, SignatureId, Value};
use crate::counting::Certificate;

/// The naive join is cubic, so it is left out above this many signatures.
const MOST_SIGNATURES_JOINED: usize = 150;

impl Solver<'_, '_> {
    pub fn assert_fixpoint(&mut self) {
        assert!(self.found.values.is_closed(), "a pool lacks a member of one that feeds it");
        self.assert_all_offered();
        self.assert_all_listed();
        if self.found.signatures.len() <= MOST_SIGNATURES_JOINED {
            self.model.rules.iter().for_each(|(id, rule)| self.assert_all_met(id, rule));
        }
        self.assert_all_admitted_or_refused();
    }

    fn assert_all_offered(&mut self) {
        let unlimited = self.meter.separate(u64::MAX);
        let budgeted = std::mem::replace(self.meter, unlimited);
        let offered: FxHashSet<_> =
            self.found.offers.values().map(|offer| (offer.thread, offer.action, offer.frame.clone())).collect();
        for thread in self.found.threads.ids() {
            for &action in &self.model.points[self.found.threads[thread].point].actions {
                for frame in self.frames_for(thread, action).into_iter().flatten() {
                    assert!(offered.contains(&(thread, action, frame)), "{thread:?} does not offer {action:?}");
                }
            }
        }
        *self.meter = budgeted;
    }

    fn assert_all_listed(&self) {
        let values = &self.found.values;
        let mut shown: FxHashMap<(OfferId, usize), FxHashSet<Value>> = FxHashMap::default();
        for signature in self.found.signatures.values() {
            for (param, &value) in signature.params.iter().enumerate() {
                signature.offers.iter().for_each(|&offer| _ = shown.entry((offer, param)).or_default().insert(value));
            }
        }
        for (id, offer) in self.found.offers.iter() {
            let action = &self.model.actions[offer.action];
            let needed = |param: usize| {
                let names = values.members(self.found.read(id, action.params[param]));
                names.filter(move |&name| {
                    !self.matcher.compares(action.kind, param) || self.can_match(offer.action, param, name)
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
                    shown.contains(&self.found.read(id, operand)) || needed(param).all(is_shown),
                    "{id:?} hides a value"
                );
            }
        }
    }

    fn assert_all_met(&self, id: RuleId, rule: &Rule) {
        let of_rule = self.found.meetings.values().filter(|meeting| meeting.rule == id);
        let met: FxHashSet<Vec<SignatureId>> =
            of_rule.map(|meeting| meeting.sides.iter().map(|side| side.signature).collect()).collect();
        let signatures = &self.found.signatures;
        let of_kind = |kind| signatures.ids().filter(|&signature| signatures[signature].kind == kind).collect();
        let lists: Vec<Vec<SignatureId>> = rule.components.iter().map(|part| of_kind(part.kind)).collect();
        any_combination(&lists, |chosen| {
            let mut vars = vec![None; rule.var_count()];
            let mut pairs = rule
                .components
                .iter()
                .zip(chosen)
                .flat_map(|(part, &id)| part.params.iter().zip(&signatures[id].params));
            let fits = pairs.all(|(&var, &value)| *vars[var as usize].get_or_insert(value) == value);
            assert!(!fits || met.contains(chosen), "{chosen:?} never meet");
            false
        });
    }

    fn assert_all_admitted_or_refused(&self) {
        let mut checked = FxHashSet::default();
        let mut refusals: FxHashMap<Candidate, Vec<&Certificate>> = FxHashMap::default();
        for &(id, candidate) in &self.admissions.refusals {
            if let Some(invariant) = self.counter.certificate(id) {
                assert!(!checked.insert(id) || invariant.holds(&self.found.net, &|_| false), "{id:?} is broken");
                refusals.entry(candidate).or_default().push(invariant);
            }
        }
        let mut grounds: FxHashMap<MeetingId, Vec<&Certificate>> = FxHashMap::default();
        refusals.into_iter().for_each(|(candidate, all)| grounds.entry(candidate.meeting()).or_default().extend(all));

        for candidate in self.all_candidates().filter(|candidate| !self.admissions.admitted.contains_key(candidate)) {
            let grounds = grounds.get(&candidate.meeting()).map_or(&[][..], Vec::as_slice);
            let unrefused = any_combination(&self.found.partners_for(&candidate, &None), |offers| {
                let demand = self.found.demand_for(self.model, candidate, offers);
                !grounds.iter().any(|invariant| invariant.excludes(&demand))
                    && !self.lens.bans.forbid_group(self.model, &self.found, candidate, offers)
            });
            assert!(!unrefused, "{candidate:?} is neither admitted nor refused");
        }
    }

    fn all_candidates(&self) -> impl Iterator<Item = Candidate> {
        let found = &self.found;
        found.meetings.iter().flat_map(move |(meeting, met)| {
            let firings = met.sides.iter().enumerate().flat_map(move |(part, side)| {
                let offers = found.signatures[side.signature].offers.iter();
                offers.map(move |&offer| Candidate::Firing { meeting, part, offer })
            });
            let dissolved = self.model.rules[met.rule].broadcast.map(|broadcast| met.vars[broadcast.from as usize]);
            let moves = dissolved.into_iter().flat_map(|place| found.values.members(place)).flat_map(move |place| {
                let located = found.threads.iter().filter(|(_, thread)| self.model.points[thread.point].located);
                let inside = located.filter(move |(_, thread)| found.values.may_be(thread.slots[0], place));
                inside.map(move |(thread, _)| Candidate::Move { meeting, thread })
            });
            firings.chain(moves)
        })
    }
}
