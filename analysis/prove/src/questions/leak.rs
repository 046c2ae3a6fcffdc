//! Restricted names that the context learns, and how they get there.

use std::collections::{BTreeMap, VecDeque};

use indexmap::IndexMap;
use mobilens_model::{Operand, OriginId, OriginKind, sorted};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::pass::Pass;
use crate::counting::matrix::ColumnId;
use crate::domain::names::{KNOWN, Value};
use crate::findings::{Hop, Leak};
use crate::solution::{Event, ThreadId};

/// Somewhere that a value is held.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Holder {
    Slot(ThreadId, usize),
    Read(ColumnId, Operand),
}

/// A firing of the system, and one of its parameters.
type Output = (ColumnId, Operand);

/// How many outputs are traced back for one name. Each costs a search, and more would not be read. They only explain a
/// leak, so the value decides no verdict.
const MOST_OUTPUTS: usize = 12;
/// How many firings are tried to find those outputs. It is larger because several may be of one action or have no
/// route.
const MOST_FIRINGS: usize = 4 * MOST_OUTPUTS;

impl Pass<'_> {
    pub fn leaks(&mut self, is_wanted: &dyn Fn(OriginId) -> bool) -> Vec<Leak> {
        self.start_family();
        let overheard = self.overheard();
        let mut carriers: BTreeMap<OriginId, Vec<&[Output]>> = BTreeMap::new();
        for (&value, outputs) in &overheard {
            for origin in self.given_away(value).into_iter().filter(|&origin| is_wanted(origin)) {
                carriers.entry(origin).or_default().push(outputs);
            }
        }
        let mut leaks = Vec::new();
        for origin in self.known_restrictions().into_iter().filter(|&origin| is_wanted(origin)) {
            let outputs = carriers.remove(&origin).unwrap_or_default();
            if outputs.is_empty() || !self.never_offered(&outputs) {
                let candidates = Vec::from_iter(outputs.into_iter().flatten().copied().take(MOST_FIRINGS));
                leaks.push(self.explain(origin, &candidates).unwrap_or_else(|| Leak::unexplained(origin)));
            }
        }
        leaks
    }

    /// The restrictions that have a name among what the context knows. This alone decides what may leak.
    fn known_restrictions(&self) -> Vec<OriginId> {
        let names = self.solution.values.members(Value::Set(KNOWN));
        let origins = names.filter(|&name| self.solution.is_representative(self.model, name)).map(|name| name.origin);
        sorted(origins.filter(|&origin| self.model.origins[origin].kind == OriginKind::Private))
    }

    /// The system's outputs that the context takes, by the value that they hand it, earliest first.
    fn overheard(&self) -> IndexMap<Value, Vec<Output>, FxBuildHasher> {
        let (model, solution) = (self.model, &self.solution);
        let (mut outputs, mut seen): (IndexMap<Value, Vec<Output>, _>, _) = (IndexMap::default(), FxHashSet::default());
        for learner in solution.events.ids().filter_map(|column| solution.firing(column)) {
            let slots = model.actions[solution.action_of(learner)].learns.iter().filter_map(|learnt| learnt.slot());
            for slot in
                slots.map(|slot| slot as usize).filter(|&slot| seen.insert((learner.meeting, learner.component, slot)))
            {
                for (column, operand) in solution.senders(model, learner, slot) {
                    let value = solution.firing(column).map(|sender| solution.values.read(operand, &sender.frame));
                    if let Some(value) = value.filter(|&value| value != Value::Set(KNOWN)) {
                        outputs.entry(value).or_default().push((column, operand));
                    }
                }
            }
        }
        outputs
    }

    /// The restrictions whose names the context gets out of a value.
    fn given_away(&mut self, value: Value) -> Vec<OriginId> {
        let (model, solution, values) = (self.model, &self.solution, &self.solution.values);
        // With no steps left, the context is taken to open everything.
        let open = |term| values.openable(model, term, &mut self.meter).unwrap_or_else(|_| values.args(term));
        let names = values.within(value, open).into_iter();
        let known =
            names.filter(|&name| solution.is_representative(model, name) && values.may_be(Value::Set(KNOWN), name));
        sorted(known.map(|name| name.origin).filter(|&origin| model.origins[origin].kind == OriginKind::Private))
    }

    /// Whether none of these outputs is ever offered. Flow has let them all fire, so only exact counting can show that.
    fn never_offered(&mut self, outputs: &[&[Output]]) -> bool {
        let count = outputs.iter().map(|group| group.len()).sum();
        self.exact.as_mut().is_some_and(|meter| meter.spend(count).is_ok()) && {
            let senders =
                outputs.iter().copied().flatten().filter_map(|output| Some(self.solution.firing(output.0)?.offer));
            self.bound(&self.solution.rows_of(senders), Some(0)).is_ok()
        }
    }

    /// Finds the outputs to blame for a leak. One that only repeats what the context said has no route, and is left
    /// out.
    fn explain(&mut self, origin: OriginId, candidates: &[Output]) -> Option<Leak> {
        let (mut first, mut outputs) = (None, Vec::new());
        for &(column, operand) in candidates {
            let action = self.solution.action_of(self.solution.firing(column)?);
            if outputs.len() < MOST_OUTPUTS
                && !outputs.contains(&action)
                && let Some(route) = self.route(origin, Holder::Read(column, operand))
            {
                outputs.push(action);
                first.get_or_insert((column, route));
            }
        }
        let (column, route) = first.unwrap_or((candidates.first()?.0, Vec::new()));
        let sender = self.solution.firing(column)?;
        let action = self.solution.action_of(sender);
        if outputs.is_empty() {
            outputs.push(action);
        }
        let values = &self.solution.values;
        let subject = values.origins(self.solution.subject(sender.meeting, sender.component)?).next();
        let chosen_from = values.read(*self.model.actions[action].params.first()?, &sender.frame);
        let subject_from_context =
            values.origins(chosen_from).any(|origin| self.model.origins[origin].kind == OriginKind::Context);
        Some(Leak { origin, outputs, subject, subject_from_context, route, plans: Vec::new() })
    }

    /// A shortest way back from a holder to the restriction.
    fn route(&mut self, origin: OriginId, last: Holder) -> Option<Vec<Hop>> {
        let mut next_of: FxHashMap<Holder, Option<(Holder, Option<Hop>)>> = FxHashMap::default();
        next_of.insert(last, None);
        let mut frontier = VecDeque::from([last]);
        while let Some(holder) = frontier.pop_front() {
            if self.is_where_it_starts(holder) {
                let path = std::iter::successors(next_of[&holder], |(next, _)| next_of[next]);
                return Some(path.filter_map(|(_, hop)| hop).collect());
            }
            let earlier = self.earlier_holders(holder);
            self.meter.spend(1 + earlier.len()).ok()?;
            for (earlier, hop) in earlier {
                if !next_of.contains_key(&earlier) && self.may_hold(earlier, origin) {
                    next_of.insert(earlier, Some((holder, hop)));
                    frontier.push_back(earlier);
                }
            }
        }
        None
    }

    fn is_where_it_starts(&self, holder: Holder) -> bool {
        match holder {
            Holder::Read(_, operand) => matches!(operand, Operand::Const(_) | Operand::Made { .. }),
            Holder::Slot(thread, _) => self.solution.net.initial[self.solution.threads[thread].row] > 0,
        }
    }

    fn may_hold(&mut self, holder: Holder, origin: OriginId) -> bool {
        let solution = &self.solution;
        let value = match holder {
            Holder::Slot(thread, slot) => Some(solution.threads[thread].slots[slot]),
            Holder::Read(column, operand) => {
                solution.firing(column).map(|read| solution.values.read(operand, &read.frame))
            }
        };
        let Some(value) = value else { return false };
        let origins = self.origins_within.entry(value).or_insert_with(|| {
            let names = solution.values.within(value, |term| solution.values.args(term));
            // The route's next step notices if this was too much.
            let _ = self.meter.spend(names.len());
            sorted(names.iter().map(|name| name.origin))
        });
        origins.binary_search(&origin).is_ok()
    }

    fn earlier_holders(&self, holder: Holder) -> Vec<(Holder, Option<Hop>)> {
        let (model, solution) = (self.model, &self.solution);
        match holder {
            Holder::Slot(thread, slot) => {
                let makers = solution.net.producers(solution.threads[thread].row);
                let earlier = makers.filter_map(|column| match &solution.events[column] {
                    Event::Move { thread: from, .. } => Some(Holder::Slot(*from, slot)),
                    Event::Firing(firing) => {
                        let spawn = firing.spawned.iter().position(|&spawned| spawned == thread)?;
                        Some(Holder::Read(column, model.actions[solution.action_of(firing)].spawns[spawn].args[slot]))
                    }
                });
                earlier.map(|earlier| (earlier, None)).collect()
            }
            Holder::Read(column, operand) => {
                let (Some(firing), Operand::Slot(slot)) = (solution.firing(column), operand) else { return Vec::new() };
                let (offer, slot) = (&solution.offers[firing.offer], slot as usize);
                if slot < solution.threads[offer.thread].slots.len() {
                    return vec![(Holder::Slot(offer.thread, slot), None)];
                }
                let mut next_slot =
                    solution.threads[offer.thread].slots.len() + model.actions[offer.action].fresh.len();
                for work in &model.actions[offer.action].works {
                    next_slot += model.width_of(work);
                    if slot < next_slot {
                        return work.operands().iter().map(|&operand| (Holder::Read(column, operand), None)).collect();
                    }
                }
                let position = slot.saturating_sub(offer.frame.len()) as u32;
                let senders = solution.senders(model, firing, slot).filter_map(|(column, operand)| {
                    let sender = solution.action_of(solution.firing(column)?);
                    Some((Holder::Read(column, operand), Some(Hop { sender, receiver: offer.action, position })))
                });
                senders.collect()
            }
        }
    }
}
