//! Tells the races that an author would change from those that are the point of the model.

use std::cell::OnceCell;

use mobilens_model::{ActionId, Meter, Model, OriginId, Role};
use rustc_hash::FxHashMap;

use super::pool::{Pool, Starters, Stock, starters};
use super::queue::Awaited;
use crate::findings::{Race, RaceKind};
use crate::solution::Solution;

/// For all contests of a pass. Once they are spent, a race is taken to matter.
pub(super) const STEPS: u64 = 1_000_000;

/// What is known of the contests of one pass.
pub(super) struct Kinds<'a> {
    model: &'a Model,
    meter: Meter<'a>,
    starters: OnceCell<Starters<'a>>,
    /// For each channel and input of the text, one of its expansions there, or nothing if there are several.
    takers: FxHashMap<(OriginId, ActionId), Option<ActionId>>,
    comes_back: FxHashMap<(ActionId, OriginId), bool>,
}

impl<'a> Kinds<'a> {
    pub fn new(model: &'a Model, meter: Meter<'a>, contests: impl Iterator<Item = (ActionId, OriginId)>) -> Self {
        let mut takers: FxHashMap<_, Option<ActionId>> = FxHashMap::default();
        for (contest, subject) in contests {
            let only = takers.entry((subject, model.actions[contest].written_as)).or_insert(Some(contest));
            *only = only.filter(|&it| it == contest);
        }
        Self { model, meter, starters: OnceCell::new(), takers, comes_back: FxHashMap::default() }
    }

    /// The kind of the races among these outputs, each of which comes with the positions of its message. Where that is
    /// [`RaceKind::Mixed`], the races between threads at one output of the text are a [`RaceKind::Queue`].
    pub fn of(
        &mut self,
        solution: &Solution,
        (contest, subject): (ActionId, OriginId),
        outputs: &[(ActionId, Vec<usize>)],
    ) -> RaceKind {
        let model = self.model;
        if matches!(model.point_of(contest).role, Role::Ambient { .. }) {
            return RaceKind::Plain;
        } else if model.is_network() && outputs.iter().all(|output| model.actions[output.0].stays) {
            return RaceKind::Lookup;
        }
        let (input, meter) = (&model.actions[contest], &mut self.meter);
        let comes_back = *self.comes_back.entry((contest, subject)).or_insert_with(|| {
            let awaited = Awaited { model, solution, origin: subject, is_input: &|kind| kind == input.kind };
            input.params.first().is_some_and(|&channel| awaited.follows(contest, channel, meter))
        });
        let starters = self.starters.get_or_init(|| starters(model, solution));
        let pool = Pool { model, solution, starters, channel: subject, taker: contest };
        let stock: Option<Vec<_>> =
            outputs.iter().map(|(output, message)| pool.stock(*output, message, meter)).collect();
        // If nothing is given back and one thread takes the messages, their order decides what it does.
        let is_pool = stock.is_some_and(|stock| {
            let is_shared_out =
                stock.contains(&Stock::OfferedAgain) || !(comes_back || pool.leads_to_taker(contest, meter));
            stock.contains(&Stock::GivenBack)
                || self.takers[&(subject, input.written_as)].is_none()
                || (is_shared_out && pool.repeats(contest, meter) == Some(true))
        });
        match (is_pool, comes_back) {
            (true, _) => RaceKind::Pool,
            (false, true) => RaceKind::Mixed,
            (false, false) => RaceKind::Plain,
        }
    }
}

/// The races that stand after two passes. What either says of a contest covers all its races, so the milder account
/// is kept, or of two alike the new one if it `replaces`.
pub(crate) fn narrow_races(model: &Model, old: &mut Vec<Race>, new: Vec<Race>, replaces: bool) {
    let key = |race: &Race| race.key(model);
    let [was_grave, is_grave] = [&*old, &new].map(|races| {
        let mut is_grave: FxHashMap<_, bool> = FxHashMap::default();
        races.iter().for_each(|race| *is_grave.entry(key(race)).or_default() |= !race.kind.is_quiet());
        is_grave
    });
    let takes_new = |race: &Race| match (was_grave.get(&key(race)), is_grave.get(&key(race))) {
        (Some(was), Some(is)) if was != is => *was,
        (_, is) => replaces || is.is_none(),
    };
    old.retain(|race| !takes_new(race));
    old.extend(new.into_iter().filter(takes_new));
    old.sort_unstable();
}
