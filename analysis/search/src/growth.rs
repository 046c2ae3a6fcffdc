//! Loops that can be repeated for ever and leave threads over.
//!
//! Some steps use threads U that were there before them, and end with threads V. If V holds a copy of U with its
//! markers renamed one to one, the same steps can be taken from that copy, and so on; the rest of V piles up.

use std::rc::Rc;

use mobilens_model::{ActionId, Claim, Meter, Model, OutOfBudget, PointId};
use rustc_hash::FxHashSet;

use crate::goal::{Evidence, Goal, Sighting};
use crate::state::{Stamp, State, Thread, Value};

/// The steps from one state to a later one.
pub(crate) struct Segment<'a> {
    pub before: &'a State,
    pub after: &'a State,
    /// The ids of all that the steps use.
    pub used: &'a FxHashSet<Stamp>,
    pub fired: &'a FxHashSet<ActionId>,
}

impl Goal {
    pub(crate) fn is_growth(&self) -> bool {
        matches!(self, Goal::Growth { .. } | Goal::Breach(Claim::Bounded(_)))
    }

    /// The action by which a thread counts towards the pile.
    fn piles_up(&self, model: &Model, thread: &Thread) -> Option<ActionId> {
        model.points.get(thread.point).filter(|point| point.role.is_counted() && !point.of_context)?;
        let counts =
            |action: &ActionId| !matches!(self, Goal::Breach(Claim::Bounded(actions)) if !actions.contains(action));
        thread.offers(model).find(counts)
    }

    pub(crate) fn sight_loop(
        &self,
        model: &Model,
        segment: &Segment,
        meter: &mut Meter,
    ) -> Result<Option<Sighting>, OutOfBudget> {
        if matches!(self, Goal::Growth { cause, .. } if !segment.fired.contains(cause)) {
            return Ok(None);
        }
        meter.spend((segment.before.size() + segment.after.size()) / 4)?;
        let needed: Vec<&Rc<Thread>> = segment.before.atoms().filter(|atom| segment.used.contains(&atom.id)).collect();
        let is_touched = |atom: &&Rc<Thread>| atom.id.step >= segment.before.clock || segment.used.contains(&atom.id);
        let given: Vec<&Rc<Thread>> = segment.after.atoms().filter(is_touched).collect();
        let pile = |atoms: &[&Rc<Thread>]| atoms.iter().filter(|atom| self.piles_up(model, atom).is_some()).count();
        if pile(&given) <= pile(&needed) {
            return Ok(None);
        }
        let mut embedding = Embedding { needed: &needed, given: &given, images: Vec::new(), renaming: Vec::new() };
        if !embedding.find(meter)? {
            return Ok(None);
        }
        let left_over = given.iter().enumerate().filter(|(at, _)| !embedding.images.contains(at));
        let mut left_over: Vec<(Thread, ActionId)> =
            left_over.filter_map(|(_, atom)| Some((Thread::clone(atom), self.piles_up(model, atom)?))).collect();
        // Else a harmless loop would be blamed for what another leaves over meanwhile.
        if let Goal::Growth { cause, piles } = self {
            let descendants = descendants(model, *cause, meter)?;
            left_over.retain(|(thread, _)| piles.contains(&thread.point) || descendants.contains(&thread.point));
            if left_over.is_empty() {
                return Ok(None);
            }
        }
        let kept = embedding.images.iter().map(|&image| Rc::clone(given[image]));
        let kept = kept.chain(left_over.iter().take(1).map(|left| Rc::new(left.0.clone()))).collect();
        Ok(Some((Evidence::Threads(left_over), kept)))
    }
}

/// The points of the threads that an action starts, of those that they start, and so on.
fn descendants(model: &Model, action: ActionId, meter: &mut Meter) -> Result<FxHashSet<PointId>, OutOfBudget> {
    let (mut points, mut pending) = (FxHashSet::default(), vec![action]);
    while let Some(action) = pending.pop() {
        meter.spend(1)?;
        let new = model.actions[action].spawns.iter().filter(|spawn| points.insert(spawn.point));
        pending.extend(new.flat_map(|spawn| &model.points[spawn.point].actions));
    }
    Ok(points)
}

struct Embedding<'a> {
    needed: &'a [&'a Rc<Thread>],
    given: &'a [&'a Rc<Thread>],
    /// For the first of `needed`, positions in `given`.
    images: Vec<usize>,
    renaming: Vec<(Stamp, Stamp)>,
}

impl Embedding<'_> {
    /// Backtracks without recursion, as a loop may use thousands of threads.
    fn find(&mut self, meter: &mut Meter) -> Result<bool, OutOfBudget> {
        let (mut from, mut renamed_before) = (0, Vec::new());
        while let Some(atom) = self.needed.get(self.images.len()) {
            meter.spend(1 + self.given.len() / 8)?;
            let before = self.renaming.len();
            if let Some(image) = (from..self.given.len()).find(|&image| self.try_image(atom, image)) {
                self.images.push(image);
                renamed_before.push(before);
                from = 0;
                continue;
            }
            // A choice that renamed nothing could only be replaced by an equal thread.
            loop {
                let Some((image, before)) = self.images.pop().zip(renamed_before.pop()) else { return Ok(false) };
                if self.renaming.drain(before..).next().is_some() {
                    from = image + 1;
                    break;
                }
            }
        }
        Ok(true)
    }

    fn try_image(&mut self, atom: &Thread, position: usize) -> bool {
        let image = self.given[position];
        if image.point != atom.point || self.images.contains(&position) {
            return false;
        }
        let before = self.renaming.len();
        let fits = atom
            .slots
            .iter()
            .flat_map(Value::parts)
            .zip(image.slots.iter().flat_map(Value::parts))
            .all(|(from, to)| from.origin == to.origin && self.rename(from.copy, to.copy));
        if !fits {
            self.renaming.truncate(before);
        }
        fits
    }

    fn rename(&mut self, from: Stamp, to: Stamp) -> bool {
        if from == Stamp::ROOT || to == Stamp::ROOT {
            return from == to;
        }
        let clash = self.renaming.iter().find(|pair| pair.0 == from || pair.1 == to).copied();
        if clash.is_none() {
            self.renaming.push((from, to));
        }
        clash.is_none_or(|pair| pair == (from, to))
    }
}
