//! `blocked`: a reachable action never finds a partner.

use mobilens_db::{Code, Document};
use mobilens_model::Table;
use mobilens_resolve::{Prefix, ProcessId};

use super::arity::Stuck;
use super::reach::Reach;
use crate::calculus::vocabulary;
use crate::diagnostic::Diagnostic;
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
    vocabulary(document).why_blocked(document, prefix).or_else(|| match *prefix {
        Prefix::Output { channel, .. } => {
            Some(format!("is never received: no input on {} is ever ready for it", document.used_name(channel?)))
        }
        Prefix::Input { channel, .. } => {
            Some(format!("never gets a message: no output on {} is ever ready for it", document.used_name(channel?)))
        }
        _ => None,
    })
}
