//! Hovers on names and restrictions.

use indexmap::IndexMap;
use mobilens_db::{Analysed, AnalysedSystem, Document, Provenance};
use mobilens_lower::{OriginSource, SourceMap, Value};
use mobilens_model::{Operand, Probe, sorted};
use mobilens_report::explain::{Origin, lineage, origins_at_binder, origins_at_use};
use mobilens_report::phrase::{Phrase, list, phrase};
use mobilens_report::{Quote, lexicon};
use mobilens_resolve::{BinderId, BinderKind, UseId};

use super::builder::HoverBuilder;
use super::terms;

/// Few readers know the word, so it comes with its meaning.
const EXPLAINED: &str = " (each copy starts the next)";

pub(super) fn describe_use(analysed: &Analysed, name: UseId, hover: &mut HoverBuilder) {
    let program = analysed.document.program;
    describe(
        analysed,
        program.uses[name].binder,
        || origins_at_use(analysed, name),
        |map| map.values_of_use(program, name),
        hover,
    );
    own_lineage(analysed, program.uses[name].binder, hover);
}

pub(super) fn describe_binder(analysed: &Analysed, binder: BinderId, hover: &mut HoverBuilder) {
    describe(analysed, binder, || origins_at_binder(analysed, binder), |map| map.values_of_binder(binder), hover);
    if analysed.document.program.binders[binder].kind.is_restriction() && analysed.is_finished() {
        travels(analysed, binder, hover);
    }
    own_lineage(analysed, binder, hover);
}

pub(super) fn describe_restriction(analysed: &Analysed, names: &[BinderId], hover: &mut HoverBuilder) {
    if let &[binder] = names {
        return describe_binder(analysed, binder, hover);
    }
    let names = names.iter().map(|&binder| match secrecy(analysed, binder) {
        Some(secrecy) => phrase![analysed.document.name(binder), ". ", secrecy],
        None => analysed.document.name(binder),
    });
    hover.bullets("This makes the private names", names);
}

fn describe(
    analysed: &Analysed,
    binder: BinderId,
    find: impl Fn() -> Vec<Origin>,
    values_in: impl Fn(&SourceMap) -> Vec<Value>,
    hover: &mut HoverBuilder,
) {
    let document = &analysed.document;
    let (name, link) = (document.name(binder), document.binder_link(binder));
    match document.program.binders[binder].kind {
        BinderKind::Free if analysed.has_context() => hover.say(phrase![link, " is public: the context knows it."]),
        BinderKind::Free => hover.say(phrase![link, " is a free name."]),
        BinderKind::Private | BinderKind::Restricted(_) => {
            let secrecy = secrecy(analysed, binder).map(|secrecy| phrase![" ", secrecy]).unwrap_or_default();
            hover.say(phrase![name, " is private, from ", link, ".", secrecy]);
        }
        BinderKind::Received(input) => {
            let verb = if document.prefix(input).is_some() { " is received by " } else { " is bound by " };
            hover.say(phrase![name, verb, document.quote(input), "."]);
            origins(analysed, binder, find, values_in, hover);
        }
        BinderKind::Parameter(definition) => {
            hover.say(phrase![name, " is a parameter of ", document.definition_link(definition), "."]);
            origins(analysed, binder, find, values_in, hover);
        }
        _ => {
            let place = lexicon(document).nameless_place.unwrap_or("place");
            hover.say(phrase![link, format!(" identifies a {place}. It is no channel.")]);
        }
    }
}

fn origins(
    analysed: &Analysed,
    binder: BinderId,
    find: impl Fn() -> Vec<Origin>,
    values_in: impl Fn(&SourceMap) -> Vec<Value>,
    hover: &mut HoverBuilder,
) {
    if !analysed.is_finished() {
        return;
    }
    if terms::describe(analysed, values_in, hover) {
        return;
    }
    let origins = find();
    if origins.is_empty() {
        return hover.add("It never gets a value here.");
    }
    let start = if origins.len() == 1 { "It can only be" } else { "It can be" };
    hover.alternatives(start, origins.iter().map(|origin| origin.describe(analysed)));
    // This is asked of the binder, since a test narrows what a name can be, but not who chose it.
    if analysed.context_supplies(binder) {
        hover.add("The context can supply it.");
    } else if analysed.has_context() {
        hover.add("The context cannot supply it.");
    }
    lineages(analysed, &origins, hover);
}

fn own_lineage(analysed: &Analysed, binder: BinderId, hover: &mut HoverBuilder) {
    if analysed.document.program.binders[binder].kind.is_restriction()
        && analysed.is_finished()
        && let Some(chain) = lineage(analysed, Provenance::Restriction(binder), |map| map.values_of_binder(binder))
    {
        hover.say(phrase!["Its lineage", EXPLAINED, ": ", chain, "."]);
    }
}

/// Origins with the same lineage share one sentence.
fn lineages(analysed: &Analysed, origins: &[Origin], hover: &mut HoverBuilder) {
    let mut chains: IndexMap<_, (Phrase, Vec<Phrase>)> = IndexMap::new();
    for origin in origins {
        if let (Provenance::Restriction(binder), Some(chain)) = (origin.provenance, &origin.lineage) {
            let key = (chain.to_string(), chain.links().collect::<Vec<_>>());
            let sharers = &mut chains.entry(key).or_insert_with(|| (chain.clone(), Vec::new())).1;
            sharers.push(analysed.document.binder_link(binder).unlinked());
        }
    }
    let mut chains: Vec<_> = chains.into_values().map(|(chain, of)| (list(of.into_iter(), "and"), chain)).collect();
    if chains.len() > 1 {
        hover.say(Phrase::from("Lineages"));
        let items = chains.into_iter().map(|(of, chain)| phrase![of, ": ", chain]);
        hover.bullets(EXPLAINED.trim_start(), items);
    } else if let Some((of, chain)) = chains.pop() {
        let subject = if origins.len() == 1 { "Its lineage".into() } else { phrase!["The lineage of ", of] };
        hover.say(phrase![subject, EXPLAINED, ": ", chain, "."]);
    }
}

fn secrecy(analysed: &Analysed, binder: BinderId) -> Option<Phrase> {
    Some(match analysed.leaking_output(binder) {
        Some(output) if analysed.surely_leaks(binder) => {
            phrase!["It leaks through ", analysed.document.quote(output), "."]
        }
        Some(output) => phrase!["It may leak through ", analysed.document.quote(output), "."],
        None if analysed.leaks.contains_key(&binder) => "It may leak.".into(),
        None if !analysed.is_finished() => return None,
        None if !is_analysed(analysed, binder) => "The system never makes it.".into(),
        None if analysed.flaw.is_some() => "No leak is found so far.".into(),
        None if analysed.has_context() => "The context never learns it.".into(),
        None => "It stays secret: the model is closed.".into(),
    })
}

fn is_analysed(analysed: &Analysed, binder: BinderId) -> bool {
    analysed.systems.iter().any(|system| !system.map.origins_of(OriginSource::Name(binder)).is_empty())
}

fn travels(analysed: &Analysed, binder: BinderId, hover: &mut HoverBuilder) {
    let document = &analysed.document;
    let variables = sorted(analysed.systems.iter().flat_map(|system| {
        let receivers = system.facts.receivers(system.map.origins_of(OriginSource::Name(binder)));
        receivers.into_iter().filter_map(|probe| variable(document, system, probe))
    }));
    if variables.is_empty() {
        hover.add("No input of the model ever receives it.");
    }
    let places = variables.into_iter().map(|variable| match document.program.binders[variable].kind {
        BinderKind::Received(input) => phrase![document.name(variable), " in ", document.quote(input)],
        _ => document.binder_link(variable),
    });
    hover.all("It can travel to", places);
}

/// The variable that a slot stands for, if an input or a computation fills it.
fn variable(document: &Document, system: &AnalysedSystem, probe: Probe) -> Option<BinderId> {
    let Operand::Slot(slot) = probe.operand else { return None };
    let process = system.process(probe.action)?;
    if let Some(names) = document.computed_names(process) {
        let mut results = names.iter().rev().zip(system.map.written_in(probe.action).iter().rev());
        return results.find(|&(_, &result)| result == probe.operand).map(|(&name, _)| name);
    }
    document.received(process).get((slot as usize).checked_sub(system.model.first_bound_slot(probe.action))?).copied()
}
