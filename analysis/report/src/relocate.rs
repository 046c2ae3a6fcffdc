//! Moves what was worded for a unit to the offsets of its file.

use mobilens_db::Placement;
use mobilens_syntax::TextRange;

use crate::diagnostic::{AssertionResult, Diagnostic};
use crate::phrase::Inline;
use crate::trace::Trace;

pub trait Relocate {
    fn relocate(&mut self, placement: Placement);

    fn relocated(mut self, placement: Placement) -> Self
    where
        Self: Sized,
    {
        self.relocate(placement);
        self
    }
}

impl Relocate for TextRange {
    fn relocate(&mut self, placement: Placement) {
        *self = placement.to_file(*self);
    }
}

impl<T: Relocate> Relocate for [T] {
    fn relocate(&mut self, placement: Placement) {
        self.iter_mut().for_each(|item| item.relocate(placement));
    }
}

impl<T: Relocate> Relocate for Vec<T> {
    fn relocate(&mut self, placement: Placement) {
        self.as_mut_slice().relocate(placement);
    }
}

impl<T: Relocate> Relocate for Option<T> {
    fn relocate(&mut self, placement: Placement) {
        self.as_mut_slice().relocate(placement);
    }
}

impl Relocate for Diagnostic {
    fn relocate(&mut self, placement: Placement) {
        self.range.relocate(placement);
        self.related.iter_mut().for_each(|related| related.range.relocate(placement));
        self.trace.relocate(placement);
    }
}

impl Relocate for AssertionResult {
    fn relocate(&mut self, placement: Placement) {
        self.range.relocate(placement);
        self.trace.relocate(placement);
    }
}

impl Relocate for Trace {
    fn relocate(&mut self, placement: Placement) {
        self.ranges.relocate(placement);
        self.steps.iter_mut().for_each(|step| step.ranges.relocate(placement));
        for wait in &mut self.waits {
            wait.action.range.relocate(placement);
            wait.giver.iter_mut().for_each(|(_, partner)| partner.range.relocate(placement));
        }
    }
}

impl Relocate for Inline {
    fn relocate(&mut self, placement: Placement) {
        if let Inline::Link { target, .. } = self {
            target.relocate(placement);
        }
    }
}
