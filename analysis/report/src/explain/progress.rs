//! Why no thread can be left waiting.

use mobilens_db::{Analysed, AnalysedSystem};
use mobilens_lower::Value;
use mobilens_model::{ActionId, sorted};
use mobilens_resolve::{Prefix, ProcessId, Property};
use rustc_hash::FxHashSet;

use crate::phrase::{Phrase, code, list, phrase, quantity};
use crate::quote::Quote;

/// How many levels at the start of a long order are named, besides its last.
const FIRST_LEVELS: usize = 3;
/// How many actions of one level are looked at. A sentence lists far fewer.
const MOST_OF_A_LEVEL: usize = 64;

/// `levels` has the lowest first. They are told from the highest, which is the order in which locks are taken.
pub(super) fn order_of_waits(
    analysed: &Analysed,
    system: &AnalysedSystem,
    property: &Property,
    levels: &[Vec<ActionId>],
    states: usize,
) -> Phrase {
    let is_folded = levels.len() > FIRST_LEVELS + 2;
    let told = levels.iter().rev().enumerate();
    let told = told.filter(|&(position, _)| !is_folded || position < FIRST_LEVELS || position + 1 == levels.len());
    let mut told = spell_levels(analysed, system, told.map(|(_, level)| &level[..]).collect());
    let order = match (told.pop(), told.is_empty()) {
        (None, _) => None,
        (Some(only), true) => Some(phrase!["whoever must answer ", only, " never has to wait first"]),
        (Some(last), false) => {
            let start = told.into_iter().fold(Phrase::default(), |start, level| phrase![start, level, ", then "]);
            let gap =
                if is_folded { format!("{} more, then ", levels.len() - FIRST_LEVELS - 1) } else { String::new() };
            let rule = ", and whoever must answer one of them waits meanwhile only at later ones";
            Some(phrase!["the waits have an order (", start, gap, last, ")", rule])
        }
    };
    let (never, there) = match property {
        Property::Progress(Some(_)) => ("no thread is stuck there", " there"),
        Property::Progress(None) => ("no thread is stuck", ""),
        _ => ("the system does not halt with a thread left over", ""),
    };
    let sessions = format!("{never} in any of the {} that a session can be in", quantity(states, "state"));
    match order {
        None if states == 0 && *property == Property::DeadlockFree => {
            "wherever a thread is left, some step is possible".into()
        }
        None if states == 0 => {
            format!("each thread{there} can go on by itself, or with a partner that can always be had").into()
        }
        None => sessions.into(),
        Some(order) if states == 0 => order,
        Some(order) => phrase![sessions, "; ", order],
    }
}

/// A wait that reads like one of another level gets its line and column.
fn spell_levels(analysed: &Analysed, system: &AnalysedSystem, levels: Vec<&[ActionId]>) -> Vec<Phrase> {
    let levels: Vec<_> = levels.into_iter().map(|level| waits(analysed, system, level)).collect();
    let levels_with = |text: String| levels.iter().filter(|it| it.iter().any(|it| it.1.to_string() == text)).count();
    let spell = |(process, wait): &(ProcessId, Phrase)| {
        if levels_with(wait.to_string()) == 1 {
            return wait.clone();
        }
        let (lines, start) = (analysed.lines(), analysed.document.focus(*process).start());
        phrase![wait.clone().unlinked(), " at ", lines.cite_line(lines.number(start), Some(lines.column(start)))]
    };
    levels.iter().map(|level| list(level.iter().map(spell), "or")).collect()
}

/// Each spelling once. A parameter that stands for one name is followed by that, as in "`left()` on `fork1`".
fn waits(analysed: &Analysed, system: &AnalysedSystem, level: &[ActionId]) -> Vec<(ProcessId, Phrase)> {
    let document = &analysed.document;
    let subject = |process, action| {
        let name = document.channel(process).or(document.target(process))?;
        let values = system.map.values_of_use(document.program, name).into_iter();
        let values = values.filter(|value| matches!(value, Value::Probe(probe) if probe.action == action));
        let [origin] = sorted(values.flat_map(|value| system.origins(value)))[..] else { return None };
        let [held, written] = [document.name(system.binder(origin)?), document.used_name(name)];
        (held != written).then(|| phrase![" on ", held])
    };
    let waits = level.iter().take(MOST_OF_A_LEVEL).filter_map(|&action| {
        let process = system.process(action)?;
        Some((process, phrase![document.quote(process), subject(process, action).unwrap_or_default()]))
    });
    let mut seen = FxHashSet::default();
    waits.filter(|(_, wait)| seen.insert(wait.to_string())).collect()
}

/// Why `deadlock_free` holds, and how little that says.
pub(super) fn server(analysed: &Analysed, system: &AnalysedSystem, action: ActionId) -> Phrase {
    let document = &analysed.document;
    let server = system.process_at(system.model.actions[action].point).or(system.process(action));
    let server = server.map_or_else(|| "a server".into(), |server| document.quote(server));
    let is_called = system.process(action).is_some_and(|it| {
        !document.acts_alone(it) && document.prefix(it).is_some_and(|it| !matches!(it, Prefix::Output { .. }))
    });
    let can = if is_called { " can always be called" } else { " can always take a step" };
    phrase![
        server,
        can,
        ", which alone makes it hold. Other threads may be stuck all the same: ",
        code("assert progress;"),
        " asks about those"
    ]
}
