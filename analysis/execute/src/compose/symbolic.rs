//! Symbolic execution: what a thread would do with the values that it receives, found by running it on unknowns.

use mobilens_model::{Action, ActionId, ConstructorId, Model, PointId, Role, Work};

use super::unify::{Bindings, Unifier, is_unknown, top};
use crate::thread::{Values, read};
use crate::value::Value;

/// How many actions in a row are looked at. It bounds the recursion, and is more than one role of a protocol has.
const LONGEST_PATH: usize = 64;

#[derive(Default)]
pub(super) struct Summary {
    /// What it takes to pass the tests before each action that the user sees.
    pub path_conditions: Vec<Bindings>,
    /// The unknowns that the threads of those actions hold.
    pub held: Vec<Value>,
    /// Values that lock a term, which the context could open if they were of this constructor.
    pub locks: Vec<(Value, ConstructorId)>,
    /// The parameters of each action that binds nothing, as one term.
    pub shown: Vec<Value>,
    /// The parameters and the bound values of each action that binds some, as one term.
    pub awaited: Vec<Value>,
}

pub(super) struct SymbolicExecutor<'a> {
    model: &'a Model,
    unifier: &'a mut Unifier,
    /// Whether to follow the threads that hold no unknown.
    follows_all: bool,
    /// The points on the way to the thread at hand.
    path: Vec<PointId>,
    pub summary: Summary,
}

impl<'a> SymbolicExecutor<'a> {
    pub fn new(model: &'a Model, unifier: &'a mut Unifier, follows_all: bool) -> Self {
        unifier.start_task();
        Self { model, unifier, follows_all, path: Vec::new(), summary: Summary::default() }
    }

    /// Follows the threads that an action starts.
    pub fn after(&mut self, action: ActionId, frame: &[Value], bindings: &Bindings) {
        let first = self.summary.path_conditions.len();
        for spawn in &self.model.actions[action].spawns {
            let Some(slots) = spawn.args.iter().map(|&arg| read(arg, frame)).collect::<Option<Values>>() else {
                continue;
            };
            // One message may have to please several threads.
            let with_others = self.summary.path_conditions[first..].last().filter(|&last| last != bindings).cloned();
            for bindings in [bindings].into_iter().chain(&with_others) {
                self.at(spawn.point, &slots, bindings);
            }
        }
    }

    /// Follows one thread.
    pub fn at(&mut self, point: PointId, slots: &Values, bindings: &Bindings) {
        if self.path.contains(&point) || self.path.len() >= LONGEST_PATH {
            return self.record(slots, bindings);
        }
        self.path.push(point);
        for &action in &self.model.points[point].actions {
            self.take(action, slots.clone(), bindings.clone());
        }
        self.path.pop();
    }

    fn take(&mut self, id: ActionId, mut frame: Values, mut bindings: Bindings) -> Option<()> {
        let (action, point) = (&self.model.actions[id], self.model.point_of(id));
        self.unifier.spend(2 + frame.len())?;
        self.pass_tests(action, &mut frame, &mut bindings)?;
        let slots = &frame[..point.slots as usize];
        if point.role != Role::Transient {
            self.record(slots, &bindings);
            self.unifier.spend(slots.iter().map(Value::size).sum())?;
            if !self.follows_all && !slots.iter().flat_map(Value::names).any(is_unknown) {
                return None;
            }
        }
        let mut values: Vec<Value> = action.params.iter().filter_map(|&param| read(param, &frame)).collect();
        let bound: Values = (0..self.model.kinds[action.kind].binds).map(|_| self.unifier.unknown()).collect();
        values.extend(bound.iter().cloned());
        if !values.is_empty() && point.role != Role::Record {
            let list = if bound.is_empty() { &mut self.summary.shown } else { &mut self.summary.awaited };
            list.push(Value::term(self.unifier.names, values));
        }
        frame.extend(bound);
        self.after(id, &frame, &bindings);
        Some(())
    }

    /// An `otherwise` and most inequalities pass, as they would on new names.
    fn pass_tests(&mut self, action: &Action, frame: &mut Values, bindings: &mut Bindings) -> Option<()> {
        frame.extend(action.fresh.iter().map(|&site| self.unifier.future(site)));
        for work in &action.works {
            let operands: Values =
                work.operands().iter().map(|&operand| read(operand, frame)).collect::<Option<_>>()?;
            match *work {
                Work::Build { constructor, .. } => {
                    let constructor = &self.model.constructors[constructor];
                    let keys = constructor.openings.iter().filter_map(|opening| opening.key);
                    self.summary
                        .locks
                        .extend(keys.filter_map(|key| Some((operands[key.arg as usize].clone(), key.under?))));
                    frame.push(Some(Value::term(constructor.origin, operands)).filter(|term| !term.is_too_large())?);
                }
                Work::Split { constructor, .. } => {
                    let constructor = &self.model.constructors[constructor];
                    if is_unknown(top(&operands[0], bindings)) {
                        let term = self.unifier.unknown_term(constructor);
                        self.unifier.unify(&operands[0], &term, bindings)?;
                    }
                    frame.extend(top(&operands[0], bindings).args_of(constructor)?.iter().cloned());
                }
            }
        }
        action.guards.iter().try_for_each(|guard| {
            let (left, right) = (read(guard.left, frame)?, read(guard.right, frame)?);
            match guard.equal {
                true => self.unifier.unify(&left, &right, bindings),
                false => (top(&left, bindings) != top(&right, bindings)).then_some(()),
            }
        })
    }

    fn record(&mut self, slots: &[Value], bindings: &Bindings) {
        if self.summary.path_conditions.last() != Some(bindings) {
            self.summary.path_conditions.push(bindings.clone());
        }
        for value in slots.iter().flat_map(Value::names).filter(|name| is_unknown(name)) {
            if !self.summary.held.contains(value) {
                self.summary.held.push(value.clone());
            }
        }
    }
}
