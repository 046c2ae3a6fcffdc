//! How the context gets to read a local message.

use mobilens_db::{AnalysedSystem, Document};
use mobilens_lower::{ActionSource, AmbientStep, OriginSource};
use mobilens_prove::Leak;
use mobilens_resolve::ProcessId;

use crate::quote::Quote;
use crate::vocabulary::Exposure;

pub(super) fn exposure(
    document: &Document,
    system: &AnalysedSystem,
    leak: &Leak,
    output: ProcessId,
    may: &str,
) -> Exposure {
    let advice = "Keep the message inside an ambient with a restricted name.".to_owned();
    let (place, listener) = match leak.subject.map(|subject| system.map.origin(subject)) {
        Some(OriginSource::Ambient(ambient)) => (format!("in {}", document.quote(ambient)), Some(ambient)),
        Some(OriginSource::TopLevel) => ("at the top level".to_owned(), None),
        _ => ("in one of the context's ambients".to_owned(), None),
    };
    let mut ambients = document.program.ancestors(output).filter_map(|it| Some((it, document.ambient_name(it)?)));
    let around = ambients.next().filter(|&(ambient, _)| Some(ambient) != listener && can_be_opened(system, ambient));
    match (around, listener) {
        (Some((ambient, name)), _) => {
            let name = document.used_name(name);
            let note = if system.names_of(document, ambient).into_iter().any(|it| system.facts.context_knows(it)) {
                format!("the context knows the name {name}, which lets it open this ambient")
            } else {
                format!("this ambient {may} be opened")
            };
            let reason = format!("{name} {may} be opened, which leaves the message where the context can read it");
            Exposure { reason, place: Some((document.focus(ambient), note)), advice }
        }
        (None, Some(ambient)) => Exposure {
            reason: format!("the context {may} get a listener {place}"),
            place: Some((document.focus(ambient), format!("the context {may} listen in here"))),
            advice,
        },
        (None, None) => Exposure { reason: format!("the message can be {place}"), place: None, advice },
    }
}

fn can_be_opened(system: &AnalysedSystem, ambient: ProcessId) -> bool {
    let mut actions = system.map.actions_of(ambient).iter().flat_map(|&it| &system.model.point_of(it).actions);
    let opening = ActionSource::Ambient(ambient, AmbientStep::Dissolve);
    actions.any(|&action| system.map.action(action) == opening && system.facts.fires(action))
}
