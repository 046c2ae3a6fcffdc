//! `race`: the outcome may depend on which of two steps comes first.

use std::collections::{BTreeMap, BTreeSet};

use mobilens_db::{Analysed, Code, Document, Standing};
use mobilens_lower::{ActionSource, AmbientStep};
use mobilens_resolve::{CapabilityKind, PairedKind, Prefix, ProcessId, Term};
use mobilens_syntax::Calculus;

use super::allow_hint;
use crate::narrate::tell;
use crate::phrase::list;
use crate::quote::Quote;
use crate::{Diagnostic, Trace};

/// The races over one input or ambient.
#[derive(Default)]
struct Contest {
    sides: BTreeSet<ProcessId>,
    can_be_opened: bool,
    /// If there is one, the rest is about that run alone.
    trace: Option<Trace>,
}

pub(super) fn check(analysed: &Analysed) -> impl Iterator<Item = Diagnostic> {
    let mut contests: BTreeMap<ProcessId, Contest> = BTreeMap::new();
    for standing in analysed.systems.iter().flat_map(|system| system.races(&analysed.document)) {
        let Standing { system, finding: race, place: Some(contested), trace } = standing else { continue };
        let contest = contests.entry(contested).or_default();
        if contest.trace.is_some() {
            continue;
        }
        if let Some(trace) = trace {
            *contest = Contest { trace: Some(tell(analysed, system, trace, None)), ..Contest::default() };
        }
        contest.sides.extend(race.sides.iter().filter_map(|&side| system.process(side)));
        let opening = ActionSource::Ambient(contested, AmbientStep::Dissolve);
        contest.can_be_opened |= race.contested.iter().any(|&action| system.map.action(action) == opening);
    }
    contests.into_iter().map(|(contested, contest)| diagnostic(&analysed.document, contested, contest))
}

fn diagnostic(document: &Document, contested: ProcessId, contest: Contest) -> Diagnostic {
    let sides: Vec<_> = contest.sides.iter().copied().collect();
    let quotes = document.quote_all(&sides);
    let rivals = if quotes.links().count() == 1 { format!("Two threads at {quotes}") } else { quotes.to_string() };
    let quote = document.quote(contested);
    let is_bio = document.program.calculus == Calculus::BioAmbients;
    let (outcome, label, advice) = match document.ambient_name(contested) {
        None => (
            format!("for {quote}: they can offer different messages at once, and it takes whichever comes first"),
            "take either message",
            "Let the senders take turns, or give each its own channel.",
        ),
        Some(_) if is_bio && contest.can_be_opened => (
            format!("over {quote}: where its contents end up depends on which comes first"),
            "merge or go elsewhere",
            "Make one of them wait for the other, or join them with `+`.",
        ),
        Some(_) if contest.can_be_opened => (
            format!("over {quote}: it can move or be opened, depending on which comes first"),
            "move or be opened",
            "Make one of them wait for the other.",
        ),
        Some(_) => (
            format!("over {quote}: where it goes depends on which comes first"),
            "go either way",
            if is_bio {
                "Put the moves in one sequence, or join them with `+`."
            } else {
                "Put the moves in one sequence, as in `in a.in b`."
            },
        ),
    };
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
    Diagnostic::new(Code::Race, document.focus(contested), title, format!("{rivals} {race} {outcome}."))
        .label(format!("{may} {label}"))
        .shown_by(contest.trace)
        .related_all(sides.iter().enumerate().map(note))
        .hint(allow_hint(advice, Code::Race))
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
        Some(&Prefix::Capability { kind, target }) => match kind {
            CapabilityKind::In => format!("move it into {}", document.used_name(target)),
            CapabilityKind::Out => format!("move it out of {}", document.used_name(target)),
            CapabilityKind::Open => "open it".to_owned(),
        },
        Some(Prefix::Paired { kind: PairedKind::Merge, .. }) => "merge it away".to_owned(),
        Some(Prefix::Paired { .. }) => "move it".to_owned(),
        _ => "act".to_owned(),
    }
}
