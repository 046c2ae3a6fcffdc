//! A rule in the making: threads whose names are variables, and the model's steps carried out on them.

use mobilens_model::{
    ActionId, Guard, Model, Operand, OriginId, OutOfBudget, PointId, Slot, Spawn, Table, any_combination,
};
use smallvec::SmallVec;

use super::steps::{Field, Step, Steps, field};
use crate::universal::system::Predicate;

/// What is fixed while rules are drafted.
pub(super) struct Source<'a> {
    pub model: &'a Model,
    pub steps: Steps,
    /// The origins that the context may know. It is taken to know all their names.
    pub known: Vec<OriginId>,
    /// The points that a claim speaks of.
    pub is_observed: Table<PointId, bool>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Value {
    Const(OriginId),
    /// A variable for some name that was there before.
    Old(OriginId, usize),
    /// A variable for a name that the rule makes.
    Fresh(OriginId, usize),
}

impl Value {
    pub fn origin(self) -> OriginId {
        let (Value::Const(origin) | Value::Old(origin, _) | Value::Fresh(origin, _)) = self;
        origin
    }
}

/// The values of the fields that are needed.
#[derive(Clone, Default)]
pub(super) struct Frame(pub SmallVec<[(Field, Value); 6]>);

impl Frame {
    /// It fails where the translation has no way to say the value, as for a name made from a marker that was received.
    pub fn read(&self, operand: Operand, made: Option<OriginId>) -> Result<Value, OutOfBudget> {
        if let (Operand::Const(origin), None) = (operand, made) {
            return Ok(Value::Const(origin));
        }
        self.0.iter().find(|entry| Some(entry.0) == field(operand, made)).map(|entry| entry.1).ok_or(OutOfBudget)
    }
}

#[derive(Clone)]
pub(super) struct Thread {
    pub point: PointId,
    pub frame: Frame,
    /// The points of the steps that were folded into the rule on the way to this thread.
    pub ancestry: SmallVec<[PointId; 4]>,
}

#[derive(Clone, Default)]
pub(super) struct Draft {
    /// The threads that the rule starts from.
    pub needs: Vec<(Predicate, SmallVec<[Value; 4]>)>,
    /// What has become of them so far.
    pub threads: Vec<Thread>,
    pub distinct: Vec<[Value; 2]>,
    /// For each variable, the value that it has been found to equal.
    aliases: Vec<Option<Value>>,
}

impl Draft {
    pub fn variable(&mut self) -> usize {
        self.aliases.push(None);
        self.aliases.len() - 1
    }

    pub fn resolve(&self, value: Value) -> Value {
        match value {
            Value::Old(_, variable) => self.aliases[variable].map_or(value, |alias| self.resolve(alias)),
            _ => value,
        }
    }

    /// Whether two values are equal, if that is settled.
    pub fn compare(&self, left: Value, right: Value) -> Option<bool> {
        let pair @ [left, right] = [left, right].map(|value| self.resolve(value));
        let is_pair = |apart: &[Value; 2]| [pair, [right, left]].contains(&apart.map(|value| self.resolve(value)));
        let may_be_equal = matches!(pair, [Value::Old(one, _), Value::Old(other, _)] if one == other);
        (left == right || !may_be_equal || self.distinct.iter().any(is_pair)).then_some(left == right)
    }

    /// Makes two values equal, or distinct. Returns false if they cannot be.
    pub fn assume(&mut self, left: Value, right: Value, equal: bool) -> bool {
        match (self.compare(left, right), self.resolve(left)) {
            (Some(is_equal), _) => return is_equal == equal,
            (None, Value::Old(_, variable)) if equal => self.aliases[variable] = Some(right),
            (None, _) => self.distinct.push([left, right]),
        }
        true
    }

    /// The frame in which a thread offers an action, with its guards assumed, unless they cannot hold.
    pub fn offer(&mut self, source: &Source, thread: usize, id: ActionId) -> Result<Option<Frame>, OutOfBudget> {
        let (action, mut frame) = (&source.model.actions[id], self.threads[thread].frame.clone());
        for (slot, &site) in (source.model.point_of(id).slots..).zip(&action.fresh) {
            let copy = self.variable();
            let fields = source.steps.of_action[id].iter().filter(|field| field.0 == slot);
            frame.0.extend(fields.map(|&field| (field, Value::Fresh(field.1.unwrap_or(site), copy))));
        }
        for &Guard { left, right, equal } in &action.guards {
            if !self.assume(frame.read(left, None)?, frame.read(right, None)?, equal) {
                return Ok(None);
            }
        }
        Ok(Some(frame))
    }

    /// Has these threads take a step, once for each choice of origins that is left to the context.
    pub fn fire(
        mut self,
        source: &Source,
        step: &Step,
        threads: &[usize],
        ancestry: &[PointId],
        visit: &mut dyn FnMut(Draft) -> Result<(), OutOfBudget>,
    ) -> Result<(), OutOfBudget> {
        let (model, rule) = (source.model, &source.model.rules[step.rule]);
        let (mut frames, mut bound) = (Vec::new(), Vec::new());
        let mut is_needed = rule.compared_vars();
        for (at, (&id, component)) in step.actions.iter().zip(&rule.components).enumerate() {
            let Some(frame) = self.offer(source, threads[at], id)? else { return Ok(()) };
            frames.push(frame);
            for (slot, &var) in (model.first_bound_slot(id) as Slot..).zip(&component.binds) {
                if source.steps.of_action[id].contains(&(slot, None)) {
                    is_needed[var as usize] = true;
                    bound.push((at, slot, var as usize));
                }
            }
        }
        let (mut values, mut chosen) = (vec![None; is_needed.len()], Vec::new());
        for ((&id, component), frame) in step.actions.iter().zip(&rule.components).zip(&frames) {
            let params = model.actions[id].params.iter().zip(component.params.iter().map(|&var| var as usize));
            for (&param, var) in params.filter(|it| is_needed[it.1]) {
                if param == Operand::Known {
                    chosen.push(var);
                    continue;
                }
                let value = frame.read(param, None)?;
                if !self.assume(*values[var].get_or_insert(value), value, true) {
                    return Ok(());
                }
            }
        }
        if chosen.iter().filter_map(|&var| values[var]).any(|value| !source.known.contains(&value.origin())) {
            return Ok(());
        }
        let choices = |(value, var): (Option<Value>, usize)| match value {
            None if chosen.contains(&var) => source.known.iter().map(|&origin| Some(self.any(model, origin))).collect(),
            _ => vec![value],
        };
        let choices: Vec<Vec<Option<Value>>> = values.into_iter().zip(0..).map(choices).collect();
        let mut go_on = |values: &[Option<Value>]| {
            let (mut next, mut frames) = (self.clone(), frames.clone());
            for &(at, slot, var) in &bound {
                frames[at].0.push(((slot, None), values[var].ok_or(OutOfBudget)?));
            }
            let is_gone =
                |thread| threads.iter().zip(&step.actions).any(|it| *it.0 == thread && !model.actions[*it.1].stays);
            let mut positions = 0..;
            next.threads.retain(|_| !positions.next().is_some_and(is_gone));
            for (&id, frame) in step.actions.iter().zip(&frames) {
                model.actions[id].spawns.iter().try_for_each(|spawn| next.spawn(source, spawn, frame, ancestry))?;
            }
            visit(next)
        };
        if any_combination(&choices, |it| go_on(it).is_err()) { Err(OutOfBudget) } else { Ok(()) }
    }

    pub fn spawn(
        &mut self,
        source: &Source,
        spawn: &Spawn,
        frame: &Frame,
        ancestry: &[PointId],
    ) -> Result<(), OutOfBudget> {
        let read = |&(slot, made): &Field| Ok(((slot, made), frame.read(spawn.args[slot as usize], made)?));
        let frame = Frame(source.steps.of_point[spawn.point].iter().map(read).collect::<Result<_, _>>()?);
        self.threads.push(Thread { point: spawn.point, frame, ancestry: ancestry.into() });
        Ok(())
    }

    /// Any value of an origin.
    pub fn any(&mut self, model: &Model, origin: OriginId) -> Value {
        if model.origins[origin].site.is_some() { Value::Old(origin, self.variable()) } else { Value::Const(origin) }
    }
}
