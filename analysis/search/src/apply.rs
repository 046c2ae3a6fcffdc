//! Taking a step. Each is checked in full, so applying the steps of a trace is its replay.

use std::rc::Rc;

use mobilens_model::{Meter, Model, Operand, OutOfBudget, PointId, Role, RuleId};
use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use crate::enabled::Enumeration;
use crate::state::{Frame, LEARNT, Stamp, State, Step, Thread, Value, is_barred, read};

/// No state grows past this, whatever the budget.
const MOST_THREADS: usize = 200_000;

/// A thread about to play its part, with its whole frame.
type Player = (Rc<Thread>, Frame);

impl State {
    /// Takes the step and the bookkeeping after it. Returns false, and changes nothing, if it is not possible.
    pub fn advance(&mut self, model: &Model, step: &Step, meter: &mut Meter) -> Result<bool, OutOfBudget> {
        if !self.apply(model, step) {
            return Ok(false);
        }
        self.settle(model, meter).map(|()| true)
    }

    /// Decides the tests and makes the calls that have been reached.
    pub fn settle(&mut self, model: &Model, meter: &mut Meter) -> Result<(), OutOfBudget> {
        self.settle_keeping(model, &|_| true, &mut Vec::new(), meter)
    }

    /// The same, dropping the threads of the points that do not matter, and noting the steps in `taken`.
    pub(crate) fn settle_keeping(
        &mut self,
        model: &Model,
        matters: &dyn Fn(PointId) -> bool,
        taken: &mut Vec<Step>,
        meter: &mut Meter,
    ) -> Result<(), OutOfBudget> {
        loop {
            meter.spend(self.size() / 4 + 1)?;
            let is_too_large = |thread: &Rc<Thread>| thread.slots.iter().any(Value::is_too_large);
            if self.size() > MOST_THREADS || self.atoms().any(is_too_large) {
                return Err(OutOfBudget);
            }
            self.threads.retain(|thread| matters(thread.point));
            let is_transient = |thread: &&Rc<Thread>| model.points[thread.point].role == Role::Transient;
            let transient: Vec<Rc<Thread>> = self.threads.iter().filter(is_transient).cloned().collect();
            let before = taken.len();
            for thread in transient.iter().rev() {
                meter.spend(4 + self.size() / 256)?;
                taken.extend(self.lone_step(model, thread).filter(|step| self.apply(model, step)));
            }
            if taken.len() == before && !transient.is_empty() {
                let steps = Enumeration::new(model, self).run(meter)?.steps;
                taken.extend(
                    steps.into_iter().find(|step| step.is_hidden(model)).filter(|step| self.apply(model, step)),
                );
            }
            if taken.len() == before {
                self.drop_unheld_data(model);
                return Ok(());
            }
        }
    }

    /// The step of a thread that needs no partner.
    fn lone_step(&self, model: &Model, thread: &Thread) -> Option<Step> {
        thread.offers(model).find_map(|action| {
            let is_lone = |&rule: &RuleId| {
                matches!(&model.rules[rule].components[..], [only] if only.kind == model.actions[action].kind && only.params.is_empty())
            };
            let rule = model.rules.ids().find(is_lone)?;
            Some(Step { number: self.clock, rule, components: smallvec![(thread.id, action)], vars: Frame::new(), picks: Vec::new(), oddness: 0 })
        })
    }

    /// Returns false, and changes nothing, if the step is not possible.
    pub(crate) fn apply(&mut self, model: &Model, step: &Step) -> bool {
        let Some(players) = self.cast(model, step) else { return false };
        let (mut picks, mut made) = (step.picks.iter().cloned(), 0..);
        let mut stamp = || Stamp { step: step.number, index: made.next().unwrap_or(u32::MAX) };
        for ((thread, frame), action) in players.iter().zip(step.actions()) {
            let action = &model.actions[action];
            if let (false, Some(position)) = (action.stays, self.position(thread.id)) {
                self.threads.remove(position);
            }
            for value in action.learns.iter().filter_map(|&learnt| read(learnt, frame)) {
                self.learn(model, step.number, thread.place(model), value);
            }
            for spawn in &action.spawns {
                let slots: Frame =
                    spawn.args.iter().filter_map(|&arg| read(arg, frame).or_else(|| picks.next())).collect();
                if is_agent(model, spawn.point) && model.points[spawn.point].located {
                    let inherited: Vec<Value> =
                        self.learnt_at(model, thread.place(model)).map(|fact| fact.0.clone()).collect();
                    inherited
                        .into_iter()
                        .for_each(|value| self.learn(model, step.number, Some(slots[0].clone()), value));
                }
                self.launch(model, stamp(), spawn.point, slots);
            }
        }
        if let Some(broadcast) = model.rules[step.rule].broadcast {
            self.relocate(model, step.number, &step.vars[broadcast.from as usize], &step.vars[broadcast.to as usize]);
        }
        self.clock = step.number + 1;
        true
    }

    /// The threads of a step, if it is possible here.
    fn cast(&self, model: &Model, step: &Step) -> Option<SmallVec<[Player; 3]>> {
        let rule = &model.rules[step.rule];
        if step.number < self.clock
            || step.components.len() != rule.components.len()
            || is_barred(model, step.rule, step.actions(), |var| step.vars.get(var))
        {
            return None;
        }
        let (mut players, mut picks) = (SmallVec::new(), step.picks.iter());
        for (part, &(id, action_id)) in step.components.iter().enumerate() {
            let (thread, action) = (self.thread(id)?, &model.actions[action_id]);
            let is_free = model.points[thread.point].role.is_shareable()
                || step.components[..part].iter().all(|other| other.0 != id);
            if !is_free || action.point != thread.point || action.kind != rule.components[part].kind {
                return None;
            }
            let mut frame = thread.frame(model, action_id, step.number, part)?;
            let knows = |value: &Value| self.knows(model, thread.place(model), value);
            let shows = |(&operand, value): (&Operand, Value)| {
                read(operand, &frame).map_or_else(|| knows(&value), |own| own == value)
            };
            let mut picked = action.spawns.iter().flat_map(|spawn| &spawn.args).filter(|&&arg| arg == Operand::Known);
            if !action.params.iter().zip(step.params(model, part)).all(shows)
                || !picked.all(|_| picks.next().is_some_and(knows))
            {
                return None;
            }
            frame.extend(step.bound(model, part));
            players.push((Rc::clone(thread), frame));
        }
        Some(players)
    }

    /// The threads that play in a step, and what the context must have learnt for it.
    pub(crate) fn used_by(&self, model: &Model, step: &Step) -> Vec<Rc<Thread>> {
        let mut used = Vec::new();
        for (part, &(id, action)) in step.components.iter().enumerate() {
            let (Some(thread), action) = (self.thread(id), &model.actions[action]) else { continue };
            used.push(Rc::clone(thread));
            if model.points[thread.point].of_context {
                let shown = action.params.iter().zip(step.params(model, part)).filter(|pair| *pair.0 == Operand::Known);
                let chosen: Vec<Value> = shown.map(|pair| pair.1).chain(step.picks.iter().cloned()).collect();
                let passes_all_on = action.spawns.iter().any(|spawn| is_agent(model, spawn.point));
                match passes_all_on {
                    true => used.extend(self.learnt_at(model, thread.place(model)).map(|fact| Rc::clone(fact.1))),
                    false => used.extend(self.grounds_of(model, thread.place(model), &chosen)),
                }
            }
        }
        used
    }

    fn relocate(&mut self, model: &Model, step: u32, from: &Value, to: &Value) {
        for atom in
            self.threads.iter_mut().chain(&mut self.learnt).filter(|atom| atom.place(model).as_ref() == Some(from))
        {
            let moved = Rc::make_mut(atom);
            moved.slots[0] = to.clone();
            moved.moved_by.push(step);
        }
        let mut seen = FxHashSet::default();
        self.learnt.retain(|fact| seen.insert(fact.slots.clone()));
        self.open_terms(model, step, Some(to.clone()));
    }

    fn drop_unheld_data(&mut self, model: &Model) {
        let is_data = |atom: &Thread| atom.point != LEARNT && model.points[atom.point].role == Role::Data;
        let mut unheld: Vec<Rc<Thread>> = self.threads.iter().filter(|thread| is_data(thread)).cloned().collect();
        // Data outside all copies is made once, and can be named without being held.
        let identity = |data: &Thread| {
            let action = data.offers(model).next()?;
            data.read(model, action, *model.actions[action].params.first()?).filter(|value| value.copy != Stamp::ROOT)
        };
        unheld.retain(|data| identity(data).is_some());
        if unheld.is_empty() {
            return;
        }
        // Holding any value of a copy is taken for holding them all, since a marker stands for them.
        let is_root = |atom: &&Rc<Thread>| !is_data(atom) || identity(atom).is_none();
        let mut held: FxHashSet<Stamp> =
            self.atoms().filter(is_root).flat_map(|atom| atom.names()).map(|value| value.copy).collect();
        while let Some(found) =
            unheld.iter().position(|data| identity(data).is_some_and(|value| held.contains(&value.copy)))
        {
            held.extend(unheld.swap_remove(found).names().map(|value| value.copy));
        }
        self.threads.retain(|thread| !is_data(thread) || unheld.iter().all(|data| data.id != thread.id));
    }
}

/// Whether threads of this point are the ones through which the context knows and chooses.
fn is_agent(model: &Model, point: PointId) -> bool {
    model.context.iter().flat_map(|context| &context.start).any(|spawn| spawn.point == point)
}
