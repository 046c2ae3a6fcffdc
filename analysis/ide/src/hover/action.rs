//! Hovers on actions and labels.

use mobilens_db::{Analysed, AnalysedSystem, distinct};
use mobilens_lower::{ActionSource, PathStep};
use mobilens_model::ActionId;
use mobilens_report::Quote;
use mobilens_report::explain::{Bound, Wording, bound};
use mobilens_report::phrase::{Phrase, code, phrase};
use mobilens_resolve::{LabelId, Prefix, ProcessId};

use super::Page;
use crate::Calculus;

pub(super) fn describe(analysed: &Analysed, action: ProcessId, page: &mut Page) {
    if !analysed.is_finished() {
        return page.say(analysed.document.quote(action));
    }
    let Some(bound) = say_bound(analysed, &[action], analysed.document.quote(action), page) else { return };
    if !matches!(analysed.document.prefix(action), Some(Prefix::Silent | Prefix::Event { .. })) {
        partners(analysed, action, page);
    }
    say_invariant(analysed, &bound, page);
}

pub(super) fn describe_label(analysed: &Analysed, label: LabelId, page: &mut Page) {
    let document = &analysed.document;
    let name = code(format!("@{}", document.source.label_name(label)));
    let places = &document.program.labels[label].places;
    page.all("This labels", places.iter().map(|&place| document.quote(place)));
    if analysed.is_finished() {
        count(analysed, places, name, page);
    }
}

/// Says how many threads can be at these places at once, and returns whether any can.
pub(super) fn count(analysed: &Analysed, places: &[ProcessId], subject: Phrase, page: &mut Page) -> bool {
    say_bound(analysed, places, subject, page).inspect(|bound| say_invariant(analysed, bound, page)).is_some()
}

fn say_bound<'a>(analysed: &Analysed<'a>, places: &[ProcessId], subject: Phrase, page: &mut Page) -> Option<Bound<'a>> {
    let (document, subject) = (&analysed.document, subject.unlinked());
    let Some(bound) = bound(analysed, places) else {
        page.say(phrase![subject, " is never reached."]);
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
    page.say(phrase![overall, per.unwrap_or_default(), replication, "."]);
    Some(bound)
}

fn say_invariant(analysed: &Analysed, bound: &Bound, page: &mut Page) {
    if let Some(sum) = bound.invariant(&Wording::new(analysed)) {
        page.add(phrase!["Every step keeps ", sum, "."]);
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Partner {
    // First, so that it is not cut from a long list.
    Context,
    Own(ProcessId),
}

fn partners(analysed: &Analysed, action: ProcessId, page: &mut Page) {
    let document = &analysed.document;
    let partners = distinct(analysed.systems.iter().flat_map(|system| {
        let partners = system.facts.partners(&steps(analysed, system, action)).into_iter();
        let partners = partners.map(|partner| system.process(partner).map_or(Partner::Context, Partner::Own));
        partners.chain(met_in_a_choice(system, action).map(Partner::Own))
    }));
    if partners.is_empty() {
        page.add("It never finds a partner.");
    }
    let start = match document.prefix(action) {
        Some(Prefix::Output { .. }) => "It can be received by",
        Some(Prefix::Input { .. } | Prefix::Join { .. }) => "It can receive from",
        Some(Prefix::Follow(_)) => "It can follow a path from",
        _ => "It can act on",
    };
    let start = if matches!(document.prefix(action), Some(Prefix::CoCapability { .. } | Prefix::Paired { .. })) {
        "It can act with"
    } else {
        start
    };
    // The compartments that a step crosses or moves are no partners.
    let is_bio = document.program.calculus == Calculus::BioAmbients;
    let is_compartment =
        |partner: &Partner| is_bio && matches!(*partner, Partner::Own(it) if document.ambient_name(it).is_some());
    // Nor are the other messages that a rule takes.
    let is_output = |process| matches!(document.prefix(process), Some(Prefix::Output { .. }));
    let is_fellow = |partner: &Partner| matches!(*partner, Partner::Own(it) if is_output(it) && is_output(action));
    let partners =
        partners.into_iter().filter(|partner| !is_compartment(partner) && !is_fellow(partner)).map(|partner| {
            match partner {
                Partner::Own(process) => document.quote(process),
                Partner::Context => "the context".into(),
            }
        });
    match document.target(action) {
        Some(_) => page.all(start, partners),
        None => page.alternatives(start, partners),
    }
}

/// The other parts of its summand that a prefix can meet.
fn met_in_a_choice(system: &AnalysedSystem, prefix: ProcessId) -> impl Iterator<Item = ProcessId> {
    system.model.actions.ids().filter_map(move |action| match system.map.action(action) {
        ActionSource::Meeting { output, input } if [output, input].contains(&prefix) && system.facts.fires(action) => {
            Some(if output == prefix { input } else { output })
        }
        _ => None,
    })
}

/// The actions by which a prefix meets its partners. For `x.P` that is the request for the path.
fn steps(analysed: &Analysed, system: &AnalysedSystem, prefix: ProcessId) -> Vec<ActionId> {
    if !matches!(analysed.document.prefix(prefix), Some(Prefix::Follow(_))) {
        return system.map.actions_of(prefix).to_vec();
    }
    let request = ActionSource::Path(prefix, PathStep::Call);
    system.model.actions.ids().filter(|&action| system.map.action(action) == request).collect()
}
