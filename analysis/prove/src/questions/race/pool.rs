//! Whether the messages on a channel are a fixed stock, which threads take from and give back to.
//!
//! The answer only decides how grave a race is, never whether there is one.

use mobilens_model::{ActionId, Meter, Model, Operand, OriginId, PointId, Probe, Role, Spawn, Table};
use rustc_hash::FxHashSet;

use super::queue::Awaited;
use crate::solution::Solution;

/// For each point, the ways in which a thread gets there. A first thread has no action.
pub(super) type Starters<'a> = Table<PointId, Vec<(Option<ActionId>, &'a Spawn)>>;

pub(super) fn starters<'a>(model: &'a Model, solution: &Solution) -> Starters<'a> {
    let mut starters = model.points.map(|_| Vec::new());
    model.start.iter().for_each(|spawn| starters[spawn.point].push((None, spawn)));
    for (id, action) in model.actions.iter().filter(|&(id, _)| !solution.firings_of[id].is_empty()) {
        action.spawns.iter().for_each(|spawn| starters[spawn.point].push((Some(id), spawn)));
    }
    starters
}

/// How the message of an output belongs to the stock.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stock {
    /// It is there from the start.
    Initial,
    /// It is sent as it was received from the channel.
    GivenBack,
    /// It is there from the start, names its sender, and is sent again once that has been called on.
    OfferedAgain,
}

/// A channel, as one input that takes from it sees it.
pub(super) struct Pool<'a> {
    pub model: &'a Model,
    pub solution: &'a Solution,
    pub starters: &'a Starters<'a>,
    pub channel: OriginId,
    pub taker: ActionId,
}

impl Pool<'_> {
    /// `message` has the positions of the parameters that are passed on.
    pub fn stock(&self, output: ActionId, message: &[usize], meter: &mut Meter) -> Option<Stock> {
        let params = &self.model.actions[output].params;
        if self.is_initial(output, meter) {
            Some(Stock::Initial)
        } else if message.iter().enumerate().all(|(at, &param)| self.is_given_back(output, params[param], at, meter)) {
            Some(Stock::GivenBack)
        } else {
            self.is_offered_again(output, message, meter).then_some(Stock::OfferedAgain)
        }
    }

    /// Whether an action can be taken several times on one channel. Nothing if it is not started by the copy that makes
    /// the channel, since each time may then be for another.
    pub fn repeats(&self, mut action: ActionId, meter: &mut Meter) -> Option<bool> {
        let (mut repeats, mut seen) = (false, FxHashSet::default());
        while !self.makes_channel(action) {
            meter.spend(1).ok()?;
            let starters = &self.starters[self.model.actions[action].point];
            repeats |= self.model.actions[action].stays || starters.len() > 1;
            match starters.iter().find(|starter| seen.insert(starter.0))?.0 {
                Some(starter) => action = starter,
                None => return self.model.origins[self.channel].site.is_none().then_some(repeats),
            }
        }
        Some(repeats)
    }

    fn makes_channel(&self, action: ActionId) -> bool {
        self.model.origins[self.channel].site.is_some_and(|site| self.model.actions[action].fresh.contains(&site))
    }

    fn is_hidden(&self, action: ActionId) -> bool {
        self.model.point_of(action).role == Role::Transient
    }

    /// Whether an action plays this component of a step on the channel.
    fn is_on_channel(&self, action: ActionId, component: usize) -> bool {
        self.solution.firings(&self.solution.firings_of[action]).any(|firing| {
            let subject = self.solution.subject(firing.meeting, component).filter(|_| firing.component == component);
            subject.is_some_and(|subject| self.solution.values.origins(subject).any(|it| it == self.channel))
        })
    }

    /// Whether only bookkeeping, the rest of the stock, and what also leads to the taker come before an action.
    fn is_initial(&self, action: ActionId, meter: &mut Meter) -> bool {
        let Self { model, .. } = *self;
        let is_new = |it: &Operand| it.slot().is_some_and(|slot| slot >= model.point_of(action).slots);
        if self.makes_channel(action) {
            return true;
        } else if model.actions[action].stays && model.actions[action].params.iter().any(is_new) {
            return false;
        }
        let (mut pending, mut seen) = (vec![action], FxHashSet::default());
        while let Some(action) = pending.pop() {
            for starter in self.starters[model.actions[action].point].iter().filter_map(|it| it.0) {
                if meter.spend(1).is_err() {
                    return false;
                } else if self.makes_channel(starter) || !seen.insert(starter) {
                    continue;
                }
                let is_once = |meter: &mut Meter| self.repeats(starter, meter) == Some(false);
                if self.is_hidden(starter) || (self.is_on_channel(starter, 0) && is_once(meter)) {
                    pending.push(starter);
                } else if !is_once(meter) || !self.leads_to_taker(starter, meter) {
                    return false;
                }
            }
        }
        true
    }

    pub fn leads_to_taker(&self, from: ActionId, meter: &mut Meter) -> bool {
        self.comes_before(self.taker, meter, |starter| Some(starter == Some(from)))
    }

    /// Looks among all that comes before an action. Where `judge` says nothing, it looks no further.
    fn comes_before(
        &self,
        action: ActionId,
        meter: &mut Meter,
        judge: impl Fn(Option<ActionId>) -> Option<bool>,
    ) -> bool {
        let (mut pending, mut seen) = (vec![action], FxHashSet::default());
        while let Some(action) = pending.pop().filter(|_| meter.spend(1).is_ok()) {
            for &(starter, _) in &self.starters[self.model.actions[action].point] {
                match judge(starter) {
                    Some(true) => return true,
                    Some(false) => pending.extend(starter.filter(|&it| seen.insert(it))),
                    None => {}
                }
            }
        }
        false
    }

    /// Traces a value back, through calls and other channels, to this position of a message on the channel. A thread
    /// may also start with it, and then give it first.
    fn is_given_back(&self, output: ActionId, operand: Operand, position: usize, meter: &mut Meter) -> bool {
        let Self { model, solution, .. } = *self;
        // The flag is whether only bookkeeping lies between the action and the output.
        let (mut pending, mut seen) = (vec![(output, operand, true)], FxHashSet::default());
        while let Some(next @ (action, operand, is_direct)) = pending.pop() {
            if meter.spend(1).is_err() {
                return false;
            } else if !seen.insert(next) {
                continue;
            }
            let first_bound = model.first_bound_slot(action);
            match operand {
                Operand::Slot(slot) if slot < model.point_of(action).slots => {
                    for &(starter, spawn) in &self.starters[model.actions[action].point] {
                        let is_first = starter.is_none_or(|it| self.makes_channel(it));
                        match starter {
                            _ if is_first && is_direct => {}
                            Some(it) => pending.push((it, spawn.args[slot as usize], is_direct && self.is_hidden(it))),
                            None => return false,
                        }
                    }
                }
                Operand::Slot(slot) if slot as usize >= first_bound && self.is_on_channel(action, 1) => {
                    if slot as usize - first_bound != position {
                        return false;
                    }
                }
                Operand::Slot(slot) if slot as usize >= first_bound => {
                    for firing in solution.firings(&solution.firings_of[action]) {
                        let drivers = &solution.meetings[firing.meeting].sides[0].firings;
                        if meter.spend(drivers.len()).is_err()
                            || solution.firings(drivers).any(|it| !model.is_own(solution.action_of(it)))
                        {
                            return false;
                        }
                        for (sender, sent) in solution.senders(model, firing, slot as usize) {
                            pending.extend(solution.firing(sender).map(|it| (solution.action_of(it), sent, false)));
                        }
                    }
                }
                _ if is_direct && self.is_initial(action, meter) => {}
                _ => return false,
            }
        }
        true
    }

    fn is_offered_again(&self, output: ActionId, message: &[usize], meter: &mut Meter) -> bool {
        let Self { model, solution, .. } = *self;
        let fixed = |&param: &usize| {
            let operand = model.actions[output].params[param];
            let mut origins = solution.origins(model, Probe { action: output, operand });
            let origin = origins.next().filter(|&first| origins.all(|it| it == first))?;
            let site = model.origins[origin].site;
            (site.is_none() || site == model.origins[self.channel].site).then_some((operand, origin))
        };
        let Some(names) = message.iter().map(fixed).collect::<Option<Vec<_>>>() else { return false };
        let is_start = |starter: Option<ActionId>| match starter {
            Some(it) if !self.makes_channel(it) => self.is_hidden(it).then_some(false),
            _ => Some(true),
        };
        let is_input =
            &|kind| model.rules.values().any(|rule| rule.components.get(1).is_some_and(|it| it.kind == kind));
        self.comes_before(output, meter, is_start)
            && names
                .iter()
                .any(|&(name, origin)| Awaited { model, solution, origin, is_input }.follows(output, name, meter))
    }
}
