//! What the last state of a trace shows.

use std::collections::BTreeMap;

use mobilens_execute::{Evidence, State, Thread, Trace, Value};
use mobilens_model::{ActionId, sorted};
use mobilens_resolve::{BinderId, LabelId, ProcessId, Property};
use mobilens_syntax::TextRange;
use rustc_hash::FxHashMap;

use super::steps::{clause, ranges};
use super::waits;
use crate::narrator::Narrator;
use crate::phrase::{Phrase, list, phrase};
use crate::quote::Quote;
use crate::trace::TraceWait;

/// A sentence without its full stop, and the places in it.
pub(super) fn conclusion(
    narrator: &mut Narrator,
    trace: &Trace,
    chain: &[TraceWait],
    property: Option<&Property>,
) -> (Phrase, Vec<TextRange>) {
    let now = if trace.events.is_empty() { "From the start, " } else { "Now " };
    let sentence = match &trace.evidence {
        Evidence::Learnt(value) => phrase![now, "the context knows ", narrator.value(value.clone())],
        Evidence::Race(steps) => {
            let (one, other) = (clause(narrator, &steps[0]), clause(narrator, &steps[1]));
            let ranges = steps.iter().flat_map(|step| ranges(narrator, step).into_iter().take(1)).collect();
            return (phrase![now, "either can come first: ", one, "; or ", other], ranges);
        }
        Evidence::Stuck(stuck) => {
            let ranges = waits::told(chain).map(|position| chain[position].action.range).collect();
            return (phrase![now, waits::clause(chain, stuck)], ranges);
        }
        Evidence::Values(actions, values) => phrase![now, held_values(narrator, actions, values, property)],
        Evidence::Unmatched { end, value, begun, .. } => {
            let who = ender(narrator, trace, *end, value).unwrap_or_else(|| "a thread".into());
            let (ending, beginning) = (narrator.applied("end", value), narrator.applied("begin", value));
            let lack = match begun {
                0 => phrase!["no ", beginning, " has happened"],
                _ => phrase!["each ", beginning, " already has its `end`"],
            };
            let place = narrator.system.process(*end);
            let line = place.map(|place| narrator.bracketed(place)).unwrap_or_default();
            let ranges = place.map(|place| narrator.document.focus(place));
            return (phrase![now, who, " is at ", ending, line, ", but ", lack], Vec::from_iter(ranges));
        }
        Evidence::Threads(threads) => {
            let at = places(narrator, threads.iter().map(|thread| thread.1), trace.loop_start.is_none());
            match (trace.loop_start, property) {
                (Some(start), _) => {
                    let steps = match (start + 1, trace.events.len()) {
                        (first, last) if first >= last => format!("Step {last}"),
                        (first, last) if first + 1 == last => format!("Steps {first} and {last}"),
                        (first, last) => format!("Steps {first} to {last}"),
                    };
                    phrase![steps, " can be repeated for ever, and each round leaves behind ", at]
                }
                (_, Some(Property::Never { .. })) => phrase![now, nesting(narrator, threads)],
                (_, Some(Property::DeadlockFree)) => {
                    phrase![now, "no step is possible, with ", threads_at(threads.len(), "left waiting"), at]
                }
                (_, Some(Property::Apart(_))) => phrase![now, several(narrator, threads), at, " at once"],
                _ => match &threads[..] {
                    [(thread, action)] => phrase![now, waiting(narrator, thread, *action), " is at ", at],
                    _ => phrase![now, several(narrator, threads), at],
                },
            }
        }
    };
    let ranges = sentence.links().collect();
    (sentence, ranges)
}

/// Names a thread that is at this `end` with this value when the trace is over.
fn ender(narrator: &mut Narrator, trace: &Trace, end: ActionId, value: &Value) -> Option<Phrase> {
    let (model, operand) = (narrator.system.model, *narrator.system.map.written_in(end).first()?);
    let mut state = State::first(model, trace.view);
    trace.steps().iter().all(|step| state.apply(model, step)).then_some(())?;
    let mut there = state.threads().filter(|thread| thread.point == model.actions[end].point);
    let thread = there.find(|thread| thread.read(model, end, operand).as_ref() == Some(value))?;
    Some(waiting(narrator, thread, end))
}

/// Names a thread that offers this action when the trace is over.
fn waiting(narrator: &Narrator, thread: &Thread, action: ActionId) -> Phrase {
    narrator.roles.name(thread.id, action).unwrap_or_else(|| "a thread".into())
}

/// Starts to say where threads are. They are named if each has a name of its own.
fn several(narrator: &Narrator, threads: &[(Thread, ActionId)]) -> Phrase {
    let names = threads.iter().filter_map(|(thread, action)| narrator.roles.name(thread.id, *action));
    let names = sorted(names.map(|name| name.to_string()));
    // A list of places would seem to go with the list of names.
    let is_one_place = sorted(threads.iter().map(|thread| narrator.system.process(thread.1))).len() == 1;
    match names.len() == threads.len() && names.len() > 1 && is_one_place {
        true => phrase![list(names.into_iter().map(Phrase::from), "and"), " are at "],
        false => threads_at(threads.len(), "are").into(),
    }
}

/// Lists where threads are, as in "`a()` (line 3) and `b<>` (line 4, twice)".
fn places(narrator: &Narrator, actions: impl Iterator<Item = ActionId>, is_total_told: bool) -> Phrase {
    let mut counts: BTreeMap<(Option<ProcessId>, Option<LabelId>), usize> = BTreeMap::new();
    let labels = labels_of_calls(narrator);
    for action in actions {
        let process = narrator.system.process(action);
        let process = process.filter(|&it| narrator.document.prefix(it).is_some());
        let process = process.or_else(|| narrator.system.process_at(narrator.system.model.actions[action].point));
        *counts.entry((process, labels.get(&action).copied())).or_default() += 1;
    }
    let is_count_told = is_total_told && counts.len() == 1;
    let place = |((process, label), count): ((Option<ProcessId>, Option<LabelId>), usize)| {
        let Some(process) = process else { return "a call".into() };
        let times = match count {
            _ if is_count_told => None,
            1 => None,
            2 => Some("twice".to_owned()),
            _ => Some(format!("{count} times")),
        };
        let call = label.map(|label| format!("in the call at `@{}`", narrator.document.source.label_name(label)));
        let remarks = Vec::from_iter(narrator.cited(process).into_iter().chain(call).chain(times));
        let remarks = if remarks.is_empty() { String::new() } else { format!(" ({})", remarks.join(", ")) };
        phrase![narrator.document.quote(process), remarks]
    };
    list(counts.into_iter().map(place), "and")
}

/// The label of each action that is a first one of a labelled call. The text of the action does not show it.
fn labels_of_calls(narrator: &Narrator) -> FxHashMap<ActionId, LabelId> {
    let program = narrator.document.program;
    let places = program.labels.iter().flat_map(|(id, label)| label.places.iter().map(move |&place| (place, id)));
    let calls = places.filter(|&(place, _)| program.callee(place).is_some());
    calls.flat_map(|(call, label)| narrator.system.map.actions_of(call).iter().map(move |&it| (it, label))).collect()
}

fn nesting(narrator: &mut Narrator, threads: &[(Thread, ActionId)]) -> Phrase {
    let model = narrator.system.model;
    let ambients = threads.iter().filter_map(|(thread, _)| thread.as_ambient(model));
    ambients.enumerate().fold(Phrase::default(), |chain, (depth, (identity, name))| {
        let link = ["", " is inside "].get(depth).copied().unwrap_or(", which is inside ");
        phrase![chain, link, narrator.named_ambient(identity, name)]
    })
}

fn held_values(narrator: &mut Narrator, actions: &[ActionId], values: &[Value], property: Option<&Property>) -> Phrase {
    let is_here = |&place: &ProcessId| actions.iter().any(|it| narrator.system.map.actions_of(place).contains(it));
    let names: Vec<BinderId> = match property {
        Some(Property::Origin { places, .. } | Property::CountPer { places, .. } | Property::ApartPer([places, _])) => {
            places.iter().find(|place| is_here(&place.0)).map(|place| vec![place.1])
        }
        Some(Property::SameCopy(places)) => places.iter().find(|place| is_here(&place.0)).map(|it| it.1.to_vec()),
        _ => None,
    }
    .unwrap_or_default();
    let held = names.into_iter().zip(values).map(|(name, value)| {
        let (name, value) = (narrator.document.name(name), narrator.value(value.clone()));
        if name.to_string() == value.to_string() { name } else { phrase![value, " as ", name] }
    });
    let held: Vec<_> = held.collect();
    let (verb, remark) = match property {
        Some(Property::SameCopy(_)) => (" holds ", ", which different copies made"),
        _ if actions.len() == 1 => (" holds ", ""),
        _ => (" hold the same ", ""),
    };
    let who = if actions.len() == 1 { "a thread at ".to_owned() } else { format!("{} threads at ", actions.len()) };
    phrase![who, places(narrator, actions.iter().copied(), true), verb, list(held.into_iter(), "and"), remark]
}

fn threads_at(count: usize, verb: &str) -> String {
    if count == 1 { format!("a thread {verb} at ") } else { format!("{count} threads {verb} at ") }
}
