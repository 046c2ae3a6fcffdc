//! The cone of influence of a goal: the points and actions that can matter to it.
//!
//! Every goal but a blockage asks that some threads be there, and more threads never spoil it. So a step that starts
//! no thread that matters can be left out of any run, and the threads that do not matter can be forgotten.
//! Bookkeeping cannot be put off, so it matters wherever it takes away a thread that does.
//!
//! The records of an agreement's begins do spoil its breach. So they are never forgotten, and never made for their own
//! sake.
//!
//! For a stuck thread, each step that uses up a thread that matters is of use too. What is left out then changes
//! nothing about what the others can do.

mod subgoals;

use mobilens_model::{ActionId, Claim, Id, Model, PointId, Role, RuleId, Table, sorted};
use rustc_hash::FxHashSet;

use self::subgoals::Subgoal;
use crate::goal::{Goal, can_give};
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
    /// Whether the context takes no step, though it is there to be reckoned with. Nothing is ruled out that way.
    pub leaves_context_out: bool,
    /// How often a thread may start others without using anything up. Nothing is ruled out if a run reaches this.
    pub most_copies: Option<usize>,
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
        let mut cone = Self { subgoals, ..Self::empty(model) };
        if goal.is_about_stuck_threads() {
            cone.take_waits(model, guide, goal);
            return cone;
        }
        visible.iter().for_each(|&point| cone.is_visible[point] = true);
        let learning = model.actions.ids().filter(|&action| !model.actions[action].learns.is_empty());
        let cause = if let Goal::Growth { cause, .. } = goal { Some(*cause) } else { None };
        cone.close(model, guide, visible, learning.filter(|_| goal.is_leak()).chain(cause).collect(), false);
        if let Goal::Breach(Claim::Agreement(agreement)) = goal {
            for point in agreement.begun.iter().map(|probe| model.actions[probe.action].point) {
                (cone.matters[point], cone.spoils[point]) = (true, true);
            }
        }
        if goal.is_halt() {
            cone.take_everything(model);
        }
        cone
    }

    /// All that can help a thread of this point to take a step.
    pub fn of_help(model: &Model, guide: &Guide, point: PointId) -> Self {
        let mut cone = Self::empty(model);
        cone.close(model, guide, vec![point], model.points[point].actions.clone(), false);
        cone
    }

    fn empty(model: &Model) -> Self {
        Self {
            is_visible: model.points.map(|_| false),
            matters: model.points.map(|_| false),
            spoils: model.points.map(|_| false),
            productive: Vec::new(),
            is_productive: model.actions.map(|_| false),
            leaves_context_out: false,
            most_copies: None,
            subgoals: Vec::new(),
        }
    }

    fn take_waits(&mut self, model: &Model, guide: &Guide, goal: &Goal) {
        let points: Vec<PointId> = match goal {
            Goal::Deadlock => model.points.ids().filter(|&point| can_give(model, point)).collect(),
            _ => goal.suspect_actions(model).into_iter().map(|action| model.actions[action].point).collect(),
        };
        let points = sorted(points);
        let actions = points.iter().flat_map(|&point| &model.points[point].actions).copied().collect();
        self.close(model, guide, points, actions, true);
        // A message that is never taken, or an ambient that is never met, may still show who waits for whom.
        for (id, point) in model.points.iter().filter(|_| *goal == Goal::Deadlock) {
            let is_inert = point.actions.iter().all(|&action| guide.sides_of(action).is_empty());
            self.matters[id] |= point.role != Role::Record && is_inert;
        }
    }

    /// Widens the cone to the whole model. Only the records that the goal does not read stay out, as they take no step.
    pub fn take_everything(&mut self, model: &Model) {
        model.points.iter().for_each(|(id, point)| self.matters[id] |= point.role != Role::Record);
        self.is_productive = model.actions.map(|_| true);
    }

    /// Whether a step that uses nothing up may start threads that matter, as a server does that the context can call.
    pub fn has_source(&self, model: &Model, guide: &Guide) -> bool {
        let stays = |&action: &ActionId| model.actions[action].stays;
        let starts =
            |action: &ActionId| stays(action) && model.actions[*action].spawns.iter().any(|it| self.matters[it.point]);
        let mut free = guide.meetings.iter().filter(|(_, sides)| sides.iter().all(|side| side.iter().any(stays)));
        free.any(|(_, sides)| sides.iter().flatten().any(starts))
    }

    pub fn is_spoilt_by(&self, model: &Model, action: ActionId) -> bool {
        model.actions[action].spawns.iter().any(|spawn| self.spoils[spawn.point])
    }

    pub fn is_useful(&self, model: &Model, rule: RuleId, actions: &[ActionId]) -> bool {
        (model.rules[rule].broadcast.is_some() || actions.iter().any(|&action| self.is_productive[action]))
            && (!self.leaves_context_out || actions.iter().all(|&action| model.is_own(action)))
    }

    /// Adds these points and actions, and all that they depend on. `with_takers` adds what uses them up.
    fn close(
        &mut self,
        model: &Model,
        guide: &Guide,
        mut points: Vec<PointId>,
        mut actions: Vec<ActionId>,
        with_takers: bool,
    ) {
        let mut needed_sides = FxHashSet::default();
        let (mut needs_knowledge, mut needs_places) = (false, false);
        while !(points.is_empty() && actions.is_empty()) {
            for point in std::mem::take(&mut points) {
                if std::mem::replace(&mut self.matters[point], true) {
                    continue;
                }
                actions.extend(&guide.makers[point.index()]);
                actions
                    .extend(model.points[point].actions.iter().filter(|&&it| with_takers && !model.actions[it].stays));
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
