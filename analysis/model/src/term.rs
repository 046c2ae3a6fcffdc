//! Structured values.
//!
//! The thesis makes each term a thread (5.3), which leaves equality of terms to an extension (5.6.1). Here a term is a
//! value: a constructor applied to values, equal to any other of the same shape. A term is never the subject of a
//! step, nor any other parameter that a rule compares: an action that would need that does not fire.

use crate::ids::{ConstructorId, OriginId};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Constructor {
    /// The origin of all its terms, whoever builds them. It is of [`OriginKind::Term`](crate::OriginKind), and its own
    /// site.
    pub origin: OriginId,
    pub arity: u32,
    /// What the context can take out of such a term. It can always build one from values that it knows.
    pub openings: Vec<Opening>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Opening {
    /// The argument that it learns.
    pub gives: u32,
    pub key: Option<Key>,
}

/// What the context must know to open a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Key {
    /// An argument of the term.
    pub arg: u32,
    /// If set, that argument must be a term of this constructor, and the key is its first argument.
    pub under: Option<ConstructorId>,
}
