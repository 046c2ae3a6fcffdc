//! Races, as [`mobilens_model::Action::contest`] defines them.

mod kinds;
mod pool;
mod queue;

use indexmap::IndexMap;
use mobilens_model::{ActionId, OriginId, any_combination, sorted};
use rustc_hash::{FxBuildHasher, FxHashMap};

use self::kinds::Kinds;
pub(crate) use self::kinds::narrow_races;
use super::pass::Pass;
use crate::counting::matrix::{ColumnId, RowId};
use crate::counting::net::{Demand, demand_another, demand_at_least};
use crate::domain::intervals::Interval;
use crate::domain::names::{Name, Value};
use crate::findings::{Race, RaceKind};
use crate::solution::{MeetingId, OfferId, ThreadId};

/// How many races are listed for one contested action, subject and kind. There can be one for each pair of senders, and a
/// few give the search a choice of which to confirm.
const MOST_LISTED: usize = 3;

/// One way in which a contested thread can be used.
#[derive(Clone, Copy)]
struct Use {
    meeting: MeetingId,
    component: usize,
    offer: OfferId,
}

impl Pass<'_> {
    /// The races that may happen, among those whose contest and subject `is_wanted` picks.
    pub fn races(&mut self, is_wanted: &dyn Fn(ActionId, OriginId) -> bool) -> Vec<Race> {
        self.start_family();
        let mut listed: FxHashMap<(ActionId, OriginId, RaceKind), Vec<Race>> = FxHashMap::default();
        // Many inputs on one channel share their meetings, and so their drivers.
        let mut has_one_driver: FxHashMap<Vec<MeetingId>, bool> = FxHashMap::default();
        let contests = self.contests(is_wanted);
        let keys = contests.keys().map(|&(_, contest, subject)| (contest, subject.origin));
        let mut kinds = Kinds::new(self.model, self.meter.separate(kinds::STEPS), keys);
        for ((_, contest, Name { origin: subject, .. }), uses) in contests {
            if listed.get(&(contest, subject, RaceKind::Plain)).is_some_and(|listed| listed.len() >= MOST_LISTED) {
                continue;
            }
            if uses.iter().all(|&one| !self.may_differ(uses[0], one)) {
                continue;
            }
            let meetings = sorted(uses.iter().map(|one| one.meeting));
            if *has_one_driver.entry(meetings).or_insert_with_key(|meetings| self.has_one_driver(meetings)) {
                continue;
            }
            let drivers = |&one: &Use| self.drivers(one.meeting).into_iter().map(move |driver| (one, driver));
            let mut steps: Vec<(Use, OfferId)> = uses.iter().flat_map(drivers).collect();
            let kind = kinds.of(&self.solution, (contest, subject), &self.outputs(&steps));
            if kind != RaceKind::Mixed {
                self.list_races(subject, kind, &steps, listed.entry((contest, subject, kind)).or_default());
                continue;
            }
            let model = self.model;
            let texts: FxHashMap<OfferId, ActionId> =
                steps.iter().map(|it| (it.1, model.actions[self.solution.offers[it.1].action].written_as)).collect();
            steps.sort_by_key(|step| texts[&step.1]);
            let by_text: Vec<_> = steps.chunk_by(|one, other| texts[&one.1] == texts[&other.1]).collect();
            if by_text.len() > 1 {
                self.list_races(subject, kind, &steps, listed.entry((contest, subject, kind)).or_default());
            }
            let queue = listed.entry((contest, subject, RaceKind::Queue)).or_default();
            by_text.into_iter().for_each(|steps| self.list_races(subject, RaceKind::Queue, steps, queue));
        }
        sorted(listed.into_values().flatten())
    }

    fn contests(
        &self,
        is_wanted: &dyn Fn(ActionId, OriginId) -> bool,
    ) -> IndexMap<(ThreadId, ActionId, Name), Vec<Use>, FxBuildHasher> {
        let solution = &self.solution;
        let mut contests: IndexMap<_, Vec<Use>, _> = IndexMap::default();
        for firing in solution.events.ids().filter_map(|column| solution.firing(column)) {
            let (offer, meeting, component) = (&solution.offers[firing.offer], firing.meeting, firing.component);
            let Some(contest) = self.model.actions[offer.action].contest else { continue };
            let subjects =
                solution.subject(meeting, component).into_iter().flat_map(|value| solution.values.members(value));
            for subject in
                subjects.filter(|&name| solution.is_representative(self.model, name) && is_wanted(contest, name.origin))
            {
                contests.entry((offer.thread, contest, subject)).or_default().push(Use {
                    meeting,
                    component,
                    offer: firing.offer,
                });
            }
        }
        contests
    }

    /// The drivers of these steps, each with the positions of the parameters that it passes to the contested thread.
    fn outputs(&self, steps: &[(Use, OfferId)]) -> Vec<(ActionId, Vec<usize>)> {
        sorted(steps.iter().map(|&(used, driver)| {
            let rule = &self.model.rules[self.solution.meetings[used.meeting].rule];
            let sources = rule.components[used.component].binds.iter().filter_map(|&var| rule.source_of(var));
            (self.solution.offers[driver].action, sources.filter(|it| it.0 == 0).map(|it| it.1).collect())
        }))
    }

    fn may_differ(&self, one: Use, other: Use) -> bool {
        let action = |of: Use| self.solution.offers[of.offer].action;
        let mut pairs = self.bound_values(one).zip(self.bound_values(other));
        action(one) != action(other) || pairs.any(|(left, right)| !self.solution.values.must_be_equal(left, right))
    }

    fn bound_values(&self, of: Use) -> impl Iterator<Item = Value> {
        let meeting = &self.solution.meetings[of.meeting];
        self.model.rules[meeting.rule].components[of.component].binds.iter().map(|&var| meeting.vars[var as usize])
    }

    fn drivers(&self, meeting: MeetingId) -> Vec<OfferId> {
        let offers = self.offers_in(&self.solution.meetings[meeting].sides[0].firings);
        offers.filter(|&offer| self.model.is_own(self.solution.offers[offer].action)).collect()
    }

    fn offers_in<'s>(&'s self, firings: &'s [ColumnId]) -> impl Iterator<Item = OfferId> {
        self.solution.firings(firings).map(|firing| firing.offer)
    }

    /// Whether at most one thread at a time can drive these meetings. This one question saves asking about every pair.
    fn has_one_driver(&mut self, meetings: &[MeetingId]) -> bool {
        let rows = self.solution.rows_of(meetings.iter().flat_map(|&meeting| self.drivers(meeting)));
        self.interval_of_sum(&rows) <= Interval::UpTo(1) || self.bound(&rows, Some(1)).is_ok()
    }

    fn list_races(&mut self, subject: OriginId, kind: RaceKind, steps: &[(Use, OfferId)], listed: &mut Vec<Race>) {
        // Pairs of different steps come first, since they make the clearer report.
        let different = (0..steps.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
        for (first, second) in different.chain((0..steps.len()).map(|both| (both, both))) {
            let is_spent = self.meter.spend(1).is_err();
            // One is enough to keep a race standing, and only a base pass gets to word it. A queue has one side.
            let one_is_enough =
                is_spent || kind == RaceKind::Queue || self.exact.is_some() || self.solution.followed.is_some();
            if listed.len() >= MOST_LISTED || (one_is_enough && !listed.is_empty()) {
                return;
            }
            let mut pair = [steps[first], steps[second]];
            pair.sort_by_key(|&(_, driver)| self.solution.offers[driver].action);
            let action = |offer: OfferId| self.solution.offers[offer].action;
            let (contested, sides) = (pair.map(|step| action(step.0.offer)), pair.map(|step| action(step.1)));
            let race = Race { subject, contested, sides, kind, view: self.view };
            let [one, other] = sides.map(|side| self.model.actions[side].written_as);
            if kind == RaceKind::Mixed && one == other {
                continue;
            }
            if self.may_differ(pair[0].0, pair[1].0) && !listed.contains(&race) && self.can_coexist(pair) {
                listed.push(race);
            }
        }
    }

    /// Whether both steps can be possible at once. Their drivers are two threads, and any other participant may
    /// serve both.
    fn can_coexist(&mut self, steps: [(Use, OfferId); 2]) -> bool {
        let mut shared = Demand::new();
        let threads: [RowId; 3] = [steps[0].0.offer, steps[0].1, steps[1].1].map(|offer| self.solution.row_of(offer));
        threads.into_iter().for_each(|row| demand_another(&mut shared, row));
        let participants = steps.map(|step| self.participants(step));
        let first_size = participants[0].len();
        any_combination(&participants.concat(), |offers| {
            let mut demand = shared.clone();
            for step in [&offers[..first_size], &offers[first_size..]] {
                let own = self.solution.demand(self.model, step);
                own.into_iter().for_each(|(row, least)| demand_at_least(&mut demand, row, least));
            }
            !self.excludes(&demand)
        })
    }

    /// For each component of a step, who may play it.
    fn participants(&self, (used, driver): (Use, OfferId)) -> Vec<Vec<OfferId>> {
        let sides = self.solution.meetings[used.meeting].sides.iter().enumerate();
        let participants = sides.map(|(component, side)| match component {
            0 => vec![driver],
            _ if component == used.component => vec![used.offer],
            _ => self.offers_in(&side.firings).collect(),
        });
        participants.collect()
    }
}
