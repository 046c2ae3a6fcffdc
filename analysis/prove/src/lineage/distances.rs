//! The [`Gaps`] between the values of each abstract thread, as a fixpoint over the firings of a solution.
//!
//! Flow keeps threads apart by the origins that they hold, so relations are kept for each choice of origins (Feret 2005,
//! 8.3.2.3). Only copies that make something count as generations: one that merely passes a name on takes the place of
//! its trigger in the tree.

use std::collections::{BTreeMap, VecDeque};

use mobilens_model::{Meter, Model, Operand, OriginId, OriginKind, OutOfBudget, Probe, Table, sorted};
use rustc_hash::FxHashMap;

use super::gaps::{Gap, Gaps, Node};
use super::markers::{Trigger, Triggers, covering, is_replicated, starts_copy};
use crate::counting::matrix::ColumnId;
use crate::domain::names::Value;
use crate::solution::{Event, Firing, MeetingId, OfferId, Solution, ThreadId};

/// How far apart two values of one action were made, whenever they have these origins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Distance {
    pub origins: [OriginId; 2],
    /// How many copies lead from the maker of the first to the maker of the second, or back if it is negative. It is
    /// `None` unless that is always the same number.
    pub copies: Option<i32>,
}

/// The gaps between the slots of each frame. A frame that has none never comes about.
pub(crate) struct Distances {
    offers: Table<OfferId, Option<Gaps>>,
    firings: Table<ColumnId, Option<Gaps>>,
}

impl Distances {
    pub fn of(model: &Model, solution: &Solution, meter: &mut Meter) -> Result<Self, OutOfBudget> {
        let mut fixpoint = Fixpoint::new(model, solution, meter);
        fixpoint.start()?;
        while let Some(column) = fixpoint.pending.pop_front() {
            fixpoint.is_pending[column] = false;
            match &solution.events[column] {
                Event::Firing(firing) => fixpoint.fire(column, firing)?,
                Event::Move { thread, moved, .. } => fixpoint.relocate(*thread, *moved)?,
            }
        }
        let offers = solution.offers.ids().map(|offer| fixpoint.of_offer(offer)).collect::<Result<_, _>>()?;
        Ok(Self { offers, firings: fixpoint.firings })
    }

    /// One for each pair of origins that the probes, which are of one action, can have together.
    pub fn between(&self, model: &Model, solution: &Solution, pair: [Probe; 2]) -> Vec<Distance> {
        let (action, slots) = (pair[0].action, pair.map(|probe| probe.operand.slot().map(|slot| slot as usize)));
        let frames: Vec<(&[Value], &Option<Gaps>)> = if slots
            .iter()
            .flatten()
            .any(|&slot| slot >= model.first_bound_slot(action))
        {
            let with_gaps = |&column| Some((&solution.firing(column)?.frame[..], &self.firings[column]));
            solution.firings_of[action].iter().filter_map(with_gaps).collect()
        } else {
            solution.offers_of[action].iter().map(|&it| (&solution.offers[it].frame[..], &self.offers[it])).collect()
        };
        let mut found = BTreeMap::new();
        for (frame, gaps) in frames.into_iter().filter_map(|(frame, gaps)| Some((frame, gaps.as_ref()?))) {
            let gap = slots[0].zip(slots[1]).map_or(Gap::Unknown, |(one, other)| gaps.get(one, other));
            let [ones, others] =
                pair.map(|it| sorted(solution.values.origins(solution.values.read(it.operand, frame))));
            for origins in ones.iter().flat_map(|&one| others.iter().map(move |&other| [one, other])) {
                let known = found.entry(origins).or_insert(Gap::Void);
                *known = known.join(if origins.iter().all(|&it| is_of_copy(model, it)) { gap } else { Gap::Unknown });
            }
        }
        let distance = |(origins, gap)| match gap {
            Gap::Void => None,
            Gap::Exactly(copies) => Some(Distance { origins, copies: Some(copies) }),
            Gap::Unknown => Some(Distance { origins, copies: None }),
        };
        found.into_iter().filter_map(distance).collect()
    }
}

/// Whether copies of the system make the values of this origin.
fn is_of_copy(model: &Model, origin: OriginId) -> bool {
    model.origins[origin].site.is_some_and(|site| model.origins[site].kind == OriginKind::Internal)
}

// The nodes of one action. After these come the slots of its offer, and then the variables of its rule.
/// Any value that is made outside all copies.
const CONSTANT: usize = 0;
const THREAD: usize = 1;
/// The threads that the action starts.
const SEQUEL: usize = 2;
/// The other component that triggers it.
const PARTNER: usize = 3;
const FIRST_SLOT: usize = 4;

struct Fixpoint<'a, 'i> {
    model: &'a Model,
    solution: &'a Solution,
    meter: &'a mut Meter<'i>,
    triggers: Triggers,
    /// The nodes are the thread and its slots.
    threads: Table<ThreadId, Option<Gaps>>,
    /// For each component, the nodes are itself as a trigger, and its parameters.
    sides: Table<MeetingId, Vec<Option<Gaps>>>,
    firings: Table<ColumnId, Option<Gaps>>,
    events_of: Table<ThreadId, Vec<ColumnId>>,
    pending: VecDeque<ColumnId>,
    is_pending: Table<ColumnId, bool>,
    /// Whether copies make all that a value stands for, or none of it. It is `None` if they make some.
    is_of_copy: FxHashMap<Value, Option<bool>>,
}

impl<'a, 'i> Fixpoint<'a, 'i> {
    fn new(model: &'a Model, solution: &'a Solution, meter: &'a mut Meter<'i>) -> Self {
        let mut events_of = solution.threads.map(|_| Vec::new());
        for (column, event) in solution.events.iter() {
            match event {
                Event::Firing(firing) => events_of[solution.offers[firing.offer].thread].push(column),
                Event::Move { thread, .. } => events_of[*thread].push(column),
            }
        }
        Self {
            model,
            solution,
            meter,
            triggers: Triggers::of(model, solution),
            threads: solution.threads.map(|_| None),
            sides: solution.meetings.map(|meeting| vec![None; meeting.sides.len()]),
            firings: solution.events.map(|_| None),
            events_of,
            pending: VecDeque::new(),
            is_pending: solution.events.map(|_| false),
            is_of_copy: FxHashMap::default(),
        }
    }

    fn start(&mut self) -> Result<(), OutOfBudget> {
        let (model, solution) = (self.model, self.solution);
        for first in model.first_threads(model.main_view()) {
            for thread in covering(solution, first) {
                let mut gaps = Gaps::unrelated(1 + first.args.len(), self.meter)?;
                (1..=first.args.len()).for_each(|slot| gaps.make_void(slot));
                self.reach(thread, gaps)?;
            }
        }
        Ok(())
    }

    fn fire(&mut self, column: ColumnId, firing: &Firing) -> Result<(), OutOfBudget> {
        let (model, solution) = (self.model, self.solution);
        let (meeting, offer) = (&solution.meetings[firing.meeting], &solution.offers[firing.offer]);
        let (action, components) = (&model.actions[offer.action], &model.rules[meeting.rule].components);
        let var = |&var: &u32| Some(FIRST_SLOT + offer.frame.len() + var as usize);
        let shown = |thread: Node, component: usize| -> Vec<Node> {
            [thread].into_iter().chain(components[component].params.iter().map(var)).collect()
        };
        let bound = components[firing.component].binds.iter().map(var);
        let frame: Vec<Node> = slot_nodes(offer.frame.len()).chain(bound).collect();

        for &trigger in self.triggers.of_firing(model, solution, firing) {
            let Some((mut gaps, sure)) = self.before_step(firing.offer, trigger, &meeting.vars)? else { return Ok(()) };
            for (&param, shown) in action.params.iter().zip(&components[firing.component].params) {
                gaps.identify(node(param, &frame), var(shown));
            }
            gaps.close(&sure, self.meter)?;
            let as_trigger = if firing.component == 0 { SEQUEL } else { THREAD };
            let own = gaps.project(&shown(Some(as_trigger), firing.component), self.meter)?;
            if own.join_into(&mut self.sides[firing.meeting][firing.component]) {
                let others = meeting.sides.iter().enumerate().filter(|side| side.0 != firing.component);
                others.flat_map(|side| &side.1.firings).try_for_each(|&other| self.schedule(other))?;
            }

            let Some(sides) = self.sides[firing.meeting].iter().map(Option::as_ref).collect::<Option<Vec<_>>>() else {
                continue;
            };
            for (component, side) in sides.into_iter().enumerate().filter(|side| side.0 != firing.component) {
                gaps.assume(side, &shown((trigger == Trigger::Component(component)).then_some(PARTNER), component));
            }
            gaps.close(&sure, self.meter)?;
            gaps.project(&frame, self.meter)?.join_into(&mut self.firings[column]);
            for (spawn, &thread) in action.spawns.iter().zip(&firing.spawned) {
                let args = spawn.args.iter().map(|&arg| node(arg, &frame));
                let spawned = gaps.project(&[Some(SEQUEL)].into_iter().chain(args).collect::<Vec<_>>(), self.meter)?;
                self.reach(thread, spawned)?;
            }
        }
        Ok(())
    }

    fn relocate(&mut self, thread: ThreadId, moved: ThreadId) -> Result<(), OutOfBudget> {
        let Some(gaps) = &self.threads[thread] else { return Ok(()) };
        let place = 1;
        let nodes: Vec<Node> =
            (0..=self.solution.threads[thread].slots.len()).map(|node| (node != place).then_some(node)).collect();
        let gaps = gaps.project(&nodes, self.meter)?;
        self.reach(moved, gaps)
    }

    fn of_offer(&mut self, id: OfferId) -> Result<Option<Gaps>, OutOfBudget> {
        let offer = &self.solution.offers[id];
        // A replication has no partner yet, so nothing is known of its trigger.
        let trigger = if is_replicated(self.model, offer.action) { Trigger::Component(0) } else { Trigger::Itself };
        let Some((mut gaps, sure)) = self.before_step(id, trigger, &[])? else { return Ok(None) };
        gaps.close(&sure, self.meter)?;
        gaps.project(&slot_nodes(offer.frame.len()).collect::<Vec<_>>(), self.meter).map(Some)
    }

    /// What an offer knows on its own, and the nodes that surely have a copy. Nothing if its thread is not reached.
    fn before_step(
        &mut self,
        offer: OfferId,
        trigger: Trigger,
        vars: &[Value],
    ) -> Result<Option<(Gaps, Vec<usize>)>, OutOfBudget> {
        let (model, solution) = (self.model, self.solution);
        let offer = &solution.offers[offer];
        let Some(thread) = &self.threads[offer.thread] else { return Ok(None) };
        let (action, held) = (&model.actions[offer.action], solution.threads[offer.thread].slots.len());
        let mut gaps = Gaps::unrelated(FIRST_SLOT + offer.frame.len() + vars.len(), self.meter)?;
        gaps.assume(thread, &[Some(THREAD)].into_iter().chain(slot_nodes(held)).collect::<Vec<_>>());
        gaps.make_void(CONSTANT);

        let mut sure = vec![THREAD, SEQUEL, PARTNER];
        for (node, &value) in (FIRST_SLOT..).zip(offer.frame.iter().chain(vars)) {
            let is_of_copy = *self.is_of_copy.entry(value).or_insert_with(|| {
                let mut each = solution.values.origins(value).map(|origin| is_of_copy(model, origin));
                let first = each.next().unwrap_or(false);
                each.all(|it| it == first).then_some(first)
            });
            match is_of_copy {
                Some(true) => sure.push(node),
                Some(false) => gaps.make_void(node),
                None => {}
            }
        }

        let generations = i32::from(starts_copy(model, offer.action) && !action.fresh.is_empty());
        gaps.restrict(if trigger == Trigger::Itself { THREAD } else { PARTNER }, SEQUEL, Gap::Exactly(generations));
        let frame: Vec<Node> = slot_nodes(offer.frame.len()).collect();
        for &marker in frame[held..][..action.fresh.len()].iter().flatten() {
            gaps.restrict(marker, SEQUEL, Gap::Exactly(0));
        }
        for guard in action.guards.iter().filter(|guard| guard.equal) {
            gaps.identify(node(guard.left, &frame), node(guard.right, &frame));
        }
        Ok(Some((gaps, sure)))
    }

    fn reach(&mut self, thread: ThreadId, gaps: Gaps) -> Result<(), OutOfBudget> {
        if gaps.join_into(&mut self.threads[thread]) {
            (0..self.events_of[thread].len()).try_for_each(|at| self.schedule(self.events_of[thread][at]))?;
        }
        Ok(())
    }

    fn schedule(&mut self, column: ColumnId) -> Result<(), OutOfBudget> {
        if !std::mem::replace(&mut self.is_pending[column], true) {
            self.pending.push_back(column);
        }
        self.meter.spend(1)
    }
}

fn slot_nodes(slots: usize) -> impl Iterator<Item = Node> {
    (FIRST_SLOT..FIRST_SLOT + slots).map(Some)
}

/// A name shares the node of the marker that it is made from.
fn node(operand: Operand, frame: &[Node]) -> Node {
    match operand {
        Operand::Slot(slot) | Operand::Made { copy: slot, .. } => frame[slot as usize],
        Operand::Const(_) => Some(CONSTANT),
        Operand::Known => None,
    }
}
