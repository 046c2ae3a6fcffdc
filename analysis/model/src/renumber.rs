//! Restates data in the ids of another model, as between a part and the whole.

use crate::claim::{Agreement, Claim, Probe};
use crate::ids::{ActionId, ConstructorId, OriginId, PointId, RuleId};
use crate::program::{Guard, Operand, Spawn, Work};

/// A map of ids that keeps their order.
pub trait Numbering {
    fn action(&self, action: ActionId) -> ActionId;
    fn point(&self, point: PointId) -> PointId;
    fn origin(&self, origin: OriginId) -> OriginId;
    /// Whether the other model has this origin too.
    fn has_origin(&self, origin: OriginId) -> bool;
    fn rule(&self, rule: RuleId) -> RuleId;
    fn constructor(&self, constructor: ConstructorId) -> ConstructorId;
    /// Converts a position in [`Model::claims`](crate::Model::claims).
    fn claim(&self, claim: usize) -> usize;
    /// Converts a position in [`Model::first_threads`](crate::Model::first_threads).
    fn first_thread(&self, thread: usize) -> usize;
}

pub trait Renumber {
    fn renumber(&self, ids: &impl Numbering) -> Self;
}

/// Implements [`Renumber`] for structs. It takes every field, those without ids after the `;`, so none is forgotten.
#[macro_export]
macro_rules! renumber_fields {
    ($($name:ident { $($field:ident),* $(; $($plain:ident),*)? })*) => {$(
        impl $crate::Renumber for $name {
            fn renumber(&self, ids: &impl $crate::Numbering) -> Self {
                Self { $($field: $crate::Renumber::renumber(&self.$field, ids),)* $($($plain: Clone::clone(&self.$plain)),*)? }
            }
        }
    )*};
}

renumber_fields! {
    Agreement { begins, ends, begun, ended }
    Guard { left, right; equal }
    Probe { action, operand }
    Spawn { point, args }
}

macro_rules! renumber_ids {
    ($($id:ident by $method:ident),*) => {$(
        impl Renumber for $id {
            fn renumber(&self, ids: &impl Numbering) -> Self {
                ids.$method(*self)
            }
        }
    )*};
}

renumber_ids!(ActionId by action, PointId by point, OriginId by origin, RuleId by rule, ConstructorId by constructor);

impl Renumber for Operand {
    fn renumber(&self, ids: &impl Numbering) -> Self {
        match *self {
            Operand::Const(origin) => Operand::Const(ids.origin(origin)),
            Operand::Made { origin, copy } => Operand::Made { origin: ids.origin(origin), copy },
            Operand::Slot(_) | Operand::Known => *self,
        }
    }
}

impl Renumber for Work {
    fn renumber(&self, ids: &impl Numbering) -> Self {
        match self {
            Work::Build { constructor, args } => {
                Work::Build { constructor: constructor.renumber(ids), args: args.renumber(ids) }
            }
            Work::Split { constructor, subject } => {
                Work::Split { constructor: constructor.renumber(ids), subject: subject.renumber(ids) }
            }
        }
    }
}

impl Renumber for Claim {
    fn renumber(&self, ids: &impl Numbering) -> Self {
        match self {
            Claim::Secret(origins) => Claim::Secret(origins.renumber(ids)),
            Claim::Unreachable(actions) => Claim::Unreachable(actions.renumber(ids)),
            Claim::Count { actions, most } => Claim::Count { actions: actions.renumber(ids), most: *most },
            Claim::CountPer { probes, most } => Claim::CountPer { probes: probes.renumber(ids), most: *most },
            Claim::Bounded(actions) => Claim::Bounded(actions.renumber(ids)),
            Claim::Origin { probes, allowed } => Claim::Origin {
                probes: probes.renumber(ids),
                allowed: allowed.iter().filter(|&&it| ids.has_origin(it)).map(|&it| ids.origin(it)).collect(),
            },
            Claim::SameCopy(pairs) => Claim::SameCopy(pairs.renumber(ids)),
            Claim::RaceFree(origins) => Claim::RaceFree(origins.renumber(ids)),
            Claim::Never { inner, outer } => Claim::Never { inner: inner.renumber(ids), outer: outer.renumber(ids) },
            Claim::Apart(sides) => Claim::Apart(sides.renumber(ids)),
            Claim::ApartPer(sides) => Claim::ApartPer(sides.renumber(ids)),
            Claim::DeadlockFree => Claim::DeadlockFree,
            Claim::Progress(actions) => Claim::Progress(actions.renumber(ids)),
            Claim::Agreement(agreement) => Claim::Agreement(agreement.renumber(ids)),
        }
    }
}

impl<T: Renumber> Renumber for Vec<T> {
    fn renumber(&self, ids: &impl Numbering) -> Self {
        self.iter().map(|item| item.renumber(ids)).collect()
    }
}

impl<A: smallvec::Array<Item: Renumber>> Renumber for smallvec::SmallVec<A> {
    fn renumber(&self, ids: &impl Numbering) -> Self {
        self.iter().map(|item| item.renumber(ids)).collect()
    }
}

impl<T: Renumber, const N: usize> Renumber for [T; N] {
    fn renumber(&self, ids: &impl Numbering) -> Self {
        self.each_ref().map(|item| item.renumber(ids))
    }
}

impl<T: Renumber> Renumber for Option<T> {
    fn renumber(&self, ids: &impl Numbering) -> Self {
        self.as_ref().map(|item| item.renumber(ids))
    }
}

impl<A: Renumber, B: Renumber> Renumber for (A, B) {
    fn renumber(&self, ids: &impl Numbering) -> Self {
        (self.0.renumber(ids), self.1.renumber(ids))
    }
}
