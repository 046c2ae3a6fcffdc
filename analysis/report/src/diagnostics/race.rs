//! `race`: the outcome may depend on which of two steps comes first.

use std::collections::{BTreeMap, BTreeSet};

use mobilens_db::{Alarm, Analysed, Code, Document};
use mobilens_lower::{ActionSource, AmbientStep};
use mobilens_resolve::{Prefix, ProcessId, Term};

use super::builder::allow_hint;
use crate::calculus::vocabulary;
use crate::diagnostic::Diagnostic;
use crate::narrate::tell;
use crate::phrase::list;
use crate::quote::Quote;
use crate::trace::Trace;
use crate::vocabulary::RaceWords;

const FOR_AN_INPUT: RaceWords = RaceWords {
    outcome: "they can offer different messages at once, and it takes whichever comes first",
    label: "take either message",
    advice: "Let the senders take turns, or give each its own channel.",
};

/// The races over one input or ambient.
#[derive(Default)]
struct Contest {
    sides: BTreeSet<ProcessId>,
    can_dissolve: bool,
    /// Whether any of the races is more than a lookup in a table.
    matters: bool,
    /// A run that shows a race. If there is one, the other fields are about that run alone.
    trace: Option<Trace>,
}

pub(super) fn check(analysed: &Analysed) -> impl Iterator<Item = Diagnostic> {
    let mut contests: BTreeMap<ProcessId, Contest> = BTreeMap::new();
    for alarm in analysed.systems.iter().flat_map(|system| system.races(&analysed.document)) {
        let Alarm { system, finding: race, place: Some(contested), trace } = alarm else { continue };
        let contest = contests.entry(contested).or_default();
        contest.matters |= !race.is_lookup;
        if contest.trace.is_some() {
            continue;
        }
        if let Some(trace) = trace {
            *contest = Contest {
                trace: Some(tell(analysed, system, trace, None)),
                matters: contest.matters,
                ..Contest::default()
            };
        }
        contest.sides.extend(race.sides.iter().filter_map(|&side| system.process(side)));
        let opening = ActionSource::Ambient(contested, AmbientStep::Dissolve);
        contest.can_dissolve |= race.contested.iter().any(|&action| system.map.action(action) == opening);
    }
    contests.into_iter().map(|(contested, contest)| diagnostic(&analysed.document, contested, contest))
}

fn diagnostic(document: &Document, contested: ProcessId, contest: Contest) -> Diagnostic {
    let sides: Vec<_> = contest.sides.iter().copied().collect();
    let quotes = document.quote_all(&sides);
    let rivals = if quotes.links().count() == 1 { format!("Two threads at {quotes}") } else { quotes.to_string() };
    let quote = document.quote(contested);
    let over_place =
        document.ambient_name(contested).and_then(|_| vocabulary(document).race_over_place(contest.can_dissolve));
    let (over, RaceWords { outcome, label, advice }) =
        over_place.map_or(("for", FOR_AN_INPUT), |words| ("over", words));
    let (title, race, may) =
        if contest.trace.is_some() { ("Race", "race", "can") } else { ("Possible race", "may race", "may") };
    let note = |(index, &side): (usize, &ProcessId)| {
        let step = step(document, side);
        let note = match index {
            _ if sides.len() == 1 => format!("two threads {may} {step} at once"),
            0 => format!("this {may} {step} first"),
            _ => format!("or this {may} {step} first"),
        };
        (document.focus(side), note)
    };
    let diagnostic = Diagnostic::new(
        Code::Race,
        document.focus(contested),
        title,
        format!("{rivals} {race} {over} {quote}: {outcome}."),
    )
    .label(format!("{may} {label}"))
    .shown_by(contest.trace)
    .related_all(sides.iter().enumerate().map(note))
    .hint(allow_hint(advice, Code::Race));
    if contest.matters {
        return diagnostic;
    }
    diagnostic
        .hint("This is usual for a table, whose rows stay. Verdicts cover each row that can be taken.")
        .quiet("Any row of a table may be read by", quote)
}

/// What one side does, after "can".
fn step(document: &Document, side: ProcessId) -> String {
    let term = |term: &Term| match term {
        Term::Name(name) => document.used_name(*name),
        Term::Path(_) => "a path".into(),
        Term::Compound(_) => "a term".into(),
    };
    match document.prefix(side) {
        Some(Prefix::Output { message, .. }) if !message.is_empty() => {
            format!("send {}", list(message.iter().map(term), "and"))
        }
        prefix => {
            prefix.and_then(|it| vocabulary(document).race_side(document, it)).unwrap_or_else(|| "act".to_owned())
        }
    }
}
