//! GroundTerm terms: single values, in a form that means the same in every pass that follows the same site.
//!
//! An element is a finite tree. It stands for the values of that form whose names have these origins, and are or are
//! not of the followed copy. That is one value if all its names are unique. The thesis has no such domain.

use mobilens_model::{OriginId, any_combination};

use super::names::{Name, Value};
use super::values::Values;
use crate::sorted::sorted;

/// How many ground terms a value is unfolded into. Agreement spends a pass on each, so many more could not be paid for.
const MOST_UNFOLDED: usize = 64;
/// How deep a value is unfolded, since a set may hold terms over itself. It is a little more than the depth to which
/// terms are exact.
const DEEPEST: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum GroundTerm {
    /// An origin, and whether the name is of the followed copy.
    Name(OriginId, bool),
    Term(OriginId, Vec<GroundTerm>),
}

impl GroundTerm {
    /// The origins of its names and of its constructors.
    pub fn origins(&self) -> Vec<OriginId> {
        match self {
            GroundTerm::Name(origin, _) => vec![*origin],
            GroundTerm::Term(origin, args) => args.iter().flat_map(GroundTerm::origins).chain([*origin]).collect(),
        }
    }

    pub fn names(&self) -> Vec<(OriginId, bool)> {
        match self {
            GroundTerm::Name(origin, is_followed) => vec![(*origin, *is_followed)],
            GroundTerm::Term(_, args) => args.iter().flat_map(GroundTerm::names).collect(),
        }
    }
}

impl Values {
    /// All the ground terms of a value, unless they are too many or the context may have built it.
    pub fn ground_terms(&self, value: Value) -> Option<Vec<GroundTerm>> {
        self.ground_terms_within(value, DEEPEST)
    }

    fn ground_terms_within(&self, value: Value, depth: usize) -> Option<Vec<GroundTerm>> {
        let mut unfolded = Vec::new();
        for name in self.members(value) {
            if !self.is_term(name) {
                unfolded.push(GroundTerm::Name(name.origin, name.is_followed()));
                continue;
            }
            let depth = depth.checked_sub(1).filter(|_| name.term().is_some())?;
            let args = self
                .args(name)
                .into_iter()
                .map(|arg| self.ground_terms_within(arg, depth))
                .collect::<Option<Vec<_>>>()?;
            let choices: Vec<Vec<&GroundTerm>> = args.iter().map(|unfolded| unfolded.iter().collect()).collect();
            any_combination(&choices, |chosen| {
                unfolded.push(GroundTerm::Term(name.origin, chosen.iter().copied().cloned().collect()));
                unfolded.len() > MOST_UNFOLDED
            });
            if unfolded.len() > MOST_UNFOLDED {
                return None;
            }
        }
        Some(sorted(unfolded))
    }

    pub fn may_be_ground(&self, value: Value, ground: &GroundTerm) -> bool {
        self.members(value).any(|name| self.fits(name, ground, Self::may_be_ground))
    }

    /// Whether all that the value stands for has this form. That never holds of a set, which may yet grow.
    pub fn must_be_ground(&self, value: Value, ground: &GroundTerm) -> bool {
        matches!(value, Value::Name(name) if self.fits(name, ground, Self::must_be_ground))
    }

    fn fits(&self, name: Name, ground: &GroundTerm, arg_fits: fn(&Self, Value, &GroundTerm) -> bool) -> bool {
        match ground {
            GroundTerm::Name(origin, is_followed) => name.origin == *origin && name.is_followed() == *is_followed,
            GroundTerm::Term(origin, args) => {
                name.origin == *origin
                    && self.args(name).into_iter().zip(args).all(|(arg, ground)| arg_fits(self, arg, ground))
            }
        }
    }
}
