//! Loops that can be repeated for ever and leave threads over.
//!
//! Some steps use threads U that were there before them, and end with threads V. If V holds a copy of U with its
//! markers renamed one to one, the same steps can be taken from that copy, and so on; the rest of V piles up.

use mobilens_execute::{Evidence, Resource, ResourceId, Stamp, State, Thread, Value};
use mobilens_model::{ActionId, Claim, Meter, Model, OutOfBudget, PointId};
use rustc_hash::FxHashSet;

use crate::goal::Goal;
use crate::witness::Witness;

/// The steps from one state to a later one.
pub(crate) struct Segment<'a> {
    pub before: &'a State,
    pub after: &'a State,
    /// The ids of all that the steps use.
    pub used: &'a FxHashSet<ResourceId>,
    pub fired: &'a FxHashSet<ActionId>,
}

pub(crate) fn in_loop(
    model: &Model,
    goal: &Goal,
    segment: &Segment,
    meter: &mut Meter,
) -> Result<Option<Witness>, OutOfBudget> {
    let Segment { before, after, used, fired } = *segment;
    if matches!(goal, Goal::Growth { cause, .. } if !fired.contains(cause)) {
        return Ok(None);
    }
    meter.spend((before.size() + after.size()) / 4)?;
    let is_used = |resource: &Resource| used.contains(&resource.id());
    let needed: Vec<Resource> = before.resources().filter(is_used).collect();
    let given: Vec<Resource> =
        after.resources().filter(|it| it.made_by() >= before.next_step() || is_used(it)).collect();
    let pile = |resources: &[Resource]| resources.iter().filter_map(|&it| counted(model, goal, it)).count();
    if pile(&given) <= pile(&needed) {
        return Ok(None);
    }
    let mut embedding = Embedding { needed: &needed, given: &given, images: Vec::new(), renaming: Vec::new() };
    if !embedding.find(meter)? {
        return Ok(None);
    }
    let left_over = given.iter().enumerate().filter(|(at, _)| !embedding.images.contains(at));
    let mut left_over: Vec<_> = left_over.filter_map(|(_, &resource)| counted(model, goal, resource)).collect();
    // Without this check, a harmless loop would be blamed for what another leaves over meanwhile.
    if let Goal::Growth { cause, piles } = goal {
        let descendants = descendants(model, *cause, meter)?;
        left_over.retain(|(thread, _)| piles.contains(&thread.point) || descendants.contains(&thread.point));
        if left_over.is_empty() {
            return Ok(None);
        }
    }
    let given_back = embedding.images.iter().map(|&image| given[image]);
    let one_more = left_over.first().map(|&(thread, _)| Resource::Thread(thread));
    let evidence = Evidence::Threads(left_over.iter().map(|&(thread, action)| (thread.clone(), action)).collect());
    Ok(Some(Witness::new(evidence, given_back.chain(one_more))))
}

/// The thread and the action by which a resource counts towards the pile, if it does.
fn counted<'a>(model: &Model, goal: &Goal, resource: Resource<'a>) -> Option<(&'a Thread, ActionId)> {
    let thread = resource.as_thread()?;
    let point = &model.points[thread.point];
    if !point.role.is_counted() || point.of_context {
        return None;
    }
    let counts =
        |action: &ActionId| !matches!(goal, Goal::Breach(Claim::Bounded(actions)) if !actions.contains(action));
    Some((thread, thread.offers(model).find(counts)?))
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

/// A search for a copy of `needed` within `given`, with its markers renamed one to one.
struct Embedding<'a> {
    needed: &'a [Resource<'a>],
    given: &'a [Resource<'a>],
    /// The position in `given` of each of `needed` that has been placed so far.
    images: Vec<usize>,
    renaming: Vec<(Stamp, Stamp)>,
}

impl Embedding<'_> {
    /// Backtracks without recursion, as a loop may use thousands of threads.
    fn find(&mut self, meter: &mut Meter) -> Result<bool, OutOfBudget> {
        let (mut from, mut renamed_before) = (0, Vec::new());
        while let Some(&resource) = self.needed.get(self.images.len()) {
            meter.spend(1 + self.given.len() / 8)?;
            let before = self.renaming.len();
            if let Some(image) = (from..self.given.len()).find(|&image| self.try_image(resource, image)) {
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

    fn try_image(&mut self, resource: Resource, position: usize) -> bool {
        let image = self.given[position];
        if image.point() != resource.point() || self.images.contains(&position) {
            return false;
        }
        let before = self.renaming.len();
        let fits = resource
            .slots()
            .iter()
            .flat_map(Value::subterms)
            .zip(image.slots().iter().flat_map(Value::subterms))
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
