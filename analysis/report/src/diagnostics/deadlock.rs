//! `deadlock`: threads wait for each other for ever.

use mobilens_db::{Alarm, Analysed, Code};
use mobilens_syntax::TextRange;
use rustc_hash::FxHashSet;

use super::builder::allow_hint;
use crate::diagnostic::Diagnostic;
use crate::narrate::{tell, waits};
use crate::phrase::list;
use crate::trace::{Trace, TraceWait};

const ADVICE: &str = "Let all of them take what they need in one order, or let one give before it waits.";
/// Threads that run one text share their notes.
const AND_OTHERS: &str = ", and likewise for the next";

pub(super) fn check(analysed: &Analysed) -> impl Iterator<Item = Diagnostic> {
    let mut seen = FxHashSet::default();
    let alarms = analysed.systems.iter().flat_map(|system| system.deadlocks());
    alarms.filter_map(move |Alarm { system, trace, .. }| {
        let trace = tell(analysed, system, trace?, None);
        // A cycle has no first thread, so a comment at any of its waits allows it.
        let is_allowed = trace.waits.iter().any(|wait| analysed.allowances.covers(Code::Deadlock, wait.action.range));
        let range = trace.waits.first()?.action.range;
        (!is_allowed && seen.insert(range)).then(|| diagnostic(range, trace))
    })
}

fn diagnostic(range: TextRange, trace: Trace) -> Diagnostic {
    let (chain, mut seen) = (&trace.waits, FxHashSet::default());
    let places: Vec<_> = chain.iter().map(|wait| &wait.action.quote[..]).filter(|&it| seen.insert(it)).collect();
    let places = list(places.into_iter().map(Into::into), "and");
    let message = match chain.len() {
        ..=2 => format!("Two threads can wait for each other for ever, at {places}."),
        count => format!("{count} threads can wait for ever, each for the next, at {places}."),
    };
    let mut notes = notes(chain).into_iter();
    let label = notes.next().map(|(_, note)| note).unwrap_or_default();
    let diagnostic = Diagnostic::new(Code::Deadlock, range, "Deadlock", message).label(label);
    let diagnostic = notes.fold(diagnostic, |diagnostic, (place, note)| diagnostic.related(place, note));
    diagnostic.hint(allow_hint(ADVICE, Code::Deadlock)).shown_by(Some(trace))
}

/// What to say at each wait of a chain, and at the action that would have ended it. The first is at the first wait.
pub(super) fn notes(chain: &[TraceWait]) -> Vec<(TextRange, String)> {
    let mut notes: Vec<(TextRange, String)> = Vec::new();
    for position in waits::told(chain) {
        let (TraceWait { action, giver, .. }, who) = (&chain[position], waits::which(chain, position));
        let given = giver.as_ref().map(|(giver, partner)| match *giver == position {
            true => (partner.range, "it would get here only afterwards".to_owned()),
            false => (partner.range, format!("{} would free {who} here", waits::which(chain, *giver))),
        });
        for (range, note) in [(action.range, format!("{who} waits here"))].into_iter().chain(given) {
            match notes.iter_mut().find(|(other, _)| *other == range) {
                Some((_, earlier)) if earlier.ends_with(AND_OTHERS) => {}
                Some((_, earlier)) => *earlier += AND_OTHERS,
                None => notes.push((range, note)),
            }
        }
    }
    notes
}
