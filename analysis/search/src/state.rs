//! States and steps.

use std::rc::Rc;

use mobilens_model::{ActionId, Model, Operand, PointId, Role, RuleId, View, Work};
use smallvec::SmallVec;

pub(crate) use crate::value::Value;

/// Says which step made something. It stays the same when other steps are left out of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Stamp {
    pub(crate) step: u32,
    pub(crate) index: u32,
}

impl Stamp {
    /// The copy of everything that is made outside all replications and recursions.
    pub const ROOT: Stamp = Stamp { step: 0, index: 0 };
    /// Markers tell this many parts of a step apart.
    pub(crate) const MOST_PARTS: usize = 1 << 12;

    pub(crate) fn marker(step: u32, part: usize, fresh: usize) -> Self {
        Self { step, index: ((part as u32) << 20) | fresh as u32 }
    }

    pub(crate) fn context_name(step: u32, nth: usize) -> Self {
        Self { step, index: u32::MAX - nth as u32 }
    }
}

pub(crate) type Frame = SmallVec<[Value; 4]>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Thread {
    pub id: Stamp,
    pub point: PointId,
    pub slots: Frame,
    /// The steps whose broadcasts changed its place.
    pub(crate) moved_by: Vec<u32>,
    /// For what the context took out of a term: all else that it had to learn for that.
    pub(crate) grounds: Vec<Stamp>,
}

/// The point of the pseudo-threads that stand for what the context has learnt: the place, if any, then the value.
pub(crate) const LEARNT: PointId = PointId(u32::MAX);

/// One way to apply a rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    /// Stamps all that the step makes.
    pub(crate) number: u32,
    pub(crate) rule: RuleId,
    pub(crate) components: SmallVec<[(Stamp, ActionId); 3]>,
    pub(crate) vars: Frame,
    /// The values of the [`Operand::Known`] that it spawns with, in order.
    pub(crate) picks: Vec<Value>,
    /// How far-fetched the message is that the context composed for it.
    pub(crate) oddness: u32,
}

#[derive(Clone, Debug)]
pub struct State {
    /// Oldest first, and so sorted by id.
    pub(crate) threads: Vec<Rc<Thread>>,
    pub(crate) learnt: Vec<Rc<Thread>>,
    /// The number of the next step.
    pub(crate) clock: u32,
}

/// `None` for [`Operand::Known`], which a step must choose.
pub(crate) fn read(operand: Operand, frame: &[Value]) -> Option<Value> {
    match operand {
        Operand::Slot(slot) => Some(frame[slot as usize].clone()),
        Operand::Const(origin) => Some(Value::name(origin, Stamp::ROOT)),
        Operand::Made { origin, copy } => Some(Value::name(origin, frame[copy as usize].copy)),
        Operand::Known => None,
    }
}

impl Thread {
    /// The frame with which the thread would play a part in a step, if it offers the action.
    pub(crate) fn frame(&self, model: &Model, id: ActionId, step: u32, part: usize) -> Option<Frame> {
        let action = &model.actions[id];
        let mut others = model.points[self.point].actions.iter().filter(|&&other| !model.actions[other].otherwise);
        if action.otherwise && others.any(|&other| self.frame(model, other, step, part).is_some()) {
            return None;
        }
        let mut frame = self.slots.clone();
        let markers = action.fresh.iter().enumerate();
        frame.extend(markers.map(|(fresh, &origin)| Value::name(origin, Stamp::marker(step, part, fresh))));
        for work in &action.works {
            let operands: Frame =
                work.operands().iter().map(|&operand| read(operand, &frame)).collect::<Option<_>>()?;
            match *work {
                Work::Build { constructor, .. } => {
                    frame.push(Value::term(model.constructors[constructor].origin, operands))
                }
                Work::Split { constructor, .. } => {
                    frame.extend(operands[0].args_of(&model.constructors[constructor])?.iter().cloned())
                }
            }
        }
        let holds =
            action.guards.iter().all(|guard| (read(guard.left, &frame) == read(guard.right, &frame)) == guard.equal);
        holds.then_some(frame)
    }

    /// The actions whose conditions hold.
    pub fn offers<'a>(&'a self, model: &'a Model) -> impl Iterator<Item = ActionId> {
        let is_offered = |&action: &ActionId| {
            model.actions[action].is_unconditional() || self.frame(model, action, u32::MAX, 0).is_some()
        };
        model.points[self.point].actions.iter().copied().filter(is_offered)
    }

    /// The value of an operand that reads no bound slot, if the action is offered. A value of a copy that has yet to
    /// start is the same for all threads.
    pub fn read(&self, model: &Model, action: ActionId, operand: Operand) -> Option<Value> {
        read(operand, &self.frame(model, action, u32::MAX, 0)?)
    }

    pub fn place(&self, model: &Model) -> Option<Value> {
        let is_located = if self.point == LEARNT { self.slots.len() == 2 } else { model.points[self.point].located };
        is_located.then(|| self.slots[0].clone())
    }

    /// The identity and the name, if it is an ambient.
    pub fn as_ambient(&self, model: &Model) -> Option<(Value, Value)> {
        let Role::Ambient { identity, name } = model.points[self.point].role else { return None };
        read(identity, &self.slots).zip(read(name, &self.slots))
    }

    /// The names in its slots, within terms too.
    pub(crate) fn names(&self) -> impl Iterator<Item = &Value> + Clone {
        self.slots.iter().flat_map(Value::names)
    }

    /// The steps without which it would not be as it is.
    pub(crate) fn causes(&self) -> impl Iterator<Item = u32> {
        self.moved_by.iter().copied().chain(self.grounds.iter().map(|fact| fact.step)).chain([self.id.step])
    }
}

impl Step {
    pub fn actions(&self) -> impl Iterator<Item = ActionId> + Clone {
        self.components.iter().map(|part| part.1)
    }

    /// Whether it is bookkeeping that the user does not see.
    pub(crate) fn is_hidden(&self, model: &Model) -> bool {
        self.actions().any(|action| model.point_of(action).role == Role::Transient)
    }

    pub(crate) fn bound(&self, model: &Model, part: usize) -> impl Iterator<Item = Value> {
        model.rules[self.rule].components[part].binds.iter().map(|&var| self.vars[var as usize].clone())
    }

    pub(crate) fn params(&self, model: &Model, part: usize) -> impl Iterator<Item = Value> {
        model.rules[self.rule].components[part].params.iter().map(|&var| self.vars[var as usize].clone())
    }
}

/// Whether these actions may not meet on these values: a term is compared, or the context listens where it may not.
pub(crate) fn is_barred<'a>(
    model: &Model,
    rule: RuleId,
    actions: impl Iterator<Item = ActionId>,
    value_of: impl Fn(usize) -> Option<&'a Value>,
) -> bool {
    let rule = &model.rules[rule];
    rule.components.iter().zip(actions).any(|(part, action)| {
        let subject = part.params.first().and_then(|&var| value_of(var as usize));
        subject.is_some_and(|subject| model.is_sealed(action, subject.origin))
            || part.params.iter().any(|&var| value_of(var as usize).is_some_and(Value::is_term) && rule.compares(var))
    })
}

impl State {
    /// The first threads, before any bookkeeping. See [`State::settle`].
    pub fn first(model: &Model, view: View) -> Self {
        let mut state = Self { threads: Vec::new(), learnt: Vec::new(), clock: 1 };
        for (index, spawn) in (0..).zip(model.first_threads(view)) {
            let slots = spawn.args.iter().filter_map(|&arg| read(arg, &[])).collect();
            state.launch(model, Stamp { step: 0, index }, spawn.point, slots);
        }
        state
    }

    pub fn threads(&self) -> impl Iterator<Item = &Thread> {
        self.threads.iter().map(|thread| &**thread)
    }

    /// What the context has learnt, anywhere.
    pub fn learnt(&self) -> impl Iterator<Item = Value> {
        self.learnt.iter().filter_map(|fact| fact.slots.last().cloned())
    }

    /// The threads, and the pseudo-threads for what was learnt.
    pub(crate) fn atoms(&self) -> impl Iterator<Item = &Rc<Thread>> + Clone {
        self.threads.iter().chain(&self.learnt)
    }

    pub(crate) fn size(&self) -> usize {
        self.threads.len() + self.learnt.len()
    }

    /// How many names and constructors it holds.
    pub(crate) fn weight(&self) -> usize {
        self.atoms().flat_map(|atom| &atom.slots).map(Value::size).sum()
    }

    pub(crate) fn position(&self, id: Stamp) -> Option<usize> {
        self.threads.binary_search_by_key(&id, |thread| thread.id).ok()
    }

    pub(crate) fn thread(&self, id: Stamp) -> Option<&Rc<Thread>> {
        Some(&self.threads[self.position(id)?])
    }

    /// A thread that offers nothing is not started.
    pub(crate) fn launch(&mut self, model: &Model, id: Stamp, point: PointId, slots: Frame) {
        let thread = Thread { id, point, slots, moved_by: Vec::new(), grounds: Vec::new() };
        if thread.offers(model).next().is_some() {
            self.threads.push(Rc::new(thread));
        }
    }
}
