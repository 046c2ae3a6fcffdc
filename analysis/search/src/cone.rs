//! The cone of influence of a goal: the points and actions that can matter to it.
//!
//! Every goal but a deadlock asks that some threads be there, and more threads never spoil it. So a step that starts
//! no thread that matters can be left out of any run, and the threads that do not matter can be forgotten.
//! Bookkeeping cannot be put off, so it matters wherever it takes away a thread that does.
//!
//! The records of an agreement's begins do spoil its breach. So they are never forgotten, and never made for their own
//! sake.

mod subgoals;

use mobilens_model::{ActionId, Claim, Id, Model, PointId, Role, RuleId, Table};
use rustc_hash::FxHashSet;

use self::subgoals::Subgoal;
use crate::goal::Goal;
use crate::guide::Guide;

pub(crate) struct Cone {
    /// The points that the goal itself looks at.
    pub is_visible: Table<PointId, bool>,
    /// The points whose threads are kept in a state.
    pub matters: Table<PointId, bool>,
    /// The points whose threads stand in the way of the goal.
    pub spoils: Table<PointId, bool>,
    /// The actions that bring the goal nearer, nearest first.
    pub productive: Vec<ActionId>,
    is_productive: Table<ActionId, bool>,
    pub subgoals: Vec<Subgoal>,
}

impl Cone {
    /// `toward` are actions that are likely to be offered together when the goal is met.
    pub fn new(model: &Model, guide: &Guide, goal: &Goal, toward: &[ActionId]) -> Self {
        let (visible, mut subgoals) = subgoals::of_goal(model, guide, goal);
        subgoals.extend(toward.iter().map(|&action| Subgoal {
            points: vec![model.actions[action].point],
            count: 1,
            is_necessary: false,
        }));
        let mut cone = Self {
            is_visible: model.points.map(|_| false),
            matters: model.points.map(|_| false),
            spoils: model.points.map(|_| false),
            productive: Vec::new(),
            is_productive: model.actions.map(|_| false),
            subgoals,
        };
        visible.iter().for_each(|&point| cone.is_visible[point] = true);
        let learning = model.actions.ids().filter(|&action| !model.actions[action].learns.is_empty());
        let cause = if let Goal::Growth { cause, .. } = goal { Some(*cause) } else { None };
        cone.close(model, guide, visible, learning.filter(|_| goal.is_leak()).chain(cause).collect());
        if let Goal::Breach(Claim::Agreement(agreement)) = goal {
            for point in agreement.begun.iter().map(|probe| model.actions[probe.action].point) {
                (cone.matters[point], cone.spoils[point]) = (true, true);
            }
        }
        if goal.is_deadlock() {
            cone.take_everything(model);
        }
        cone
    }

    /// Widens the cone to the whole model. Only the records that the goal does not read stay out, as they take no step.
    pub fn take_everything(&mut self, model: &Model) {
        model.points.iter().for_each(|(id, point)| self.matters[id] |= point.role != Role::Record);
        self.is_productive = model.actions.map(|_| true);
    }

    pub fn is_spoilt_by(&self, model: &Model, action: ActionId) -> bool {
        model.actions[action].spawns.iter().any(|spawn| self.spoils[spawn.point])
    }

    pub fn is_useful(&self, model: &Model, rule: RuleId, actions: &[ActionId]) -> bool {
        model.rules[rule].broadcast.is_some() || actions.iter().any(|&action| self.is_productive[action])
    }

    /// Adds these points and actions, and all that they depend on.
    fn close(&mut self, model: &Model, guide: &Guide, mut points: Vec<PointId>, mut actions: Vec<ActionId>) {
        let mut needed_sides = FxHashSet::default();
        let (mut needs_knowledge, mut needs_places) = (false, false);
        while !(points.is_empty() && actions.is_empty()) {
            for point in std::mem::take(&mut points) {
                if std::mem::replace(&mut self.matters[point], true) {
                    continue;
                }
                actions.extend(&guide.makers[point.index()]);
                points.extend(guide.hidden_partners(model, point));
                if model.points[point].of_context && !std::mem::replace(&mut needs_knowledge, true) {
                    actions.extend(model.actions.ids().filter(|&action| !model.actions[action].learns.is_empty()));
                }
                if model.points[point].located && !std::mem::replace(&mut needs_places, true) {
                    let broadcasting = guide.meetings.iter().filter(|(rule, _)| model.rules[*rule].broadcast.is_some());
                    actions.extend(broadcasting.flat_map(|(_, sides)| &sides[0]));
                }
            }
            for action in std::mem::take(&mut actions) {
                if std::mem::replace(&mut self.is_productive[action], true) {
                    continue;
                }
                self.productive.push(action);
                points.push(model.actions[action].point);
                for &(meeting, own) in guide.sides_of(action) {
                    let sides = guide.meetings[meeting].1.iter().enumerate();
                    let new_sides = sides.filter(|&(side, _)| side != own && needed_sides.insert((meeting, side)));
                    points.extend(new_sides.flat_map(|side| side.1).map(|&partner| model.actions[partner].point));
                }
            }
        }
    }
}
