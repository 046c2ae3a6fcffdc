//! Tells the moves of ambients, and what the context prepares for them.

use mobilens_execute::{Event, Played};
use mobilens_lower::{ActionSource, ContextAction};
use mobilens_resolve::{CapabilityKind, Prefix, ProcessId};

use crate::narrator::Narrator;
use crate::phrase::{Phrase, list, phrase};
use crate::quote::Quote;

pub(super) fn clause(narrator: &mut Narrator, event: &Event) -> Option<Phrase> {
    match (narrator.driver(event)?, narrator.driving_prefix(event)) {
        (_, Some((process, &Prefix::Capability { kind, .. }))) => Some(movement(narrator, event, kind, Some(process))),
        (ActionSource::Context(ContextAction::Capability(kind)), _) => Some(movement(narrator, event, kind, None)),
        (ActionSource::Context(action), _) => preparation(narrator, event, action),
        _ => None,
    }
}

/// Tells a move or an opening. `capability` is `None` if it is the context's.
fn movement(narrator: &mut Narrator, event: &Event, kind: CapabilityKind, capability: Option<ProcessId>) -> Phrase {
    let subject = |component: Option<&Played>| component.and_then(|component| component.params.first().cloned());
    let Some((here, target)) = subject(event.components.first()).zip(subject(event.components.last())) else {
        return Phrase::default();
    };
    let by =
        capability.map(|it| phrase![" by ", narrator.document.quote(it), narrator.of_actor(event, 0), narrator.at(it)]);
    let (verb, preposition) = match kind {
        CapabilityKind::In => (" enters ", " into "),
        CapabilityKind::Out => (" leaves ", " out of "),
        CapabilityKind::Open => {
            let (target, place) = (narrator.ambient(event, target), narrator.place(event, here));
            return match by {
                Some(by) => phrase![target, " is opened ", place, by],
                None => phrase!["the context opens ", target, " ", place],
            };
        }
    };
    let (mover, target) = (narrator.ambient(event, here), narrator.ambient(event, target));
    match by {
        Some(by) => phrase![mover, verb, target, by],
        None => phrase!["the context moves ", mover, preposition, target],
    }
}

/// What the context does by itself.
fn preparation(narrator: &mut Narrator, event: &Event, action: ContextAction) -> Option<Phrase> {
    let (before, after) = match action {
        ContextAction::MakeAmbient => ("makes an ambient named", ""),
        ContextAction::Follow => ("starts to follow", ""),
        ContextAction::BuildPath(CapabilityKind::In) => ("builds a path that enters", ""),
        ContextAction::BuildPath(CapabilityKind::Out) => ("builds a path that leaves", ""),
        ContextAction::BuildPath(CapabilityKind::Open) => ("builds a path that opens", ""),
        ContextAction::JoinPaths => ("joins", " into one path"),
        _ => return None,
    };
    let picks: Vec<_> = event.picks.iter().map(|value| narrator.value(value.clone())).collect();
    Some(phrase!["the context ", before, " ", list(picks.into_iter(), "and"), after])
}
