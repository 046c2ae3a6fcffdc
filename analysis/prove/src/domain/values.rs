//! Abstract values: names, sets of names and terms together, with the operations that actions apply to them.
//!
//! A [`Value`] stands for every concrete value that one of its member names stands for.
//!
//! The source is Feret 2005, 8.2.5.1. The thesis keeps equalities and disequalities between variables in a domain of
//! their own. Here none are kept: two values are certainly equal only if their names stand for one value each.

use mobilens_model::{Meter, Model, Opening, Operand, OriginId, OutOfBudget, Table};
use rustc_hash::FxHashSet;

use super::name_sets::NameSets;
use super::names::{KNOWN, Name, Tuple, Value};
use super::terms::{Terms, WorkId};

/// A comparison that goes deeper gives the safe answer, so that it cannot overflow the stack. This is far deeper than
/// terms are exact, so only a long chain of sets reaches it.
const DEEPEST_COMPARED: usize = 64;

/// What the values of one pass mean.
pub(crate) struct Values {
    pub sets: NameSets,
    terms: Terms,
    has_site: Table<OriginId, bool>,
}

impl Values {
    /// The context is taken never to learn a name of the `secrets`.
    pub fn new(model: &Model, secrets: FxHashSet<OriginId>) -> Self {
        let has_site = model.origins.map(|origin| origin.site.is_some());
        Self { sets: NameSets::new(secrets), terms: Terms::new(model), has_site }
    }

    pub fn read(&self, operand: Operand, frame: &[Value]) -> Value {
        match operand {
            Operand::Slot(slot) => frame[slot as usize],
            Operand::Const(origin) => Value::Name(Name::of(origin)),
            Operand::Made { origin, copy } => match frame[copy as usize] {
                Value::Name(marker) => Value::Name(marker.with_origin(origin)),
                Value::Set(markers) | Value::Made(_, markers) => Value::Made(origin, markers),
            },
            Operand::Known => Value::Set(KNOWN),
        }
    }

    pub fn members(&self, value: Value) -> impl Iterator<Item = Name> {
        self.sets.members(value)
    }

    pub fn origins(&self, value: Value) -> impl Iterator<Item = OriginId> {
        self.members(value).map(|name| name.origin)
    }

    pub fn may_be(&self, value: Value, name: Name) -> bool {
        self.sets.may_be(value, name)
    }

    pub fn is_term(&self, name: Name) -> bool {
        self.terms.is_term(name)
    }

    pub fn args(&self, name: Name) -> Tuple {
        self.terms.args(name)
    }

    pub fn build(&mut self, work: WorkId, origin: OriginId, args: Tuple) -> Name {
        self.terms.build(&mut self.sets, work, origin, args)
    }

    /// Whether the name stands for at most one value in any run.
    pub fn is_unique(&self, name: Name) -> bool {
        name.is_followed() || !self.has_site[name.origin]
    }

    /// Whether the two are certainly one and the same value. For sets it only holds once they have stopped growing.
    pub fn must_be_equal(&self, left: Value, right: Value) -> bool {
        if let (Value::Name(one), Value::Name(other)) = (left, right)
            && self.is_term(one)
        {
            let mut args = self.args(one).into_iter().zip(self.args(other));
            return one.origin == other.origin && args.all(|(one, other)| self.must_be_equal(one, other));
        }
        let mut all = self.members(left).chain(self.members(right));
        all.next().is_some_and(|first| self.is_unique(first) && all.all(|name| name == first))
    }

    /// Whether some value of the one may be some value of the other.
    pub fn may_be_equal(&self, left: Value, right: Value, meter: &mut Meter) -> Result<bool, OutOfBudget> {
        self.overlap(left, right, &mut Vec::new(), meter)
    }

    /// `open` holds the pairs that are being compared. Terms are finite, so a pair met again within itself adds
    /// nothing.
    fn overlap(
        &self,
        left: Value,
        right: Value,
        open: &mut Vec<(Value, Value)>,
        meter: &mut Meter,
    ) -> Result<bool, OutOfBudget> {
        // A name sorts before a set, and is the cheaper one to enumerate.
        let (left, right) = (left.min(right), left.max(right));
        meter.spend(1)?;
        if self.members(left).any(|name| self.may_be(right, name)) || open.len() > DEEPEST_COMPARED {
            return Ok(true);
        }
        if open.contains(&(left, right)) {
            return Ok(false);
        }
        open.push((left, right));
        let mut found = false;
        'pairs: for one in self.members(left).filter(|&name| self.is_term(name)) {
            for other in self.members(right) {
                meter.spend(1)?;
                found = other.origin == one.origin;
                for (one, other) in self.args(one).into_iter().zip(if found { self.args(other) } else { Tuple::new() })
                {
                    found = found && self.overlap(one, other, open, meter)?;
                }
                if found {
                    break 'pairs;
                }
            }
        }
        open.pop();
        Ok(found)
    }

    /// The arguments that the context can take out of a term, were it to have the term.
    pub fn openable(&self, model: &Model, term: Name, meter: &mut Meter) -> Result<Tuple, OutOfBudget> {
        let (Some(constructor), args) = (model.constructor_of(term.origin), self.args(term)) else {
            return Ok(Tuple::new());
        };
        let mut opened = Tuple::new();
        for &Opening { gives, key } in &model.constructors[constructor].openings {
            let keys: Tuple = match key.map(|key| (args[key.arg as usize], key.under)) {
                None => Tuple::new(),
                Some((key, None)) => Tuple::from_elem(key, 1),
                Some((wrapped, Some(under))) => {
                    let wrappers = self.members(wrapped).filter(|name| name.origin == model.constructors[under].origin);
                    wrappers.filter_map(|wrapper| self.args(wrapper).first().copied()).collect()
                }
            };
            let mut has_key = key.is_none();
            for key in keys {
                has_key = has_key || self.may_be_equal(key, Value::Set(KNOWN), meter)?;
            }
            opened.extend(has_key.then_some(args[gives as usize]));
        }
        Ok(opened)
    }

    /// The names of a value and, through `inside`, of its subterms. What the context put there is left out.
    pub fn within(&self, value: Value, mut inside: impl FnMut(Name) -> Tuple) -> Vec<Name> {
        let mut names: Vec<Name> = self.members(value).collect();
        if self.terms.is_empty() {
            return names;
        }
        let mut seen: FxHashSet<Name> = names.iter().copied().collect();
        let mut next = 0;
        while let Some(&name) = names.get(next) {
            let args = inside(name).into_iter().filter(|&arg| arg != Value::Set(KNOWN));
            names.extend(args.flat_map(|arg| self.members(arg)).filter(|&member| seen.insert(member)));
            next += 1;
        }
        names
    }
}
