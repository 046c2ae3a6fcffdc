//! Tells a trace in the user's names.

mod conclusion;
mod steps;
pub(crate) mod waits;

use mobilens_db::{Analysed, AnalysedSystem};
use mobilens_resolve::Property;

use crate::calculus::lexicon;
use crate::names::Names;
use crate::narrator::Narrator;
use crate::trace::Trace;

pub(crate) use self::steps::step;

/// `property` is the claim that the run settles, if it is not for a finding.
pub fn tell(
    analysed: &Analysed,
    system: AnalysedSystem,
    found: &mobilens_execute::Trace,
    property: Option<&Property>,
) -> Trace {
    let document = &analysed.document;
    let mut narrator = Narrator::new(analysed, system, Names::for_trace(document, system, lexicon(document)));
    narrator.roles.follow(found.steps());
    // The first telling finds out which spellings stand for several names.
    tell_once(&mut narrator, found, property);
    narrator.names.start_again();
    let trace = tell_once(&mut narrator, found, property);
    narrator.names.start_again();
    let mut beside_places = Vec::new();
    for (index, ranges) in trace.steps.iter().map(|step| &step.ranges).chain([&trace.ranges]).enumerate() {
        narrator.shown_line = ranges.first().map(|range| narrator.lines.number(range.start()));
        beside_places.push(match found.events.get(index) {
            Some(event) => step(&mut narrator, event).message,
            None => format!("{}.", conclusion::conclusion(&mut narrator, found, &trace.waits, property).0),
        });
    }
    Trace { beside_places, ..trace }
}

fn tell_once(narrator: &mut Narrator, found: &mobilens_execute::Trace, property: Option<&Property>) -> Trace {
    let steps = found.events.iter().map(|event| step(narrator, event)).collect();
    let waits = waits::chain(narrator, &found.evidence);
    let (conclusion, ranges) = conclusion::conclusion(narrator, found, &waits, property);
    Trace {
        steps,
        loop_start: found.loop_start,
        conclusion: format!("{conclusion}."),
        ranges,
        beside_places: Vec::new(),
        waits,
    }
}
