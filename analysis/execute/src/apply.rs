//! Taking a step. Each is checked in full, so applying the steps of a trace is its replay.

use std::rc::Rc;

use mobilens_model::{Action, ActionId, Model, Operand, PointId};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::resource::Resource;
use crate::stamp::StepNumber;
use crate::state::State;
use crate::step::{Step, is_barred};
use crate::thread::{Thread, ThreadId, Values, read};
use crate::value::Value;

/// The thread of one component of a step, with its whole frame.
type Participant = (Rc<Thread>, Values);

impl State {
    /// Takes the step, without the bookkeeping after it. Returns false, and changes nothing, if it is not possible.
    pub fn apply(&mut self, model: &Model, step: &Step) -> bool {
        let Some(participants) = self.participants(model, step) else { return false };
        let (mut picks, mut spawned) = (step.picks.iter().cloned(), 0);
        for ((thread, frame), action) in participants.iter().zip(step.actions()) {
            let (action, place) = (&model.actions[action], thread.place(model));
            if let (false, Some(position)) = (action.stays, self.position(thread.id)) {
                self.threads.remove(position);
            }
            for value in action.learns.iter().filter_map(|&learnt| read(learnt, frame)) {
                self.learn(model, step.number, place.as_ref(), value);
            }
            for spawn in &action.spawns {
                let slots: Values =
                    spawn.args.iter().filter_map(|&arg| read(arg, frame).or_else(|| picks.next())).collect();
                if is_agent(model, spawn.point) && model.points[spawn.point].located {
                    let inherited: Vec<Value> =
                        self.facts_at(place.as_ref()).map(|fact| fact.value().clone()).collect();
                    inherited.into_iter().for_each(|value| self.learn(model, step.number, Some(&slots[0]), value));
                }
                self.spawn(model, ThreadId { step: step.number, nth: spawned }, spawn.point, slots);
                spawned += 1;
            }
        }
        if let Some(broadcast) = model.rules[step.rule].broadcast {
            self.relocate(model, step.number, &step.vars[broadcast.from as usize], &step.vars[broadcast.to as usize]);
        }
        self.next_step = step.number + 1;
        true
    }

    /// The step with a stand-in for each thread that is gone: one that shows the same values, by the same action or,
    /// for a token, by that of another token.
    pub fn with_stand_ins(&self, model: &Model, step: &Step) -> Option<Step> {
        let is_token = |action: &Action| !action.stays && action.spawns.is_empty() && action.learns.is_empty();
        let mut step = step.clone();
        for component in 0..step.components.len() {
            let (id, played) = step.components[component];
            if self.position(id).is_some() {
                continue;
            }
            let fits = |thread: &Thread, id: ActionId| {
                let (action, original) = (&model.actions[id], &model.actions[played]);
                let mut shown = action.params.iter().zip(step.params(model, component));
                (id == played || (action.kind == original.kind && is_token(action) && is_token(original)))
                    && shown.all(|(&operand, value)| thread.read(model, id, operand) == Some(value))
            };
            let mut free = self.threads().filter(|thread| step.components.iter().all(|it| it.0 != thread.id));
            step.components[component] =
                free.find_map(|thread| Some((thread.id, thread.offers(model).find(|&it| fits(thread, it))?)))?;
        }
        Some(step)
    }

    /// The threads of a step, if it is possible here.
    fn participants(&self, model: &Model, step: &Step) -> Option<SmallVec<[Participant; 3]>> {
        let rule = &model.rules[step.rule];
        if step.number < self.next_step
            || step.components.len() != rule.components.len()
            || is_barred(model, step.rule, step.actions(), |var| step.vars.get(var))
        {
            return None;
        }
        let (mut participants, mut picks) = (SmallVec::new(), step.picks.iter());
        for (component, &(id, action_id)) in step.components.iter().enumerate() {
            let (thread, action) = (&self.threads[self.position(id)?], &model.actions[action_id]);
            let is_free = model.points[thread.point].role.is_shareable()
                || step.components[..component].iter().all(|other| other.0 != id);
            if !is_free || action.point != thread.point || action.kind != rule.components[component].kind {
                return None;
            }
            let mut frame = thread.frame(model, action_id, step.number, component)?;
            let knows = |value: &Value| self.knows(model, thread.place(model).as_ref(), value);
            let shows = |(&operand, value): (&Operand, Value)| {
                read(operand, &frame).map_or_else(|| knows(&value), |own| own == value)
            };
            let mut picked = action.spawns.iter().flat_map(|spawn| &spawn.args).filter(|&&arg| arg == Operand::Known);
            if !action.params.iter().zip(step.params(model, component)).all(shows)
                || !picked.all(|_| picks.next().is_some_and(knows))
            {
                return None;
            }
            frame.extend(step.bound(model, component));
            participants.push((Rc::clone(thread), frame));
        }
        Some(participants)
    }

    /// The threads that take a step, and what the context must have learnt for it.
    pub fn used_by(&self, model: &Model, step: &Step) -> Vec<Resource<'_>> {
        let mut used = Vec::new();
        for (component, &(id, action)) in step.components.iter().enumerate() {
            let (Some(thread), action) = (self.thread(id), &model.actions[action]) else { continue };
            used.push(Resource::Thread(thread));
            if model.points[thread.point].of_context {
                let shown =
                    action.params.iter().zip(step.params(model, component)).filter(|pair| *pair.0 == Operand::Known);
                let chosen: Vec<Value> = shown.map(|pair| pair.1).chain(step.picks.iter().cloned()).collect();
                let passes_all_on = action.spawns.iter().any(|spawn| is_agent(model, spawn.point));
                let place = thread.place(model);
                let facts = match passes_all_on {
                    true => self.facts_at(place.as_ref()).collect(),
                    false => self.support_of(model, place.as_ref(), &chosen),
                };
                used.extend(facts.into_iter().map(Resource::Fact));
            }
        }
        used
    }

    fn relocate(&mut self, model: &Model, step: StepNumber, from: &Value, to: &Value) {
        for thread in self.threads.iter_mut().filter(|thread| thread.place(model).as_ref() == Some(from)) {
            let moved = Rc::make_mut(thread);
            moved.slots[0] = to.clone();
            moved.moved_by.push(step);
        }
        for fact in self.facts.iter_mut().filter(|fact| fact.place() == Some(from)) {
            let moved = Rc::make_mut(fact);
            moved.slots[0] = to.clone();
            moved.moved_by.push(step);
        }
        let mut seen = FxHashSet::default();
        self.facts.retain(|fact| seen.insert(fact.slots.clone()));
        self.open_terms(model, step, Some(to));
    }
}

/// Whether threads of this point are the ones through which the context knows and chooses.
fn is_agent(model: &Model, point: PointId) -> bool {
    model.context.iter().flat_map(|context| &context.start).any(|spawn| spawn.point == point)
}
