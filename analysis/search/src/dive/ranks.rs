//! Which threads a dive lets go first.

use std::collections::VecDeque;

use mobilens_execute::mix;
use mobilens_model::{ActionId, Id, Model, PointId, Table, View};

use crate::goal::goes_on;
use crate::guide::Guide;

#[derive(Clone, Copy)]
pub(super) enum Ranking {
    /// Those that have met the fewest partners, so that all take their first lock before any takes its second.
    Lockstep,
    /// Those that are farthest from giving a token. That drains the tokens' places, and a siphon stays empty.
    Draining,
    /// Some points, drawn by the seed, for a deadlock that needs one thread to lag behind.
    Drawn,
}

pub(super) const ALL: [Ranking; 3] = [Ranking::Lockstep, Ranking::Draining, Ranking::Drawn];

/// No ranking gives more, so the points that a question aims at come last.
const LAST: u32 = u32::MAX / 2;
/// With few ranks, each order of two points comes up often.
const DRAWN_RANKS: u64 = 4;

impl Ranking {
    pub fn of_points(self, model: &Model, guide: &Guide, toward: &[ActionId], seed: u64) -> Table<PointId, u32> {
        let mut ranks = match self {
            Ranking::Lockstep => meetings_behind(model, guide),
            Ranking::Draining => steps_to_giving(model, guide).map(|steps| LAST - steps),
            Ranking::Drawn => model.points.ids().map(|it| (mix(seed, it.0.into()) % DRAWN_RANKS) as u32).collect(),
        };
        for point in toward.iter().map(|&action| model.actions[action].point) {
            ranks[point] = ranks[point].saturating_add(LAST);
        }
        ranks
    }
}

fn meetings_behind(model: &Model, guide: &Guide) -> Table<PointId, u32> {
    let first = model.first_threads(View::Alone).map(|spawn| spawn.point);
    distances(model, first, |point| {
        model.points[point].actions.iter().flat_map(|&action| {
            let meets = guide.partner_sides(action).next().is_some();
            model.actions[action].spawns.iter().map(move |spawn| (spawn.point, meets))
        })
    })
}

fn steps_to_giving(model: &Model, guide: &Guide) -> Table<PointId, u32> {
    let is_taken = |&action: &ActionId| guide.partners(action).any(|partner| model.is_own(partner));
    let tokens = model.points.ids().filter(|&it| !goes_on(model, it) && model.points[it].actions.iter().any(is_taken));
    distances(model, tokens, |point| {
        guide.makers[point.index()].iter().map(|&maker| (model.actions[maker].point, true))
    })
}

/// How many of the edges that count lie between each point and the nearest source, or else [`LAST`].
fn distances<Edges: Iterator<Item = (PointId, bool)>>(
    model: &Model,
    sources: impl Iterator<Item = PointId>,
    edges: impl Fn(PointId) -> Edges,
) -> Table<PointId, u32> {
    let mut distances = model.points.map(|_| LAST);
    let mut pending: VecDeque<(PointId, u32)> = sources.map(|point| (point, 0)).collect();
    while let Some((point, distance)) = pending.pop_front() {
        if distance >= distances[point] {
            continue;
        }
        distances[point] = distance;
        for (next, counts) in edges(point) {
            if counts { pending.push_back((next, distance + 1)) } else { pending.push_front((next, distance)) }
        }
    }
    distances
}
