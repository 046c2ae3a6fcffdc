//! `blocked`: a reachable action never finds a partner.

use mobilens_db::{Code, Document};
use mobilens_model::Table;
use mobilens_resolve::{CapabilityKind, Direction, PairedKind, Prefix, ProcessId};
use mobilens_syntax::Calculus;

use super::arity::Stuck;
use super::reach::Reach;
use crate::Diagnostic;
use crate::quote::Quote;

pub(super) fn check(
    document: &Document,
    reach: &Table<ProcessId, Reach>,
    stuck: &Stuck,
) -> impl Iterator<Item = Diagnostic> {
    let blocked = reach.iter().filter(|&(process, &reach)| reach == Reach::Offered && !stuck.contains_key(&process));
    blocked.filter_map(|(process, _)| {
        let reason = reason(document, document.prefix(process)?)?;
        let message = format!("{} {reason}.", document.quote(process));
        Some(Diagnostic::new(Code::Blocked, document.focus(process), "Blocked action", message).label("has no partner"))
    })
}

fn reason(document: &Document, prefix: &Prefix) -> Option<String> {
    let place = |channel: Option<_>| match channel {
        Some(channel) => format!("on {}", document.used_name(channel)),
        None => "in the same ambient".to_owned(),
    };
    Some(match *prefix {
        Prefix::Silent | Prefix::Event { .. } => return None,
        Prefix::Output { channel, .. } if document.program.calculus == Calculus::Join => {
            format!("is never used: no rule that waits {} ever fires with it", place(channel))
        }
        Prefix::Output { direction: Some(direction), channel, .. } => {
            format!("is never received: no {} is ever ready for it", facing(direction, "input", &place(channel)))
        }
        Prefix::Input { direction: Some(direction), channel, .. } => {
            format!("never gets a message: no {} is ever ready for it", facing(direction, "output", &place(channel)))
        }
        Prefix::Output { channel, .. } => {
            format!("is never received: no input {} is ever ready for it", place(channel))
        }
        Prefix::Input { channel, .. } => {
            format!("never gets a message: no output {} is ever ready for it", place(channel))
        }
        Prefix::Join { .. } => "never fires: the messages that it waits for are never all there at once".to_owned(),
        Prefix::Paired { kind, channel } => {
            let (counterpart, channel) = (kind.counterpart().name(), document.used_name(channel));
            let whereabouts = match kind {
                PairedKind::Exit => "the compartment around its own",
                PairedKind::Expel => "a compartment inside its own",
                _ => "a compartment beside its own",
            };
            format!("never happens: no `{counterpart}` on {channel} is ever ready in {whereabouts}")
        }
        Prefix::Follow(path) => format!("is never followed: {} never holds a path", document.used_name(path)),
        Prefix::CoCapability { guest: None, .. } => {
            "is never used: nothing ever opens the ambient around it".to_owned()
        }
        Prefix::CoCapability { kind, guest: Some(guest) } => {
            let way = if kind == CapabilityKind::In { "enter" } else { "leave" };
            format!("is never used: no ambient {} is ever ready to {way} here", document.used_name(guest))
        }
        Prefix::Capability { kind, target } if document.program.needs_consent => {
            let counterpart = match kind {
                CapabilityKind::In => "in_",
                CapabilityKind::Out => "out_",
                CapabilityKind::Open => "open_",
            };
            format!("never happens: no ambient {} within reach agrees with `{counterpart}`", document.used_name(target))
        }
        Prefix::Capability { kind, target } => {
            let target = document.used_name(target);
            match kind {
                CapabilityKind::In => format!("never happens: it is never in an ambient that has {target} beside it"),
                CapabilityKind::Out => {
                    format!("never happens: it is never in an ambient that is directly inside {target}")
                }
                CapabilityKind::Open => format!("never happens: no ambient {target} is ever beside it"),
            }
        }
    })
}

/// "`c2p` input on `wake` in a child".
fn facing(direction: Direction, action: &str, on_channel: &str) -> String {
    let whereabouts = match direction {
        Direction::Local => "the same compartment",
        Direction::Sibling => "a sibling",
        Direction::Child => "a child",
        Direction::Parent => "the parent",
    };
    format!("`{}` {action} {on_channel} in {whereabouts}", direction.counterpart().name())
}
