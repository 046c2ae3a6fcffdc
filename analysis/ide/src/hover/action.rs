//! Hovers on actions and labels.

use mobilens_db::{Alarm, Analysed};
use mobilens_report::Quote;
use mobilens_report::explain::{Bound, InvariantWriter, bound, partners};
use mobilens_report::phrase::{Phrase, code, phrase};
use mobilens_resolve::{LabelId, ProcessId};

use super::builder::HoverBuilder;

pub(super) fn describe(analysed: &Analysed, action: ProcessId, hover: &mut HoverBuilder) {
    if !analysed.is_finished() {
        return hover.say(analysed.document.quote(action));
    }
    let Some(bound) = say_bound(analysed, &[action], analysed.document.quote(action), hover) else { return };
    if !analysed.document.acts_alone(action) {
        say_partners(analysed, action, hover);
    }
    say_invariant(analysed, &bound, hover);
    say_deadlock(analysed, action, hover);
}

fn say_deadlock(analysed: &Analysed, action: ProcessId, hover: &mut HoverBuilder) {
    let mut deadlocks = analysed.systems.iter().flat_map(|system| system.deadlocks());
    let found = deadlocks.find_map(|Alarm { system, finding: cycle, .. }| {
        let position = cycle.iter().position(|wait| system.process(wait.action) == Some(action))?;
        Some((cycle.len(), system.process(cycle[(position + 1) % cycle.len()].action)?))
    });
    if let Some((threads, next)) = found {
        let start =
            format!("In a deadlock of {threads} threads, one waits here for ever for another that is stuck at ");
        hover.say(phrase![start, analysed.document.quote(next), "."]);
    }
}

pub(super) fn describe_label(analysed: &Analysed, label: LabelId, hover: &mut HoverBuilder) {
    let document = &analysed.document;
    let name = code(format!("@{}", document.source.label_name(label)));
    let places = &document.program.labels[label].places;
    hover.all("This labels", places.iter().map(|&place| document.quote(place)));
    if analysed.is_finished() {
        count(analysed, places, name, hover);
    }
}

/// Says how many threads can be at these places at once, and returns whether any can.
pub(super) fn count(analysed: &Analysed, places: &[ProcessId], subject: Phrase, hover: &mut HoverBuilder) -> bool {
    say_bound(analysed, places, subject, hover).inspect(|bound| say_invariant(analysed, bound, hover)).is_some()
}

fn say_bound<'a>(
    analysed: &Analysed<'a>,
    places: &[ProcessId],
    subject: Phrase,
    hover: &mut HoverBuilder,
) -> Option<Bound<'a>> {
    let (document, subject) = (&analysed.document, subject.unlinked());
    let Some(bound) = bound(analysed, places) else {
        hover.say(phrase![subject, " is never reached."]);
        return None;
    };
    let are_ambients = places.iter().all(|&place| document.ambient_name(place).is_some());
    let overall = match (bound.most, are_ambients) {
        (Some(1), true) => phrase!["There is at most one ", subject, " at a time"],
        (Some(most), true) => phrase![format!("There are at most {most} copies of "), subject, " at once"],
        (None, true) => phrase!["No bound is found on the copies of ", subject],
        (Some(1), false) => phrase!["At most 1 thread is at ", subject, " at a time"],
        (Some(most), false) => phrase![format!("At most {most} threads are at "), subject, " at once"],
        (None, false) => phrase!["No bound is found on the threads at ", subject],
    };
    let but = if bound.most.is_some() { "and" } else { "but there is" };
    let per = bound.per.map(|(name, most)| {
        let but = if most > 1 && bound.most.is_none() { "but there are" } else { but };
        phrase![format!(", {but} at most {most} per "), document.name(name)]
    });
    let replication = if bound.is_replicated { " (a replication counts as one)" } else { "" };
    hover.say(phrase![overall, per.unwrap_or_default(), replication, "."]);
    Some(bound)
}

fn say_invariant(analysed: &Analysed, bound: &Bound, hover: &mut HoverBuilder) {
    if let Some(sum) = bound.invariant(&InvariantWriter::new(analysed)) {
        hover.add(phrase!["Every step keeps ", sum, "."]);
    }
}

fn say_partners(analysed: &Analysed, action: ProcessId, hover: &mut HoverBuilder) {
    match partners(analysed, action) {
        None => hover.add("It never finds a partner."),
        // A capability acts on its target and on the ambient around it at once.
        Some(it) if analysed.document.target(action).is_some() => hover.all(it.intro, it.listed.into_iter()),
        Some(it) => hover.alternatives(it.intro, it.listed.into_iter()),
    }
}
