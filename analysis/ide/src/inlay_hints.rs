//! Counts and origins, shown in the text where they tell something that the text does not.

use mobilens_db::{Analysed, Provenance};
use mobilens_report::explain;
use mobilens_report::phrase::list;
use mobilens_resolve::{BinderId, Process, ProcessId};
use mobilens_syntax::{TextRange, TextSize};
use rustc_hash::FxHashMap;

use crate::common::bounds::most_at;

/// How many places one request counts. Each is a linear program, and some editors ask for the whole file.
const MOST_COUNTED: usize = 64;
/// How many variables one request looks up. That is more than a screen shows, and each is cheap beside a count.
const MOST_VARIABLES: usize = 1000;
/// How many origins one hint names. A hint sits within the user's line, so it must stay short.
const NAMED: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HintKinds {
    pub counts: bool,
    pub origins: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InlayHint {
    pub offset: TextSize,
    pub text: String,
    /// What the hint says, as a sentence.
    pub tooltip: String,
    /// Whether it tells the origins of the name before it, rather than a count.
    pub is_origin: bool,
}

pub(crate) fn hints(analysed: &Analysed, range: TextRange, kinds: HintKinds) -> Vec<InlayHint> {
    let mut hints = Vec::new();
    if kinds.counts && analysed.is_finished() {
        hints.extend(counts(analysed, range));
    }
    if kinds.origins && analysed.is_finished() {
        hints.extend(origins(analysed, range));
    }
    if analysed.flaw.is_some() {
        for hint in &mut hints {
            hint.text.push('?');
            hint.tooltip += " The file is incomplete, so this is not proved.";
        }
    }
    hints.sort_by_key(|hint| hint.offset);
    hints
}

/// The counts at each labelled place, and elsewhere only where a bound above 1 begins to hold.
fn counts(analysed: &Analysed, range: TextRange) -> Vec<InlayHint> {
    let document = &analysed.document;
    let end = |place: ProcessId| document.source.head_range(place).end();
    let is_labelled = |place: ProcessId| document.labels.contains_key(&place);
    let is_countable = |process: &Process| matches!(process, Process::Prefix { .. } | Process::Ambient { .. });
    let places = document.program.processes.iter();
    let places = places.filter(|&(id, it)| (is_countable(it) || is_labelled(id)) && range.contains_inclusive(end(id)));
    let mut places: Vec<_> = places.map(|(id, _)| id).collect();
    places.sort_by_key(|&place| !is_labelled(place));
    places.truncate(MOST_COUNTED);
    let bounds: FxHashMap<_, _> = places.iter().map(|&place| (place, most_at(analysed, &[place]))).collect();
    let hints = places.iter().filter_map(|&place| {
        let most = bounds[&place];
        let before = document.program.ancestors(place).find_map(|outer| bounds.get(&outer));
        let is_news = most > Some(1) && before != Some(&most);
        let things = if document.ambient_name(place).is_none() { "threads here" } else { "such ambients" };
        let (text, tooltip) = match most {
            Some(0) => ("never".to_owned(), "This is never reached.".to_owned()),
            Some(most) => (format!("≤ {most}"), format!("The number of {things} is at most {most}.")),
            None => ("no bound".to_owned(), format!("No bound is found on the number of {things}.")),
        };
        (is_labelled(place) || is_news).then(|| InlayHint { offset: end(place), text, tooltip, is_origin: false })
    });
    hints.collect()
}

/// The hints that follow each received name and parameter that is used.
fn origins(analysed: &Analysed, range: TextRange) -> impl Iterator<Item = InlayHint> {
    let document = &analysed.document;
    let variables = document.program.binders.iter().filter(move |&(id, binder)| {
        let written = document.source.binder_range(id);
        // A name that a macro captures is placed at its first use, or nowhere.
        let is_written = binder.uses.first().is_some_and(|&name| document.source.use_range(name) != written);
        document.is_variable(id) && is_written && !written.is_empty() && range.contains_inclusive(written.end())
    });
    variables.take(MOST_VARIABLES).filter_map(|(variable, _)| origin(analysed, variable))
}

fn origin(analysed: &Analysed, variable: BinderId) -> Option<InlayHint> {
    let document = &analysed.document;
    let holdings = analysed.holdings(|map| map.values_of_binder(variable));
    let is_open = holdings.contains(&Provenance::ContextName);
    let words = holdings.iter().filter_map(|&origin| match origin {
        Provenance::Restriction(binder) => Some(document.source.binder_name(binder)),
        // The context can send every public name.
        Provenance::Public(binder) => (!is_open).then(|| document.source.binder_name(binder)),
        Provenance::ContextName | Provenance::ContextPath => Some("context"),
        _ => Some("…"),
    });
    let mut distinct = Vec::new();
    for word in words {
        if distinct.len() <= NAMED && !distinct.contains(&word) {
            distinct.push(word);
        }
    }
    if distinct.iter().all(|&word| word == document.source.binder_name(variable) || word == "…") {
        return None;
    }
    if distinct.len() > NAMED {
        distinct.truncate(NAMED - 1);
        distinct.retain(|&word| word != "…");
        distinct.push("…");
    }
    let described = list(holdings.iter().map(|&origin| explain::describe_provenance(analysed, origin)), "or");
    Some(InlayHint {
        offset: document.source.binder_range(variable).end(),
        text: format!(": {}", distinct.join(" | ")),
        tooltip: format!("It can be {described}."),
        is_origin: true,
    })
}
