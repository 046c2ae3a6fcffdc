//! The shapes of the terms that a variable can hold.

use mobilens_model::{ConstructorId, Model, OriginId, sorted};

use crate::domain::names::{KNOWN, Value};
use crate::domain::values::Values;

/// Shapes are shown in a hover, so their depth and width are limited to what can be read there.
const DEEPEST: usize = 4;
/// An argument with more alternatives than this is not spelled out.
const MOST_ALTERNATIVES: usize = 6;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum TermShape {
    Name(OriginId),
    /// For each argument, its alternatives.
    Term(ConstructorId, Vec<Vec<TermShape>>),
    /// Anything that the context knows or can build.
    Known,
    /// Too deep, or too many, to list.
    Other,
}

pub(crate) fn shapes(model: &Model, values: &Values, value: Value) -> Vec<TermShape> {
    shapes_within(model, values, value, DEEPEST)
}

fn shapes_within(model: &Model, values: &Values, value: Value, depth: usize) -> Vec<TermShape> {
    if value == Value::Set(KNOWN) {
        return vec![TermShape::Known];
    }
    if depth < DEEPEST && values.members(value).nth(MOST_ALTERNATIVES).is_some() {
        return vec![TermShape::Other];
    }
    sorted(values.members(value).map(|name| match (model.constructor_of(name.origin), depth.checked_sub(1)) {
        (None, _) => TermShape::Name(name.origin),
        (Some(_), None) => TermShape::Other,
        (Some(constructor), Some(depth)) => TermShape::Term(
            constructor,
            values.args(name).into_iter().map(|arg| shapes_within(model, values, arg, depth)).collect(),
        ),
    }))
}
