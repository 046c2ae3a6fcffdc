//! The actions that flow lets meet, and the values that can make a difference to them or to a claim.

use std::collections::BTreeSet;

use mobilens_model::{
    ActionId, Meter, Model, Operand, OriginId, OutOfBudget, PointId, Probe, RuleId, Slot, Table, any_combination,
    sorted,
};
use smallvec::SmallVec;

use crate::solution::Solution;

/// The value in a slot or, with an origin, the name that the copy whose marker is there makes. So a marker is kept as
/// those of its names that are still needed.
pub(super) type Field = (Slot, Option<OriginId>);

/// One action for each component of a rule.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Step {
    pub rule: RuleId,
    pub actions: SmallVec<[ActionId; 2]>,
}

pub(super) struct Steps {
    pub all: Vec<Step>,
    /// The steps that a thread at each point may take, and as which component.
    pub at: Table<PointId, Vec<(usize, usize)>>,
    /// The fields that a thread at each point needs.
    pub of_point: Table<PointId, BTreeSet<Field>>,
    /// The fields that each action needs beyond those.
    pub of_action: Table<ActionId, BTreeSet<Field>>,
}

pub(super) fn field(operand: Operand, made: Option<OriginId>) -> Option<Field> {
    match operand {
        Operand::Slot(slot) => Some((slot, made)),
        Operand::Made { origin, copy } if made.is_none() => Some((copy, Some(origin))),
        _ => None,
    }
}

impl Steps {
    /// `probes` are what the claims read.
    pub fn new(model: &Model, solution: &Solution, probes: &[Probe], meter: &mut Meter) -> Result<Self, OutOfBudget> {
        let mut all = Vec::new();
        for meeting in solution.meetings.values() {
            let actions = |firings| sorted(solution.firings(firings).map(|firing| solution.action_of(firing)));
            let sides: Vec<_> = meeting.sides.iter().map(|side| actions(&side.firings)).collect();
            if any_combination(&sides, |actions| {
                all.push(Step { rule: meeting.rule, actions: actions.into() });
                meter.spend(16).is_err()
            }) {
                return Err(OutOfBudget);
            }
        }
        let (mut all, mut at) = (sorted(all), model.points.map(|_| Vec::new()));
        let changes = |&action: &ActionId| !model.actions[action].stays || !model.actions[action].spawns.is_empty();
        all.retain(|step| step.actions.iter().any(changes));
        for (id, step) in all.iter().enumerate() {
            for (component, &action) in step.actions.iter().enumerate() {
                at[model.actions[action].point].push((id, component));
            }
        }
        let (of_point, of_action) = (model.points.map(|_| BTreeSet::new()), model.actions.map(|_| BTreeSet::new()));
        let mut steps = Self { all, at, of_point, of_action };
        for probe in probes {
            steps.need(model, probe.action, probe.operand, None);
        }
        while (0..steps.all.len()).rev().filter(|&step| steps.spread(model, step)).count() > 0 {
            meter.spend(32 * steps.all.len())?;
        }
        Ok(steps)
    }

    /// Notes what a step needs, given what is needed after it. Returns whether any of that is new.
    fn spread(&mut self, model: &Model, step: usize) -> bool {
        let Step { rule, actions } = self.all[step].clone();
        let (rule, mut grew) = (&model.rules[rule], false);
        let mut is_needed = rule.compared_vars();
        for (&id, component) in actions.iter().zip(&rule.components) {
            for guard in &model.actions[id].guards {
                grew |= self.need(model, id, guard.left, None) | self.need(model, id, guard.right, None);
            }
            for spawn in &model.actions[id].spawns {
                for (slot, made) in self.of_point[spawn.point].clone() {
                    grew |= self.need(model, id, spawn.args[slot as usize], made);
                }
            }
            for (slot, &var) in (model.first_bound_slot(id) as Slot..).zip(&component.binds) {
                is_needed[var as usize] |= self.of_action[id].contains(&(slot, None));
            }
        }
        for (&id, component) in actions.iter().zip(&rule.components) {
            for (&param, &var) in model.actions[id].params.iter().zip(&component.params) {
                grew |= is_needed[var as usize] && self.need(model, id, param, None);
            }
        }
        grew
    }

    fn need(&mut self, model: &Model, action: ActionId, operand: Operand, made: Option<OriginId>) -> bool {
        let point = model.actions[action].point;
        field(operand, made).is_some_and(|field| match field.0 < model.points[point].slots {
            true => self.of_point[point].insert(field),
            false => self.of_action[action].insert(field),
        })
    }
}
