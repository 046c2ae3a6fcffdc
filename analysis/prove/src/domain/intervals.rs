//! Intervals of natural numbers.
//!
//! An element stands for the numbers from 0 up to its bound, and elements are ordered by inclusion.
//!
//! The source is Feret 2005, 9.3.1. Unlike there, an interval always starts at 0, since every question about counts
//! asks how high they can go. There is no join and no widening either: bounds are derived downwards from "no bound".

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Interval {
    UpTo(u64),
    /// There is a bound, but it is too large for a machine word.
    Huge,
    Unbounded,
}

impl Interval {
    pub fn most(self) -> Option<u64> {
        match self {
            Interval::UpTo(most) => Some(most),
            Interval::Huge | Interval::Unbounded => None,
        }
    }

    pub fn is_bounded(self) -> bool {
        self != Interval::Unbounded
    }

    pub fn meet(self, other: Self) -> Self {
        self.min(other)
    }

    pub fn plus(self, other: Self) -> Self {
        match (self, other) {
            (Interval::UpTo(left), Interval::UpTo(right)) => left.checked_add(right).map_or(Self::Huge, Self::UpTo),
            _ => self.max(other),
        }
    }

    pub fn times(self, factor: u64) -> Self {
        match self {
            Interval::UpTo(most) => most.checked_mul(factor).map_or(Self::Huge, Self::UpTo),
            _ => self,
        }
    }
}
