//! The threads that a step leaves behind.

use mobilens_model::{ActionId, Meter, OutOfBudget, Role, sorted};

use super::group::{Thread, Traced};
use super::name::{Age, CopyNumber, Name, Names};
use super::net::{AFTER, BEFORE, COPIES, FRESH, GroupNet, Step, in_step};
use super::offers::Semantics;
use crate::counting::matrix::RowId;

/// A step before its tests are decided and its calls made.
#[derive(Clone, Default)]
pub(super) struct Unsettled {
    pub settled: Vec<Traced>,
    pub new: Vec<Thread>,
    pub learnt: Names,
    pub hidden: Vec<ActionId>,
    /// A broadcast, from one place to another, that reaches beyond the step's inputs.
    pub broadcast: Option<[Name; 2]>,
}

/// One way for a step to end.
pub(super) struct Ending {
    pub threads: Vec<Traced>,
    /// See [`Outcome::phase`](super::net::Outcome::phase).
    pub phase: Option<[RowId; 2]>,
    /// The tests and calls on the way there, as a set.
    pub hidden: Vec<ActionId>,
}

impl Semantics<'_> {
    pub(super) fn fire(&self, net: &GroupNet, step: &Step) -> Unsettled {
        let (mut after, mut trace) = (Unsettled::default(), 0..);
        for (input, &row) in step.inputs.iter().enumerate() {
            for ((position, thread), trace) in net.groups[row].threads.iter().enumerate().zip(&mut trace) {
                let mut offers = step.actors.iter().filter(|it| it.input == input).map(|&it| net.offer(step, it));
                if offers.all(|offer| offer.thread != position || self.model.actions[offer.action].stays) {
                    after.settled.push((thread.map(|name| in_step(name, input, 0)), Some(trace)));
                }
            }
        }
        let Some(rule) = step.rule.map(|rule| &self.model.rules[rule]) else { return after };
        for (position, (&actor, component)) in step.actors.iter().zip(&rule.components).enumerate() {
            let offer = net.offer(step, actor);
            let held = offer.frame.iter().map(|&name| in_step(name, actor.input, position));
            let frame: Names = held.chain(component.binds.iter().map(|&var| step.vars[var as usize])).collect();
            let action = &self.model.actions[offer.action];
            after.new.extend(action.spawns.iter().map(|spawn| self.spawned(spawn, &frame)));
            after.learnt.extend(action.learns.iter().map(|&learnt| self.read(learnt, &frame)));
        }
        for &name in after.learnt.iter().filter(|&&name| name.origin().is_some() && !self.is_public(name)) {
            if !after.settled.iter().any(|(thread, _)| thread.knows(name)) {
                after.settled.push((Thread::knowing(name), None));
            }
        }
        if let Some([from, to]) = rule.broadcast.map(|it| [it.from, it.to].map(|var| step.vars[var as usize])) {
            let threads = after.settled.iter_mut().map(|(thread, _)| thread).chain(&mut after.new);
            threads.filter(|it| from.is_exact() && self.place(it) == Some(from)).for_each(|it| it.slots[0] = to);
            after.broadcast = (!self.sharing.is_local(from)).then_some([from, to]);
        }
        after
    }

    pub(super) fn place(&self, thread: &Thread) -> Option<Name> {
        self.model.points[thread.point?].located.then(|| thread.slots[0])
    }

    /// Does the bookkeeping, in each way that it may go.
    pub(super) fn endings(&self, after: Unsettled, meter: &mut Meter) -> Result<Vec<Ending>, OutOfBudget> {
        let (mut endings, mut pending) = (Vec::new(), vec![(after, 2 * FRESH)]);
        while let Some((mut after, fresh)) = pending.pop() {
            let Some((point, thread)) = after.new.pop().and_then(|thread| Some((thread.point?, thread))) else {
                meter.spend(8 + 2 * after.settled.len())?;
                self.drop_unheld(&mut after.settled);
                self.give_ages(after.settled, &sorted(after.hidden), &mut endings);
                continue;
            };
            let actions = &self.model.points[point].actions;
            meter.spend(2 * actions.len())?;
            fresh.checked_add(COPIES).ok_or(OutOfBudget)?;
            let offers = self.offers(&thread, fresh, &|name| after.settled.iter().any(|it| it.0.knows(name)));
            let is_lone = |&action: &ActionId| self.lone_rules[self.model.actions[action].kind].is_some();
            let is_hidden = self.model.points[point].role == Role::Transient && actions.iter().all(is_lone);
            let mut ways: Vec<_> = offers.iter().take(if is_hidden { offers.len() } else { 1 }).map(Some).collect();
            // A thread that offers nothing is gone.
            if ways.is_empty() || !(offers.iter().any(|offer| offer.is_sure) || self.is_total(point)) {
                ways.push(None);
            }
            meter.spend((ways.len() - 1) * (after.settled.len() + after.new.len()))?;
            for (mut after, way) in std::iter::repeat_n(after, ways.len()).zip(ways) {
                let mut started = 0;
                if let Some(offer) = way.filter(|_| is_hidden) {
                    let action = &self.model.actions[offer.action];
                    after.new.extend(action.spawns.iter().map(|spawn| self.spawned(spawn, &offer.frame)));
                    after.hidden.push(offer.action);
                    started = action.fresh.len() as CopyNumber;
                } else {
                    after.settled.extend(way.map(|_| (thread.clone(), None)));
                }
                pending.push((after, fresh + started));
            }
        }
        Ok(endings)
    }

    /// Drops the data, and the knowledge, that concern a copy of which no other thread holds anything.
    fn drop_unheld(&self, threads: &mut Vec<Traced>) {
        let concerns = |thread: &Thread| match thread.point.map(|point| &self.model.points[point]) {
            None => thread.slots[0].copy(),
            Some(point) if point.role == Role::Data => {
                self.read(*self.model.actions[*point.actions.first()?].params.first()?, &thread.slots).copy()
            }
            Some(_) => None,
        };
        let is_unheld = |threads: &[Traced], at: usize| {
            let holds = |other: usize, copy| threads[other].0.copies().any(|held| held == copy);
            let counts = |other: usize| other != at && threads[at].0.point.or(threads[other].0.point).is_some();
            concerns(&threads[at].0).is_some_and(|copy| !(0..threads.len()).any(|it| counts(it) && holds(it, copy)))
        };
        threads.retain(|(thread, _)| thread.point.is_none_or(|point| self.model.points[point].role != Role::Record));
        while let Some(unheld) = (0..threads.len()).find(|&at| is_unheld(threads, at)) {
            threads.swap_remove(unheld);
        }
    }

    /// Copies that now have a second holder come before the followed one or after it, or one of them is that.
    fn give_ages(&self, threads: Vec<Traced>, hidden: &[ActionId], endings: &mut Vec<Ending>) {
        let awaiting = |thread: &Thread| {
            sorted(
                thread.slots.iter().filter(|&&it| self.sharing.awaits_age(self.model, it)).filter_map(|it| it.copy()),
            )
        };
        let mut held: Vec<CopyNumber> = threads.iter().flat_map(|(thread, _)| awaiting(thread)).collect();
        held.sort_unstable();
        let copies = sorted(held.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0]));
        let ways = match copies[..] {
            [] => vec![(None, None, Age::Untold)],
            _ => [(Some([BEFORE; 2]), None, Age::Older), (Some([AFTER; 2]), None, Age::Younger)]
                .into_iter()
                .chain(copies.iter().map(|&copy| (Some([BEFORE, AFTER]), Some(copy), Age::Peer)))
                .collect(),
        };
        for (mut threads, (phase, followed, others)) in std::iter::repeat_n(threads, ways.len()).zip(ways) {
            for (thread, _) in &mut threads {
                for name in thread.slots.iter_mut().filter(|name| name.copy().is_some_and(|it| copies.contains(&it))) {
                    *name = name.with_age(if name.copy() == followed { Age::Followed } else { others });
                }
                self.sharing.loosen(thread);
            }
            endings.push(Ending { threads, phase, hidden: hidden.to_vec() });
        }
    }
}
