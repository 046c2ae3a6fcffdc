//! A finished net of groups, and the questions about its markings that the checks put to it.

use mobilens_model::{Meter, OutOfBudget};

use super::group::{Thread, canonical};
use super::name::Age;
use super::net::{AFTER, GroupNet};
use super::offers::Semantics;
use crate::counting::marking::{self, Marking, Sum};
use crate::cover;

pub(crate) struct Sessions<'a> {
    pub semantics: Semantics<'a>,
    pub net: GroupNet,
}

impl Sessions<'_> {
    pub fn has_ages(&self) -> bool {
        self.net.groups[AFTER].is_reached
    }

    /// Whether no state has all these sums at once. Without steps left it rules out nothing.
    pub(super) fn excludes(&self, sums: &[Sum], meter: &mut Meter) -> bool {
        let (net, is_start) = (&self.net, |row| self.net.starts.contains(&row));
        let answer = meter.with_half(|meter| marking::solve(&net.counts, sums, &net.starts, &is_start, meter));
        matches!(answer, Ok(Marking::Impossible { .. }))
    }

    /// The same by backward coverability, which is exact and costs more.
    pub(super) fn excludes_exactly(&self, sums: &[Sum], meter: &mut Meter) -> bool {
        let transitions = self.net.steps.iter().flat_map(|step| {
            step.outcomes.iter().map(|outcome| [step.taken(outcome).collect(), outcome.given().collect()])
        });
        meter.with_half(|meter| cover::is_coverable(&self.net.counts, transitions, sums, meter)) == Ok(false)
    }
}

/// What a group is, whichever copy is followed.
pub(crate) fn ageless(threads: &[Thread], meter: &mut Meter) -> Result<Vec<Thread>, OutOfBudget> {
    let ageless = |thread: &Thread| thread.map(|it| if it.age() == Age::Untold { it } else { it.with_age(Age::Older) });
    let threads = canonical(threads.iter().map(|thread| (ageless(thread), None)).collect(), meter)?;
    Ok(threads.into_iter().map(|(thread, _)| thread).collect())
}
