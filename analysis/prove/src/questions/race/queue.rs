//! Whether a thread comes back to receive on a channel, as a server that keeps state does.
//!
//! The answer only decides how grave a race is, never whether there is one.

use indexmap::IndexSet;
use mobilens_model::{ActionId, KindId, Meter, Model, Operand, OriginId, Spawn, sorted};
use rustc_hash::FxBuildHasher;

use crate::solution::{Firing, Solution};

/// How many actions are followed for one answer. Few lie between two requests of a server.
const MOST_FOLLOWED: usize = 1000;

/// The operands of an action's frame that stand for the channel.
type Held = Vec<Operand>;

/// How the thread of an action, or one that it starts, can go on to the input.
enum Way {
    Arrived,
    /// By one of these actions, and it has no say in which.
    Branches(Vec<usize>),
}

/// One channel, and the kinds of action that receive on it.
pub(super) struct Awaited<'a> {
    pub model: &'a Model,
    pub solution: &'a Solution,
    pub origin: OriginId,
    pub is_input: &'a dyn Fn(KindId) -> bool,
}

impl Awaited<'_> {
    /// Whether on every branch after the action, its thread or one that it starts receives on the value of `channel`.
    /// A branch may loop on its way, if it can leave the loop.
    pub fn follows(&self, action: ActionId, channel: Operand, meter: &mut Meter) -> bool {
        let constant = self.model.origins[self.origin].site.is_none().then_some(Operand::Const(self.origin));
        let mut nodes: IndexSet<(ActionId, Held), FxBuildHasher> = IndexSet::default();
        nodes.insert((action, sorted(constant.into_iter().chain([channel]))));
        let mut ways: Vec<Vec<Way>> = Vec::new();
        while let Some((action, held)) = nodes.get_index(ways.len()).cloned() {
            let spawns = &self.model.actions[action].spawns;
            if nodes.len() > MOST_FOLLOWED || meter.spend(1 + spawns.len()).is_err() {
                return false;
            }
            let started: Vec<_> = spawns.iter().map(|spawn| self.started(spawn, &held)).collect();
            let is_awaited = |(action, held): &(ActionId, Held)| {
                let action = &self.model.actions[*action];
                (self.is_input)(action.kind) && action.params.first().is_some_and(|it| held.contains(it))
            };
            if started.iter().flatten().any(is_awaited) {
                ways.push(vec![Way::Arrived]);
                continue;
            }
            let mut way = |next: Vec<_>| Way::Branches(next.into_iter().map(|it| nodes.insert_full(it).0).collect());
            ways.push(started.into_iter().chain(self.served(action, &held)).map(&mut way).collect());
        }
        arrives(&ways, meter)
    }

    /// The actions of a new thread, but for those behind a test that always fails.
    fn started(&self, spawn: &Spawn, held: &Held) -> Vec<(ActionId, Held)> {
        let mut passed: Held = held.iter().copied().filter(|it| it.slot().is_none()).collect();
        for (slot, &arg) in (0..).zip(&spawn.args) {
            passed.extend(held.contains(&arg).then_some(Operand::Slot(slot)));
            let made = |copy| Operand::Made { origin: self.origin, copy };
            passed.extend(matches!(arg, Operand::Slot(copy) if held.contains(&made(copy))).then_some(made(slot)));
        }
        let is_unreached = self.solution.threads_at[spawn.point].is_empty();
        let actions = self.model.points[spawn.point].actions.iter();
        let offered = actions.filter(|&&action| is_unreached || !self.solution.offers_of[action].is_empty());
        offered.map(|&action| (action, passed.clone())).collect()
    }

    /// The copies that an output starts, if only replications receive it. That is recursion written with `!`.
    fn served(&self, output: ActionId, held: &Held) -> Option<Vec<(ActionId, Held)>> {
        let Self { model, solution, origin, .. } = *self;
        let sendings = solution.firings(&solution.firings_of[output]).filter(|firing| firing.component == 0);
        let sides = sendings.filter_map(|firing| solution.meetings[firing.meeting].sides.get(1));
        let receivers = sides.flat_map(|side| solution.firings(&side.firings));
        let copy = |receiver: &Firing| {
            let (action, rule) = (solution.action_of(receiver), &model.rules[solution.meetings[receiver.meeting].rule]);
            model.actions[action].stays.then_some(())?;
            let mut passed: Held = held.iter().copied().filter(|it| it.slot().is_none()).collect();
            for (slot, &var) in (model.first_bound_slot(action) as u32..).zip(&rule.components[1].binds) {
                let sent = rule.source_of(var).filter(|source| source.0 == 0);
                let is_channel = sent.is_some_and(|(_, param)| held.contains(&model.actions[output].params[param]));
                passed.extend(is_channel.then_some(Operand::Slot(slot)));
            }
            // A replication that holds such a channel, and is reached from here, is taken to hold this one.
            for (slot, &value) in (0..model.point_of(action).slots).zip(&receiver.frame) {
                let holds = |wanted| solution.values.origins(value).any(|it| Some(it) == wanted);
                passed.extend(holds(Some(origin)).then_some(Operand::Slot(slot)));
                passed.extend(holds(model.origins[origin].site).then_some(Operand::Made { origin, copy: slot }));
            }
            Some((action, passed))
        };
        receivers.filter(|receiver| model.is_own(solution.action_of(receiver))).map(copy).collect()
    }
}

/// Whether the first node has a way on which no branch loses the chance to arrive.
fn arrives(ways: &[Vec<Way>], meter: &mut Meter) -> bool {
    let mut is_safe = vec![true; ways.len()];
    loop {
        let mut can_arrive = vec![false; ways.len()];
        let mut has_news = true;
        while std::mem::take(&mut has_news) {
            if meter.spend(ways.len()).is_err() {
                return false;
            }
            for node in (0..ways.len()).rev() {
                let leads_there = |way: &Way| match way {
                    Way::Arrived => true,
                    Way::Branches(next) => next.iter().all(|&it| is_safe[it]) && next.iter().any(|&it| can_arrive[it]),
                };
                if !can_arrive[node] && ways[node].iter().any(leads_there) {
                    (can_arrive[node], has_news) = (true, true);
                }
            }
        }
        if !can_arrive[0] || can_arrive == is_safe {
            return can_arrive[0];
        }
        is_safe = can_arrive;
    }
}
