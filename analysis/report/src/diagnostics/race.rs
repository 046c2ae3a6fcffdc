//! `race`: the outcome may depend on which of two steps comes first.

use std::collections::{BTreeMap, BTreeSet};

use mobilens_db::{Alarm, Analysed, Code, Contest, Contests, Document};
use mobilens_lower::{ActionSource, AmbientStep};
use mobilens_prove::{Race, RaceKind};
use mobilens_resolve::{Prefix, ProcessId, Term};
use rustc_hash::FxHashSet;

use super::builder::allow_hint;
use crate::calculus::vocabulary;
use crate::diagnostic::Diagnostic;
use crate::narrate::tell;
use crate::phrase::list;
use crate::quote::Quote;
use crate::vocabulary::RaceWords;

type Alarms<'a> = Vec<Alarm<'a, Race>>;

pub(super) fn check(analysed: &Analysed) -> Vec<Diagnostic> {
    let (document, contests) = (&analysed.document, Contests::new(analysed));
    let alarms: Alarms = analysed.systems.iter().flat_map(|system| system.races(document)).collect();
    let arena = |alarm: &Alarm<Race>| contests.arena(&alarm.system, &alarm.finding);
    let is_allowed = |place| analysed.allowances.covers(Code::Race, document.focus(place));
    let warnings = alarms.iter().filter(|it| !it.finding.kind.is_quiet() && !it.place.is_some_and(is_allowed));
    let warned: FxHashSet<_> = warnings.map(arena).collect();
    let mut grouped: BTreeMap<Contest, Alarms> = BTreeMap::new();
    for alarm in alarms.into_iter().filter(|it| !it.finding.kind.is_quiet() || !warned.contains(&arena(it))) {
        grouped.entry(contests.of(&alarm.system, &alarm.finding)).or_default().push(alarm);
    }
    grouped.into_values().filter_map(|alarms| diagnostic(analysed, alarms)).collect()
}

/// It stands at the first input that a run shows to be raced for, or else at the first of all.
fn diagnostic(analysed: &Analysed, mut alarms: Alarms) -> Option<Diagnostic> {
    let document = &analysed.document;
    alarms.sort_by_key(|it| (it.trace.is_none(), it.place.map(|it| document.focus(it).start()), it.finding.kind));
    let (first, contested) = (alarms.first()?, alarms.first()?.place?);
    let trace = first.trace.map(|trace| tell(analysed, first.system, trace, None));
    // With a run, the words are about that run alone.
    let here =
        if trace.is_some() { &alarms[..1] } else { alarms.chunk_by(|one, other| one.place == other.place).next()? };
    let sides = here.iter().flat_map(|it| it.finding.sides.iter().filter_map(|&side| it.system.process(side)));
    let sides = Vec::from_iter(sides.collect::<BTreeSet<_>>());
    let opening = ActionSource::Ambient(contested, AmbientStep::Dissolve);
    let can_dissolve =
        here.iter().any(|it| it.finding.contested.iter().any(|&own| it.system.map.action(own) == opening));
    let mut others: Vec<_> = alarms.iter().filter_map(|it| it.place).filter(|&it| it != contested).collect();
    others.sort_by_key(|&it| document.focus(it).start());
    others.dedup();

    let quotes = document.quote_all(&sides);
    let rivals = if quotes.links().count() == 1 { format!("Two threads at {quotes}") } else { quotes.to_string() };
    let quote = document.quote(contested);
    let over_place = document.ambient_name(contested).and_then(|_| vocabulary(document).race_over_place(can_dissolve));
    let (over, RaceWords { outcome, label, advice }) =
        over_place.map_or(("for", for_an_input(first.finding.kind)), |words| ("over", words));
    let (title, race, may) =
        if trace.is_some() { ("Race", "race", "can") } else { ("Possible race", "may race", "may") };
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
    .shown_by(trace)
    .related_all(sides.iter().enumerate().map(note))
    .related_all(others.iter().map(|&it| (document.focus(it), "senders may race for this input too".to_owned())));
    let opening = match first.finding.kind {
        RaceKind::Plain | RaceKind::Mixed if others.is_empty() => {
            return Some(diagnostic.hint(allow_hint(advice, Code::Race)));
        }
        RaceKind::Plain | RaceKind::Mixed => {
            return Some(diagnostic.hint(allow_hint(advice, Code::Race) + " That covers one input."));
        }
        RaceKind::Lookup => "Any row of a table may be read by",
        RaceKind::Pool => "Any message of a pool may be taken by",
        RaceKind::Queue => "Clients may be served in any order by",
    };
    Some(diagnostic.hint(advice).quiet(opening, quote))
}

fn for_an_input(kind: RaceKind) -> RaceWords {
    let (outcome, label) = match kind {
        RaceKind::Plain | RaceKind::Lookup => {
            ("they can offer different messages at once, and it takes whichever comes first", "take either message")
        }
        RaceKind::Mixed | RaceKind::Queue => {
            ("it takes their messages one after the other, in either order", "take either message first")
        }
        RaceKind::Pool => ("the channel is a pool, and it takes any message that is there", "take either message"),
    };
    let advice = match kind {
        RaceKind::Plain => "Let the senders take turns, or give each its own channel.",
        RaceKind::Mixed => {
            "If the order matters to the receiver's state, let one sender wait until the other is served."
        }
        RaceKind::Lookup => "This is usual for a table, whose rows stay. Verdicts cover each row that can be taken.",
        RaceKind::Pool => "This is usual for a pool. Verdicts cover each message that can be taken.",
        RaceKind::Queue => "This is usual for a server that keeps state. Verdicts cover every order of its clients.",
    };
    RaceWords { outcome, label, advice }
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
