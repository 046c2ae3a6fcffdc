//! Values with unknowns in them.

use mobilens_model::{Constructor, OriginId};

use crate::stamp::Stamp;
use crate::value::Value;

/// How many subterms one task may look at. What it has not found by then is left out. The paths through a receiver
/// and the ways to build a message are both exponential, and one step must not use up the budget of a whole search.
const MOST_EFFORT: usize = 20_000;
/// Bindings are resolved by recursion, down to this depth. A message that is deeper is not suggested.
const DEEPEST: usize = 64;

/// Unknowns and their values, in the order in which they got them.
pub(super) type Bindings = Vec<(Stamp, Value)>;

pub(super) fn is_unknown(value: &Value) -> bool {
    value.copy.is_unknown()
}

/// The value, with no bound unknown at its top.
pub(super) fn top<'a>(mut value: &'a Value, bindings: &'a Bindings) -> &'a Value {
    while is_unknown(value)
        && let Some((_, bound)) = bindings.iter().find(|binding| binding.0 == value.copy)
    {
        value = bound;
    }
    value
}

pub(super) struct Unifier {
    /// The origin of the context's names. An unknown passes for one, so it counts as known.
    pub names: OriginId,
    made: u32,
    effort: usize,
    limit: usize,
}

impl Unifier {
    pub fn new(names: OriginId) -> Self {
        Self { names, made: 0, effort: 0, limit: MOST_EFFORT }
    }

    pub fn unknown(&mut self) -> Value {
        self.made += 1;
        Value::name(self.names, Stamp::unknown(self.made))
    }

    pub fn unknown_term(&mut self, constructor: &Constructor) -> Value {
        Value::term(constructor.origin, (0..constructor.arity).map(|_| self.unknown()))
    }

    /// The marker of a copy that a later step would start.
    pub fn future(&mut self, site: OriginId) -> Value {
        self.made += 1;
        Value::name(site, Stamp::future(self.made))
    }

    /// Returns `None` once the task has used up its effort.
    pub fn spend(&mut self, effort: usize) -> Option<()> {
        (self.effort < self.limit).then(|| self.effort += effort)
    }

    pub fn start_task(&mut self) {
        self.limit = self.effort + MOST_EFFORT;
    }

    pub fn take_effort(&mut self) -> usize {
        std::mem::take(&mut self.effort)
    }

    /// The value with no bound unknown in it.
    pub fn resolve(&mut self, value: &Value, bindings: &Bindings) -> Option<Value> {
        self.resolve_within(value, bindings, DEEPEST)
    }

    fn resolve_within(&mut self, value: &Value, bindings: &Bindings, depth: usize) -> Option<Value> {
        self.spend(1)?;
        let (value, depth) = (top(value, bindings), depth.checked_sub(1)?);
        if !value.is_term() {
            return Some(value.clone());
        }
        let args: Option<Vec<Value>> =
            value.args().iter().map(|arg| self.resolve_within(arg, bindings, depth)).collect();
        args.map(|args| Value::term(value.origin, args))
    }

    /// Binds unknowns so that the two are equal. After a failure the bindings are of no use.
    pub fn unify(&mut self, left: &Value, right: &Value, bindings: &mut Bindings) -> Option<()> {
        let mut pending = vec![(left.clone(), right.clone())];
        while let Some((left, right)) = pending.pop() {
            self.spend(1)?;
            let (left, right) = (top(&left, bindings), top(&right, bindings));
            // Of two unknowns the older stays, so that one message is written the same way on every branch.
            let is_left_bound = is_unknown(left) && (!is_unknown(right) || left.copy > right.copy);
            let (one, other) = if is_left_bound || !is_unknown(right) { (left, right) } else { (right, left) };
            if one == other {
                continue;
            } else if is_unknown(one) {
                let other = self.resolve(other, bindings).filter(|other| other.names().all(|name| name != one))?;
                bindings.push((one.copy, other));
            } else if one.is_term() && (one.origin, one.args().len()) == (other.origin, other.args().len()) {
                pending.extend(one.args().iter().cloned().zip(other.args().iter().cloned()));
            } else {
                return None;
            }
        }
        Some(())
    }

    /// The bindings that also make the two equal.
    pub fn unified(&mut self, left: &Value, right: &Value, bindings: &Bindings) -> Option<Bindings> {
        if left.origin != right.origin && left.is_term() && right.is_term() {
            return None;
        }
        let mut bindings = bindings.clone();
        self.unify(left, right, &mut bindings).map(|()| bindings)
    }
}
