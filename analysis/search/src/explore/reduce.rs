//! Partial-order reduction: steps that need not be interleaved with others (Dal Zilio 1994, 3.2).
//!
//! If the threads that a step uses up can never do anything else, the step commutes with every other. If the goal does
//! not look at them either, any run that meets the goal still does with that step taken first.

use mobilens_execute::{Resource, Stamp, State, Step, Thread, is_common_knowledge};
use mobilens_model::{ActionId, Id, Meter, Model, OutOfBudget, PointId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::cone::Cone;
use crate::guide::Guide;

pub(super) struct Independence<'a> {
    model: &'a Model,
    guide: &'a Guide,
    /// For an action, the points of its partners and those from which such a point can come.
    conflicts: FxHashMap<ActionId, FxHashSet<PointId>>,
}

/// A step in which the context takes a message.
pub(super) struct Interception {
    /// Whether the context learns something new.
    pub teaches: bool,
    /// Whether nobody else could have had the message.
    pub is_exact: bool,
}

impl<'a> Independence<'a> {
    pub fn new(model: &'a Model, guide: &'a Guide) -> Self {
        Self { model, guide, conflicts: FxHashMap::default() }
    }

    /// Whether the step can be taken before all others.
    pub fn can_go_first(
        &mut self,
        cone: &Cone,
        state: &State,
        step: &Step,
        meter: &mut Meter,
    ) -> Result<bool, OutOfBudget> {
        let model = self.model;
        let participants = || step.components.iter().filter_map(|&(id, action)| Some((state.thread(id)?, action)));
        let used_up = || participants().filter(|&(_, action)| !model.actions[action].stays);
        let is_plain =
            |(thread, action): (&Thread, ActionId)| model.is_own(action) && thread.offers(model).count() == 1;
        if model.rules[step.rule].broadcast.is_some()
            || !participants().all(is_plain)
            || used_up().next().is_none()
            || used_up().any(|(thread, _)| cone.is_visible[thread.point])
            || step.actions().any(|action| cone.is_spoilt_by(model, action))
        {
            return Ok(false);
        }
        meter.spend(state.size() / 4)?;
        if step.components.len() == 1 || self.has_private_subject(state, step) {
            return Ok(true);
        }
        for (_, action) in used_up() {
            let conflicts = self.conflicts(action, meter)?;
            let is_in_conflict =
                |thread: &Thread| match step.components.iter().find(|component| component.0 == thread.id) {
                    None => conflicts.contains(&thread.point),
                    // A participant that stays may meanwhile serve others, and start a partner by that.
                    Some(&(_, played)) => {
                        let played = &model.actions[played];
                        played.stays && played.spawns.iter().any(|spawn| conflicts.contains(&spawn.point))
                    }
                };
            if state.threads().any(is_in_conflict) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether the context takes a message that its sender can only send, which hardly ever costs it anything: it can
    /// pass the message on.
    pub fn interception(&self, cone: &Cone, state: &State, step: &Step) -> Option<Interception> {
        let model = self.model;
        let &[(sender, output), (_, input)] = &step.components[..] else { return None };
        let (sender, sending, taking) = (state.thread(sender)?, &model.actions[output], &model.actions[input]);
        let is_plain = model.is_own(output)
            && !model.point_of(output).located
            && (taking.stays && taking.spawns.is_empty() && !taking.learns.is_empty())
            && (!cone.is_visible[sender.point] && !cone.is_spoilt_by(model, output))
            && sender.offers(model).count() == 1;
        let teaches = is_plain && step.bound(model, 1).any(|value| !state.knows(model, None, &value));
        let is_last = !sending.stays || (teaches && sending.fresh.is_empty() && sending.spawns.is_empty());
        let has_rival = || self.guide.partners(output).any(|partner| model.is_own(partner));
        (is_plain && is_last).then(|| Interception { teaches, is_exact: !has_rival() })
    }

    /// Whether all components meet on a name of a copy that nobody else holds anything of.
    fn has_private_subject(&self, state: &State, step: &Step) -> bool {
        let model = self.model;
        let Some(subject) = step.params(model, 0).next().filter(|subject| subject.copy != Stamp::ROOT) else {
            return false;
        };
        let participates = |thread: &Thread| step.components.iter().any(|component| component.0 == thread.id);
        let holds_none = |resource: Resource| resource.names().all(|value| value.copy != subject.copy);
        !is_common_knowledge(model, &subject)
            && step.actions().all(|action| !model.point_of(action).located)
            && (0..step.components.len())
                .all(|component| step.params(model, component).next().as_ref() == Some(&subject))
            && state.resources().all(|it| it.as_thread().is_some_and(participates) || holds_none(it))
    }

    fn conflicts(&mut self, action: ActionId, meter: &mut Meter) -> Result<&FxHashSet<PointId>, OutOfBudget> {
        if !self.conflicts.contains_key(&action) {
            let point_of = |action: ActionId| self.model.actions[action].point;
            let (mut conflicts, mut frontier) =
                (FxHashSet::default(), Vec::from_iter(self.guide.partners(action).map(point_of)));
            while let Some(point) = frontier.pop() {
                meter.spend(1)?;
                if conflicts.insert(point) {
                    frontier.extend(self.guide.makers[point.index()].iter().copied().map(point_of));
                }
            }
            self.conflicts.insert(action, conflicts);
        }
        Ok(&self.conflicts[&action])
    }
}
