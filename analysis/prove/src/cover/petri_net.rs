//! A plain Petri net, with the marking that is to be covered.

use mobilens_model::ActionId;
use smallvec::SmallVec;

use super::marking::{Marking, add, tokens};
use crate::counting::matrix::RowId;

/// For some sets of rows, the least sum that is wanted of each.
pub(crate) type Target = [(Vec<RowId>, u32)];

#[derive(Clone, Default)]
pub(super) struct Transition {
    pub takes: Marking,
    pub gives: Marking,
    /// The steps that it stands for, each by its actions that have a continuation.
    pub steps: Vec<SmallVec<[ActionId; 2]>>,
}

pub(super) struct PetriNet {
    pub initial: Vec<u32>,
    pub transitions: Vec<Transition>,
    pub target: Marking,
}

impl Transition {
    /// The least marking from which it fires and leaves at least `after`.
    pub fn before(&self, after: &Marking) -> Marking {
        let mut before = self.takes.clone();
        for &(place, count) in after {
            add(&mut before, place, count.saturating_sub(tokens(&self.gives, place)));
        }
        before
    }
}
