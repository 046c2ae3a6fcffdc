//! `unbounded`: threads or ambients may pile up without bound.

use std::collections::BTreeMap;

use mobilens_db::{Alarm, Analysed, Code, Document, Severity};
use mobilens_lower::ActionSource;
use mobilens_model::{View, sorted};
use mobilens_resolve::{Prefix, Process, ProcessId};

use super::builder::allow_hint;
use crate::diagnostic::Diagnostic;
use crate::narrate::tell;
use crate::quote::Quote;
use crate::trace::Trace;

/// The growths that one replication or call is to blame for.
struct Blame {
    view: View,
    cycle: Vec<ProcessId>,
    piles: Vec<ProcessId>,
    /// A run that shows the growth. If there is one, the other fields are about that run alone.
    trace: Option<Trace>,
}

pub(super) fn check(analysed: &Analysed) -> impl Iterator<Item = Diagnostic> {
    let mut blames: BTreeMap<ProcessId, Blame> = BTreeMap::new();
    for alarm in analysed.systems.iter().flat_map(|system| system.growths(&analysed.document)) {
        let Alarm { system, finding: growth, place: Some(culprit), trace } = alarm else { continue };
        let fresh = || Blame { view: growth.view, cycle: Vec::new(), piles: Vec::new(), trace: None };
        let blame = blames.entry(culprit).or_insert_with(fresh);
        if growth.view < blame.view {
            *blame = fresh();
        }
        if growth.view != blame.view || blame.trace.is_some() {
            continue;
        }
        if let Some(trace) = trace {
            *blame = Blame { trace: Some(tell(analysed, system, trace, None)), ..fresh() };
        }
        blame.cycle.extend(growth.cycle.iter().filter_map(|&action| match system.map.action(action) {
            ActionSource::Prefix(prefix) => Some(prefix),
            _ => None,
        }));
        blame.piles.extend(growth.piles.iter().filter_map(|&point| system.process_at(point)));
    }
    blames.into_iter().map(|(culprit, blame)| {
        let diagnostic = diagnostic(&analysed.document, culprit, blame);
        if !analysed.is_quiet_growth() {
            return diagnostic;
        }
        diagnostic
            .hint("This is usual for a protocol, whose roles run any number of times. Verdicts cover all those runs.")
            .quiet("Threads may pile up through", analysed.document.quote(culprit))
    })
}

fn diagnostic(document: &Document, culprit: ProcessId, blame: Blame) -> Diagnostic {
    let (range, quote) = (document.focus(culprit), document.quote(culprit));
    let mut cycle = sorted(blame.cycle);
    // The action that a replication starts with is quoted along with it.
    cycle.retain(|&step| step != culprit && document.program.processes[culprit] != Process::Replication(step));
    let piles = sorted(blame.piles);
    let pile = if piles.is_empty() { "a thread".into() } else { document.quote_all(&piles) };
    let is_call = matches!(document.program.processes[culprit], Process::Call { .. });

    let (title, pile_up, leaves) = match blame.trace {
        Some(_) => ("Unbounded growth", "pile up", "leaves"),
        None => ("Possible unbounded growth", "may pile up", "may leave"),
    };
    let diagnostic = if blame.view == View::Alone {
        let repeats = if is_call {
            "be called"
        } else if document.pattern(culprit).is_empty() {
            "start a copy"
        } else {
            "fire"
        };
        let mut steps = cycle.clone();
        steps.retain(|&step| document.prefix(step) != Some(&Prefix::Silent));
        let by = if steps.is_empty() { String::new() } else { format!(", by way of {}", document.quote_all(&steps)) };
        let message = format!("Copies of {pile} {pile_up} without bound: {quote} can {repeats} again and again{by}.");
        let advice = "Make each round use up what the last one left.";
        Diagnostic::new(Code::Unbounded, range, title, message)
            .label(format!("each round {leaves} more behind"))
            .hint(allow_hint(advice, Code::Unbounded))
    } else {
        let drives =
            if is_call { format!("makes {quote} run again and again") } else { format!("keeps using {quote}") };
        let message = format!("Copies of {pile} {pile_up} if the context {drives}.");
        let diagnostic = Diagnostic::new(Code::Unbounded, range, "Growth on demand", message)
            .label("the context can drive this")
            .hint("This is usual for a public server. To cap it, make each request take a token.");
        Diagnostic { severity: Severity::Info, ..diagnostic }
    };

    let is_in = |processes: &[ProcessId], process| processes.binary_search(&process).is_ok();
    let steps: Vec<_> = cycle.iter().copied().filter(|&step| !is_in(&piles, step)).collect();
    diagnostic
        .shown_by(blame.trace)
        .related_all(piles.iter().map(|&pile| {
            let in_cycle = if is_in(&cycle, pile) { "is part of the cycle, and " } else { "" };
            (document.focus(pile), format!("{} {in_cycle}piles up", document.quote(pile)))
        }))
        .related_all(
            steps.into_iter().map(|step| (document.focus(step), format!("each round runs {}", document.quote(step)))),
        )
}
