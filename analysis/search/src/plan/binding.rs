//! What the copies and choices of a plan have turned out to be in a run.

use mobilens_execute::{Assembly, Stamp, Value};
use mobilens_model::{Model, PlannedValue};

/// Both lists are short, and are copied at each try.
#[derive(Clone, Default)]
pub(super) struct Binding {
    /// A firing that is planned twice starts its copy twice. The one that was last seen counts where a value is built.
    copies: Vec<(u32, Stamp)>,
    chosen: Vec<(u32, Value)>,
}

impl Binding {
    /// Notes the copy that a firing starts.
    pub fn start(&mut self, marker: &PlannedValue, stamp: Stamp) {
        if let PlannedValue::Made { copy, .. } = *marker {
            self.copies.push((copy, stamp));
        }
    }

    /// Whether the value is the planned one. A copy or a choice that the run has yet to make matches only by a guess.
    pub fn matches(&mut self, model: &Model, planned: &PlannedValue, value: &Value, may_guess: bool) -> bool {
        match *planned {
            PlannedValue::Const(origin) => *value == Value::name(origin, Stamp::ROOT),
            PlannedValue::Made { origin, .. } if origin != value.origin => false,
            PlannedValue::Made { copy, .. } => {
                match self.copies.iter().position(|&pair| pair == (copy, value.copy)) {
                    Some(position) => _ = self.copies.remove(position),
                    None if may_guess && self.stamp(copy).is_none() => {}
                    None => return false,
                }
                self.copies.push((copy, value.copy));
                true
            }
            PlannedValue::Chosen(choice) => match self.choice(choice) {
                Some(chosen) => chosen == value,
                None => {
                    self.chosen.push((choice, value.clone()));
                    may_guess
                }
            },
            PlannedValue::Term(constructor, ref args) => {
                model.constructors[constructor].origin == value.origin
                    && self.all_match(model, args, value.args(), may_guess)
            }
        }
    }

    pub fn all_match(&mut self, model: &Model, planned: &[PlannedValue], values: &[Value], may_guess: bool) -> bool {
        planned.len() == values.len()
            && planned.iter().zip(values).all(|(planned, value)| self.matches(model, planned, value, may_guess))
    }

    /// The value for the context to send in this step, unless it needs a copy that has not started.
    pub fn build(&mut self, model: &Model, planned: &PlannedValue, step: &mut Assembly) -> Option<Value> {
        Some(match *planned {
            PlannedValue::Const(origin) => Value::name(origin, Stamp::ROOT),
            PlannedValue::Made { origin, copy } => Value::name(origin, self.stamp(copy)?),
            PlannedValue::Chosen(choice) => {
                if self.choice(choice).is_none() {
                    self.chosen.push((choice, step.make_up(model)?));
                }
                self.choice(choice)?.clone()
            }
            PlannedValue::Term(constructor, ref args) => {
                let args: Option<Vec<_>> = args.iter().map(|arg| self.build(model, arg, step)).collect();
                Value::term(model.constructors[constructor].origin, args?)
            }
        })
    }

    fn stamp(&self, copy: u32) -> Option<Stamp> {
        self.copies.iter().rev().find(|pair| pair.0 == copy).map(|pair| pair.1)
    }

    fn choice(&self, choice: u32) -> Option<&Value> {
        self.chosen.iter().find(|pair| pair.0 == choice).map(|pair| &pair.1)
    }
}
