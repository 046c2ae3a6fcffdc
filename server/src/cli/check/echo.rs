//! One deadlock is a warning and violates assertions, but its run is printed once.

use std::collections::BTreeSet;

use mobilens_ide::{Diagnostic, Severity, Trace};

use crate::cli::trace_place::TracePlace;

/// A run of so many steps is as quickly read again as looked up.
const SHORT_RUN: usize = 2;

/// What a diagnostic would repeat of an earlier one, which is on this line.
#[derive(Clone, Copy)]
pub(super) enum Echo {
    Waits(u32),
    /// The run of a `deadlock_free` lists no waits, and ends in words of its own.
    Steps(u32),
}

impl Echo {
    pub fn of(diagnostic: &Diagnostic, traced: &[(&Diagnostic, TracePlace)]) -> Option<Echo> {
        let trace = diagnostic.trace.as_ref()?;
        let earlier = traced.iter().take_while(|(other, _)| !std::ptr::eq(*other, diagnostic));
        let mut printed = earlier.filter(|(other, _)| other.severity <= Severity::Warning);
        printed.find_map(|(other, place)| {
            let other = other.trace.as_ref()?;
            match (other.waits.len(), trace.waits.len()) {
                (0, 0) => None,
                (0, _) | (_, 0) => has_same_steps(other, trace).then_some(Echo::Steps(place.line)),
                _ => has_same_waits(other, trace).then_some(Echo::Waits(place.line)),
            }
        })
    }
}

fn has_same_waits(one: &Trace, other: &Trace) -> bool {
    let [these, those] = [one, other].map(|it| BTreeSet::from_iter(it.waits.iter().map(|it| it.action.range.start())));
    one.waits.len() == other.waits.len() && these == those
}

/// Independent steps may come in any order.
fn has_same_steps(one: &Trace, other: &Trace) -> bool {
    let [these, those] = [one, other].map(|it| BTreeSet::from_iter(it.steps.iter().map(|step| &step.message)));
    one.steps.len() > SHORT_RUN && one.steps.len() == other.steps.len() && these == those
}
