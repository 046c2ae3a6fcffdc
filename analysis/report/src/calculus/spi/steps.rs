//! The steps of a protocol: events with their values, and messages with the roles that pass them.

use mobilens_execute::Event;
use mobilens_resolve::Prefix;

use crate::narrator::{Exchange, Narrator};
use crate::phrase::{Phrase, phrase};

pub(super) fn step(narrator: &mut Narrator, event: &Event) -> Option<Phrase> {
    let actor = narrator.role(event, 0);
    match narrator.driving_prefix(event) {
        Some((process, Prefix::Event { kind, .. })) => {
            let played = event.components.first()?;
            let value = played.read(*narrator.system.map.written_in(played.action).first()?)?;
            let (marked, line) = (narrator.applied(kind.name(), &value), narrator.line(process));
            Some(match actor {
                Some(actor) => phrase![actor, " does ", marked, ", ", line],
                None => phrase![marked, ", ", line, ", happens"],
            })
        }
        Some((process, Prefix::Silent)) => Some(phrase![actor?, " takes the silent step ", narrator.cite(process)]),
        _ => message(narrator, event, actor),
    }
}

fn message(narrator: &mut Narrator, event: &Event, sender: Option<Phrase>) -> Option<Phrase> {
    let receiver = narrator.role(event, 1);
    if sender.is_none() && receiver.is_none() {
        return None;
    }
    let exchange = narrator.exchange(event, 0, |_, _| Phrase::default())?;
    let Exchange { what, is, it, whereabouts, sent_at, received_at } = exchange;
    let Some(sent_at) = sent_at else {
        return Some(phrase![receiver?, " receives ", what, " from the context ", whereabouts, received_at?]);
    };
    let Some(received_at) = received_at else {
        return Some(phrase![sender?, " sends ", what, " to the context ", whereabouts, sent_at]);
    };
    let sending = match sender {
        Some(sender) => phrase![sender, " sends ", what, " "],
        None => phrase![what, format!(" {is} sent ")],
    };
    let receiving = match receiver {
        Some(receiver) => phrase![receiver, " receives ", it],
        None => format!("{} {is} received", if it == "it" { it } else { "they" }).into(),
    };
    Some(phrase![sending, whereabouts, sent_at, ", and ", receiving, received_at])
}
