//! Threads, and the actions that they offer.

use mobilens_model::{ActionId, Model, Operand, PointId, Role, Work};
use smallvec::SmallVec;

use crate::stamp::{Stamp, StepNumber};
use crate::value::Value;

/// The values of a thread's slots, of an action's frame or of a rule's variables.
pub(crate) type Values = SmallVec<[Value; 4]>;

/// A thread is known by the step that spawned it, and its position among that step's spawns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ThreadId {
    pub step: StepNumber,
    pub nth: u32,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Thread {
    pub id: ThreadId,
    pub point: PointId,
    pub slots: Values,
    /// The steps whose broadcasts changed its place.
    pub(crate) moved_by: Vec<StepNumber>,
}

/// The value of an operand. It is `None` for [`Operand::Known`], which a step must choose.
pub(crate) fn read(operand: Operand, frame: &[Value]) -> Option<Value> {
    match operand {
        Operand::Slot(slot) => Some(frame[slot as usize].clone()),
        Operand::Const(origin) => Some(Value::name(origin, Stamp::ROOT)),
        Operand::Made { origin, copy } => Some(Value::name(origin, frame[copy as usize].copy)),
        Operand::Known => None,
    }
}

impl Thread {
    /// The frame with which the thread would be this component of a step, if it offers the action.
    pub(crate) fn frame(&self, model: &Model, action: ActionId, step: StepNumber, component: usize) -> Option<Values> {
        self.frame_with(model, action, |nth| Stamp::copy(step, component, nth))
    }

    /// `stamp` names each copy that the action starts.
    fn frame_with(&self, model: &Model, id: ActionId, stamp: impl Fn(usize) -> Stamp + Copy) -> Option<Values> {
        let action = &model.actions[id];
        let mut others = model.points[self.point].actions.iter().filter(|&&other| !model.actions[other].otherwise);
        if action.otherwise && others.any(|&other| self.frame_with(model, other, stamp).is_some()) {
            return None;
        }
        let mut frame = self.slots.clone();
        let markers = action.fresh.iter().enumerate();
        frame.extend(markers.map(|(nth, &origin)| Value::name(origin, stamp(nth))));
        for work in &action.works {
            let operands: Values =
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
            model.actions[action].is_unconditional() || self.frame_with(model, action, Stamp::pending).is_some()
        };
        model.points[self.point].actions.iter().copied().filter(is_offered)
    }

    /// The value of an operand that reads no bound slot, if the action is offered. A name of a copy that has yet to
    /// start is [pending](Stamp::is_pending), and the same for all threads.
    pub fn read(&self, model: &Model, action: ActionId, operand: Operand) -> Option<Value> {
        read(operand, &self.frame_with(model, action, Stamp::pending)?)
    }

    pub fn place(&self, model: &Model) -> Option<Value> {
        model.points[self.point].located.then(|| self.slots[0].clone())
    }

    /// The identity and the name, if it is an ambient.
    pub fn as_ambient(&self, model: &Model) -> Option<(Value, Value)> {
        let Role::Ambient { identity, name } = model.points[self.point].role else { return None };
        read(identity, &self.slots).zip(read(name, &self.slots))
    }
}
