//! Abstract terms: a tree grammar whose nonterminals are names and pools.
//!
//! The name of a term stands for its constructor applied to any values of its arguments. The bare name of a constructor
//! stands for what the context builds: all its arguments are [`KNOWN`]. Equal terms may have different names, so they
//! are compared by shape.

use mobilens_model::{ActionId, Meter, Model, Opening, OriginId, OutOfBudget};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{CopyId, Frame, KNOWN, Name, PoolId, SPLIT, Value, Values};

/// Deeper terms share one name for each place that builds them, as do those past the first [`SPLIT`] there.
const DEEPEST: u32 = 6;
/// A comparison that goes deeper gives the safe answer.
const DEEPEST_COMPARED: usize = 64;

/// An action, and which of its works.
pub(super) type Builder = (ActionId, usize);

#[derive(Default)]
pub(super) struct Terms {
    arities: FxHashMap<OriginId, usize>,
    /// The arguments and the depth of each.
    all: Vec<(Frame, u32)>,
    ids: FxHashMap<(OriginId, Frame), usize>,
    chosen: FxHashMap<(Builder, Frame), Name>,
    built: FxHashMap<Builder, usize>,
    pools: FxHashMap<(Builder, usize), PoolId>,
}

impl Terms {
    pub fn new(model: &Model) -> Self {
        let arities = model.constructors.values().map(|constructor| (constructor.origin, constructor.arity as usize));
        Self { arities: arities.collect(), ..Self::default() }
    }
}

impl Values {
    pub fn is_term(&self, name: Name) -> bool {
        self.terms.arities.contains_key(&name.origin)
    }

    /// Empty for a name that is no term.
    pub fn args(&self, name: Name) -> Frame {
        match name.copy.as_term() {
            Some(term) => self.terms.all[term].0.clone(),
            None => Frame::from_elem(Value::Pool(KNOWN), self.terms.arities.get(&name.origin).copied().unwrap_or(0)),
        }
    }

    pub(super) fn build(&mut self, builder: Builder, origin: OriginId, args: Frame) -> Name {
        // The first choice stands: another builder may since have named this very term, which this one had to pool.
        let asked = (builder, args);
        if let Some(&name) = self.terms.chosen.get(&asked) {
            return name;
        }
        let name = self.name_term(builder, origin, asked.1.clone());
        self.terms.chosen.insert(asked, name);
        name
    }

    fn name_term(&mut self, builder: Builder, origin: OriginId, args: Frame) -> Name {
        let mut key = (origin, args);
        if !self.terms.ids.contains_key(&key) {
            let built = self.terms.built.entry(builder).or_default();
            *built += 1;
            if *built > SPLIT || self.depth(&key.1) > DEEPEST {
                for (position, arg) in key.1.iter_mut().enumerate() {
                    let pool = self.terms.pools.get(&(builder, position)).copied().unwrap_or_else(|| self.add_pool());
                    self.terms.pools.insert((builder, position), pool);
                    self.pour(*arg, pool);
                    *arg = Value::Pool(pool);
                }
            }
        }
        let (next, depth) = (self.terms.all.len(), self.depth(&key.1));
        let term = *self.terms.ids.entry(key.clone()).or_insert(next);
        if term == next {
            self.terms.all.push((key.1, depth));
        }
        Name { origin, copy: CopyId::of_term(term) }
    }

    fn depth(&self, args: &[Value]) -> u32 {
        let terms = args.iter().filter_map(|arg| if let Value::Name(name) = arg { name.copy.as_term() } else { None });
        1 + terms.map(|term| self.terms.all[term].1).max().unwrap_or(0)
    }

    /// Whether some value of the one may be some value of the other.
    pub fn may_be_equal(&self, left: Value, right: Value, meter: &mut Meter) -> Result<bool, OutOfBudget> {
        self.overlap(left, right, &mut Vec::new(), meter)
    }

    /// Terms are finite, so a pair that is met again within itself adds nothing.
    fn overlap(
        &self,
        left: Value,
        right: Value,
        open: &mut Vec<(Value, Value)>,
        meter: &mut Meter,
    ) -> Result<bool, OutOfBudget> {
        // A name sorts before a pool, and is the cheaper one to enumerate.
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
                for (one, other) in self.args(one).into_iter().zip(if found { self.args(other) } else { Frame::new() })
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
    pub fn openable(&self, model: &Model, term: Name, meter: &mut Meter) -> Result<Frame, OutOfBudget> {
        let (Some(constructor), args) = (model.constructor_of(term.origin), self.args(term)) else {
            return Ok(Frame::new());
        };
        let mut opened = Frame::new();
        for &Opening { gives, key } in &model.constructors[constructor].openings {
            let keys: Frame = match key.map(|key| (args[key.arg as usize], key.under)) {
                None => Frame::new(),
                Some((key, None)) => Frame::from_elem(key, 1),
                Some((wrapped, Some(under))) => {
                    let wrappers = self.members(wrapped).filter(|name| name.origin == model.constructors[under].origin);
                    wrappers.filter_map(|wrapper| self.args(wrapper).first().copied()).collect()
                }
            };
            let mut has_key = key.is_none();
            for key in keys {
                has_key = has_key || self.may_be_equal(key, Value::Pool(KNOWN), meter)?;
            }
            opened.extend(has_key.then_some(args[gives as usize]));
        }
        Ok(opened)
    }

    /// The names of a value and, through `inside`, of its subterms. What the context put there is left out.
    pub fn within(&self, value: Value, mut inside: impl FnMut(Name) -> Frame) -> Vec<Name> {
        let mut names: Vec<Name> = self.members(value).collect();
        if self.terms.all.is_empty() {
            return names;
        }
        let mut seen: FxHashSet<Name> = names.iter().copied().collect();
        let mut next = 0;
        while let Some(&name) = names.get(next) {
            let args = inside(name).into_iter().filter(|&arg| arg != Value::Pool(KNOWN));
            names.extend(args.flat_map(|arg| self.members(arg)).filter(|&member| seen.insert(member)));
            next += 1;
        }
        names
    }
}
