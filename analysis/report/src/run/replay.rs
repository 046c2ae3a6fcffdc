//! Finds the choices that play a trace.

use mobilens_db::{Analysed, AnalysedSystem, Code, Flaw, Outcome};
use mobilens_execute::{Event, Keys, Trace, Value};
use mobilens_model::{Meter, View};
use rustc_hash::FxHashMap;

use super::data::{Replay, RunError, RunScript};
use super::stepper::{BUDGET, Stepper};
use crate::diagnostic::Diagnostic;
use crate::narrate::tell;

/// Finds the choices that play the trace of a diagnostic from the searched report.
pub fn replay(analysed: &Analysed, diagnostic: &Diagnostic) -> Result<Replay, RunError> {
    if analysed.flaw == Some(Flaw::Error) {
        return Err(RunError::FileHasError);
    }
    let (system, trace) = trace_of(analysed, diagnostic).ok_or(RunError::NoTrace)?;
    let position = analysed.systems.iter().position(|other| other.root == system.root).ok_or(RunError::NoSuchSystem)?;
    let interrupt = || analysed.interrupt();
    let choices = choices(system, trace, &mut Meter::new(BUDGET, &interrupt))?;
    let script = RunScript { system: position, alone: trace.view == View::Alone, choices };
    Ok(Replay { script, loop_start: trace.loop_start, summary: diagnostic.message.clone() })
}

fn trace_of<'a>(analysed: &'a Analysed<'a>, diagnostic: &Diagnostic) -> Option<(AnalysedSystem<'a>, &'a Trace)> {
    let (document, systems) = (&analysed.document, analysed.systems.iter());
    let mut candidates = Vec::new();
    match diagnostic.code {
        Code::Leak => candidates.extend(analysed.leaks.values().map(|it| (it.system, it.trace, None))),
        Code::Race => {
            candidates.extend(systems.flat_map(|it| it.races(document)).map(|it| (it.system, it.trace, None)))
        }
        Code::Deadlock => {
            candidates.extend(systems.flat_map(|it| it.deadlocks()).map(|it| (it.system, it.trace, None)))
        }
        Code::Unbounded => {
            candidates.extend(systems.flat_map(|it| it.growths(document)).map(|it| (it.system, it.trace, None)));
        }
        _ => {
            let mut assertions = document.program.assertions.iter();
            let (assertion, property) =
                assertions.find(|it| document.source.property_range(it.0).end() == diagnostic.range.end())?;
            let (Outcome::Violated(system, trace) | Outcome::Reached(system, trace)) = analysed.outcome(assertion)
            else {
                return None;
            };
            candidates.push((system, Some(trace), property.as_ref()));
        }
    }
    candidates.into_iter().find_map(|(system, trace, property)| {
        (Some(tell(analysed, system, trace?, property)) == diagnostic.trace).then_some((system, trace?))
    })
}

/// The search stamps its copies in its own way, so steps are matched up to a renaming.
fn choices(system: AnalysedSystem, trace: &Trace, meter: &mut Meter) -> Result<Vec<usize>, RunError> {
    let mut stepper = Stepper::start(system, trace.view == View::Alone, meter)?;
    let (mut keys, mut renaming, mut choices) = (Keys::default(), FxHashMap::default(), Vec::new());
    for (event, after) in trace.events.iter().zip(&trace.states(system.model, meter)?[1..]) {
        let (wanted, mut best) = (keys.of(after), None);
        let actions = event.components.iter().map(|component| component.action);
        for (choice, step) in stepper.enabled.steps.iter().enumerate().filter(|it| it.1.actions().eq(actions.clone())) {
            let offered = stepper.state.describe(system.model, step);
            let pairs: Vec<(Value, Value)> = values(event).zip(values(&offered)).collect();
            if pairs.iter().any(|(old, new)| old.origin != new.origin) {
                continue;
            }
            let leads_there = keys.of(&stepper.after(choice, meter)?) == wanted;
            let keeps_names = pairs.iter().all(|(old, new)| renaming.get(old).is_none_or(|known| known == new));
            let fit = (leads_there, keeps_names);
            if fit > best.as_ref().map_or((false, false), |&(fit, _, _)| fit) {
                best = Some((fit, choice, pairs));
            }
        }
        let (_, choice, pairs) = best.ok_or(RunError::NoSuchStep(choices.len()))?;
        renaming.extend(pairs);
        stepper.take(choice, meter)?;
        choices.push(choice);
    }
    Ok(choices)
}

fn values(event: &Event) -> impl Iterator<Item = Value> {
    event.components.iter().flat_map(|component| &component.params).chain(&event.picks).cloned()
}
