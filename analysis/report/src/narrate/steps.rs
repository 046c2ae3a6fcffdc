//! Tells one step as a clause.

use mobilens_execute::{Event, Played};
use mobilens_lower::ActionSource;
use mobilens_syntax::TextRange;

use crate::calculus::vocabulary;
use crate::narrator::Narrator;
use crate::phrase::{Phrase, phrase};
use crate::quote::Quote;
use crate::trace::TraceStep;

pub(crate) fn step(narrator: &mut Narrator, event: &Event) -> TraceStep {
    TraceStep {
        message: clause(narrator, event).to_string(),
        ranges: ranges(narrator, event),
        causes: event.causes.clone(),
    }
}

pub(super) fn ranges(narrator: &Narrator, event: &Event) -> Vec<TextRange> {
    let focus = |process| narrator.document.focus(process);
    let ranges = |component: &Played| match narrator.system.map.action(component.action) {
        ActionSource::Entry(definition) => vec![narrator.document.source.definition_name_range(definition)],
        ActionSource::Meeting { output, input } => vec![focus(output), focus(input)],
        source => source.process().map(focus).into_iter().collect(),
    };
    event.components.iter().flat_map(ranges).collect()
}

pub(super) fn clause(narrator: &mut Narrator, event: &Event) -> Phrase {
    let told = vocabulary(narrator.document).step(narrator, event);
    let told = told.or_else(|| narrator.message(event, 0, |_, _| Phrase::default()));
    told.or_else(|| silent_step(narrator, event)).unwrap_or_default()
}

fn silent_step(narrator: &Narrator, event: &Event) -> Option<Phrase> {
    let subject = |process| phrase![narrator.document.quote(process), narrator.aside(process)];
    Some(match (narrator.driver(event)?, narrator.actor(event, 0)) {
        (ActionSource::Prefix(process), Some(who)) => phrase![who, " takes the silent step ", narrator.cite(process)],
        (ActionSource::Prefix(process), None) => phrase![subject(process), " takes a silent step"],
        (ActionSource::Branch(process), Some(who)) => phrase![who, " chooses ", narrator.cite(process)],
        (ActionSource::Branch(process), None) => phrase!["the choice goes to ", narrator.cite(process)],
        (ActionSource::Copy(process), _) => phrase![subject(process), " starts a copy"],
        (ActionSource::Entry(definition), _) => {
            let start = narrator.document.source.definition_name_range(definition).start();
            let line = narrator.shown_line.is_none().then(|| format!(", line {},", narrator.lines.cite(start)));
            phrase![narrator.document.definition_link(definition), line.unwrap_or_default(), " unfolds"]
        }
        (driver, _) => match driver.process() {
            Some(process) => phrase![subject(process), " goes on"],
            None => "the context takes a step".into(),
        },
    })
}
