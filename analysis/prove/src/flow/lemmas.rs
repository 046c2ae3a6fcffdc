//! What earlier passes have shown never to happen: the reduction between them and the next.
//!
//! Suppose that something happens with a name of some site. The pass that follows a copy of that site covers the case
//! in which it follows that very copy, so it saw the same happen with a followed name. If it did not, that is ruled out
//! for every copy. In the same way, how many threads that pass counts in one followed place bounds how many a broadcast
//! can move out of any (the reduced product that the thesis asks for in 9.4.4 and 10.2.3).

use std::collections::BTreeMap;

use mobilens_model::{ActionId, Model, OriginId, PointId, RuleId, sorted};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::candidates::Candidate;
use crate::counting::matrix::RowId;
use crate::domain::names::Value;
use crate::solution::{CONTEXT_ROW, OfferId, Solution};

/// Something that happens, in the model's ids, which mean the same in every pass.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Label {
    Offer(ActionId),
    Firing(ActionId, RuleId, usize),
    Move(PointId, RuleId),
}

/// What is kept of a value from one pass to the next.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Summary {
    /// `None` stands for any origin.
    origin: Option<OriginId>,
    may_be_followed: bool,
}

/// The values with which something happens: the frame, then the variables of the rule.
type Arguments = SmallVec<[Value; 8]>;

/// All that the system's actions do, each time with the origins of its first arguments. `None` stands for any origin.
pub(crate) type Occurrences = FxHashMap<Label, FxHashSet<SmallVec<[Option<OriginId>; 8]>>>;

#[derive(Default)]
pub(crate) struct Lemmas {
    /// What the exploration of sessions has found, once there has been one.
    pub occurrences: Option<Occurrences>,
    /// The origins of which the context learns no name.
    pub secrets: FxHashSet<OriginId>,
    /// For each site that was followed, all that happened with a followed name among its arguments.
    seen: FxHashMap<OriginId, FxHashMap<Label, Vec<Vec<Summary>>>>,
    /// How many threads of a point one place of some origin can hold.
    capacities: FxHashMap<OriginId, BTreeMap<PointId, u16>>,
}

impl Lemmas {
    /// Adds what a solution shows. `most` gives a bound on a sum of its counts.
    pub fn learn(&mut self, model: &Model, solution: &Solution, most: &mut dyn FnMut(&[RowId]) -> Option<u64>) {
        if let Some(site) = solution.followed {
            self.learn_labels(site, solution);
        }
        if model.rules.values().any(|rule| rule.broadcast.is_some()) {
            self.learn_capacities(model, solution, most);
        }
    }

    pub(super) fn capacities(&self, place: OriginId) -> impl Iterator<Item = (PointId, u16)> {
        self.capacities.get(&place).into_iter().flatten().map(|(&point, &most)| (point, most))
    }

    fn learn_capacities(&mut self, model: &Model, solution: &Solution, most: &mut dyn FnMut(&[RowId]) -> Option<u64>) {
        let values = &solution.values;
        let broadcasts =
            solution.meetings.values().filter_map(|met| Some(met.vars[model.rules[met.rule].broadcast?.from as usize]));
        let dissolved: FxHashSet<OriginId> = broadcasts.flat_map(|place| values.origins(place)).collect();
        let mut inside: BTreeMap<(OriginId, PointId), Vec<RowId>> = BTreeMap::new();
        for thread in
            solution.threads.values().filter(|thread| model.points[thread.point].located && thread.row != CONTEXT_ROW)
        {
            let places = values
                .members(thread.slots[0])
                .filter(|&place| values.is_unique(place) && dissolved.contains(&place.origin));
            for place in sorted(places.map(|place| place.origin)) {
                inside.entry((place, thread.point)).or_default().push(thread.row);
            }
        }
        for ((place, point), rows) in inside {
            if let Some(most) = most(&rows).and_then(|most| u16::try_from(most).ok()) {
                let known = self.capacities.entry(place).or_default().entry(point).or_insert(most);
                *known = most.min(*known);
            }
        }
    }

    fn learn_labels(&mut self, site: OriginId, solution: &Solution) {
        let offers = solution.offers.values().map(|offer| (Label::Offer(offer.action), offer.frame[..].into()));
        let events = solution.events.values().map(|event| solution.label(Candidate::of(event)));
        let mut is_followed: FxHashMap<Value, bool> = FxHashMap::default();
        let mut summary = |value: Value| {
            let any_followed = || solution.values.members(value).any(|name| name.is_followed());
            Summary {
                origin: origin_of(value),
                may_be_followed: *is_followed.entry(value).or_insert_with(any_followed),
            }
        };
        let mut seen: FxHashMap<Label, Vec<Vec<Summary>>> = FxHashMap::default();
        for (label, arguments) in offers.chain(events) {
            let arguments: Vec<Summary> = arguments.into_iter().map(&mut summary).collect();
            if arguments.iter().any(|summary| summary.may_be_followed) {
                seen.entry(label).or_default().push(arguments);
            }
        }
        seen.values_mut().for_each(|argument_lists| *argument_lists = sorted(std::mem::take(argument_lists)));
        self.seen.insert(site, seen);
    }

    /// Whether an earlier pass has shown that this never happens with these arguments.
    pub(super) fn rule_out(&self, model: &Model, label: Label, arguments: &[Value]) -> bool {
        self.never_occurs(model, label, arguments) || self.never_happens_to_a_copy(model, label, arguments)
    }

    fn never_occurs(&self, model: &Model, label: Label, arguments: &[Value]) -> bool {
        let (Some(occurrences), Label::Offer(action) | Label::Firing(action, ..)) = (&self.occurrences, label) else {
            return false;
        };
        let mut lists = occurrences.get(&label).into_iter().flatten();
        model.is_own(action) && !lists.any(|seen| seen.iter().zip(arguments).all(|(&seen, &now)| agrees(seen, now)))
    }

    fn never_happens_to_a_copy(&self, model: &Model, label: Label, arguments: &[Value]) -> bool {
        !self.seen.is_empty()
            && arguments.iter().enumerate().any(|(pivot, &value)| {
                let site = origin_of(value).and_then(|origin| model.origins[origin].site);
                let Some(seen) = site.and_then(|site| self.seen.get(&site)) else { return false };
                let agrees = |(summary, &value): (&Summary, &Value)| agrees(summary.origin, value);
                let mut argument_lists = seen.get(&label).into_iter().flatten();
                !argument_lists.any(|seen| seen[pivot].may_be_followed && seen.iter().zip(arguments).all(agrees))
            })
    }

    /// Whether an earlier pass has shown that a candidate never happens together with these offers.
    pub(super) fn rule_out_group(
        &self,
        model: &Model,
        solution: &Solution,
        candidate: Candidate,
        offers: &[OfferId],
    ) -> bool {
        let meeting = candidate.meeting();
        let firings =
            offers.iter().enumerate().map(|(component, &offer)| Candidate::Firing { meeting, component, offer });
        let moved = matches!(candidate, Candidate::Move { .. }).then_some(candidate);
        let mut labels = firings.chain(moved).map(|candidate| solution.label(candidate));
        (self.occurrences.is_some() || !self.seen.is_empty())
            && labels.any(|(label, arguments)| self.rule_out(model, label, &arguments))
    }
}

fn agrees(seen: Option<OriginId>, value: Value) -> bool {
    seen.zip(origin_of(value)).is_none_or(|(seen, now)| seen == now)
}

fn origin_of(value: Value) -> Option<OriginId> {
    match value {
        Value::Name(name) => Some(name.origin),
        Value::Made(origin, _) => Some(origin),
        Value::Set(_) => None,
    }
}

impl Solution {
    fn label(&self, candidate: Candidate) -> (Label, Arguments) {
        let met = &self.meetings[candidate.meeting()];
        let (label, own) = match candidate {
            Candidate::Firing { component, offer, .. } => {
                (Label::Firing(self.offers[offer].action, met.rule, component), &self.offers[offer].frame)
            }
            Candidate::Move { thread, .. } => {
                (Label::Move(self.threads[thread].point, met.rule), &self.threads[thread].slots)
            }
        };
        (label, own.iter().chain(&met.vars).copied().collect())
    }
}
