//! What is known of the ages of some names. Two names are equal if they are equally old.

use std::cmp::Ordering;

use mobilens_model::OutOfBudget;

use super::system::{Name, Sort};

/// A set of the three ways in which one name can compare with another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Relation(u8);

impl Relation {
    pub const OLDER: Self = Self(1);
    pub const SAME: Self = Self(2);
    pub const YOUNGER: Self = Self(4);
    pub const DISTINCT: Self = Self(5);
    pub const ANY: Self = Self(7);

    pub fn between<T: Ord>(left: T, right: T) -> Self {
        match left.cmp(&right) {
            Ordering::Less => Self::OLDER,
            Ordering::Equal => Self::SAME,
            Ordering::Greater => Self::YOUNGER,
        }
    }

    pub fn allows(self, other: Self) -> bool {
        other.0 & !self.0 == 0
    }

    pub fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn is_about_age(self) -> bool {
        self.allows(Self::OLDER) != self.allows(Self::YOUNGER)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Literal {
    pub left: Name,
    pub relation: Relation,
    pub right: Name,
}

impl Literal {
    pub fn negated(self) -> Self {
        Self { relation: Relation(self.relation.0 ^ Relation::ANY.0), ..self }
    }

    /// The literal about the names that `names` has at its two positions.
    pub fn on(self, names: &[Name]) -> Self {
        Self { left: names[self.left as usize], right: names[self.right as usize], ..self }
    }

    pub fn holds(self, ages: &[Name]) -> bool {
        self.relation.allows(Relation::between(ages[self.left as usize], ages[self.right as usize]))
    }
}

/// A set of names fits in a word.
const MOST_NAMES: usize = u32::BITS as usize;

/// A conjunction of literals that has a solution.
#[derive(Clone, Copy)]
pub(super) struct Order {
    len: usize,
    /// For each name, those that are at least as old. This is reflexive and transitive.
    elders: [u32; MOST_NAMES],
    distinct: [u32; MOST_NAMES],
}

impl Order {
    /// Knows only that names of different sorts differ.
    pub fn new(sorts: &[Sort]) -> Result<Self, OutOfBudget> {
        if sorts.len() > MOST_NAMES {
            return Err(OutOfBudget);
        }
        let mut distinct = [0; MOST_NAMES];
        for (others, sort) in distinct.iter_mut().zip(sorts) {
            *others = sorts.iter().enumerate().map(|(name, other)| u32::from(other != sort) << name).sum();
        }
        Ok(Self { len: sorts.len(), elders: std::array::from_fn(|name| 1 << name), distinct })
    }

    /// With these literals too, unless that leaves no solution.
    pub fn with(mut self, literals: impl IntoIterator<Item = Literal>) -> Option<Self> {
        for Literal { left, relation, right } in literals {
            let (left, right) = (left as usize, right as usize);
            if !relation.allows(Relation::SAME) {
                self.distinct[left] |= 1 << right;
                self.distinct[right] |= 1 << left;
            }
            for (elder, name, barred) in [(left, right, Relation::YOUNGER), (right, left, Relation::OLDER)] {
                if !relation.allows(barred) {
                    let gained = self.elders[elder];
                    self.elders[..self.len].iter_mut().filter(|it| **it >> name & 1 == 1).for_each(|it| *it |= gained);
                }
            }
        }
        (0..self.len).all(|name| self.equals(name, self.distinct[name]).is_none()).then_some(self)
    }

    /// Whether the literal plainly follows. It may follow otherwise too.
    pub fn entails(&self, Literal { left, relation, right }: Literal) -> bool {
        let has = |sets: &[u32], name: Name, member: Name| sets[name as usize] >> member & 1 == 1;
        (relation.allows(Relation::YOUNGER) || has(&self.elders, right, left))
            && (relation.allows(Relation::OLDER) || has(&self.elders, left, right))
            && (relation.allows(Relation::SAME) || has(&self.distinct, left, right))
    }

    /// The ages in one solution, where names are equal only if they must be.
    pub fn solution(&self) -> Vec<Name> {
        let age = |name: usize| {
            self.elders[name].count_ones() as usize * MOST_NAMES + self.equals(name, u32::MAX).unwrap_or(name)
        };
        (0..self.len).map(|name| age(name) as Name).collect()
    }

    /// The first of a set of names that must equal this one.
    fn equals(&self, name: usize, among: u32) -> Option<usize> {
        let rests = std::iter::successors(Some(self.elders[name] & among), |rest| Some(rest & rest.wrapping_sub(1)));
        let mut elders = rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize);
        elders.find(|&elder| self.elders[elder] >> name & 1 == 1)
    }
}
