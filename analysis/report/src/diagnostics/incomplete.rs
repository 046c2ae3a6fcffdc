//! `incomplete`: a budget ran out.

use mobilens_db::{Analysed, AnalysedSystem, Code, Document, Effort, Options, Topic};
use mobilens_prove::{Shortfall, Verdict};
use mobilens_resolve::Root;
use mobilens_syntax::TextRange;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::Diagnostic;
use crate::phrase::{Phrase, list, phrase};
use crate::quote::Quote;
use crate::reasons::{claim, could_lift};

/// `has_doubts` is whether any warning that is shown might go with more analysis.
pub(super) fn check(analysed: &Analysed, has_doubts: bool) -> impl Iterator<Item = Diagnostic> {
    let document = &analysed.document;
    analysed.systems.iter().flat_map(move |system| {
        let range = start_of(document, system);
        let matters = move |&&shortfall: &&Shortfall| {
            shortfall == Shortfall::Flow || has_doubts && could_help(system, Some(shortfall))
        };
        let shortfalls = system.facts.shortfalls.iter().filter(matters);
        let shortfalls = shortfalls.map(|shortfall| match shortfall {
            Shortfall::Flow => {
                "The budget for following names ran out. \
                 Only the search can settle assertions about this system, and it is not checked for leaks, growth or races."
            }
            Shortfall::Counting => {
                "The budget for counting threads ran out. \
                 More counting might have removed some warnings and proved more assertions."
            }
            Shortfall::Clauses => {
                "The budget for working out which messages can be sent ran out. \
                 Going on might have removed some warnings and proved more assertions."
            }
            Shortfall::Progress => {
                "The budget for proving that no thread gets stuck ran out. Going on might have proved more assertions."
            }
            Shortfall::Copies => {
                "The budget for telling copies apart ran out. \
                 Following more of them might have removed some warnings and proved more assertions."
            }
        });
        let expansion = (system.over_budget && has_doubts && could_help(system, None)).then_some(
            "The budget for expanding definitions ran out, so some calls are analysed only roughly. \
             What is proved still holds, but there may be more warnings and fewer verdicts.",
        );
        let Options { prove_effort, search_effort, .. } = document.options;
        let expansion = expansion.map(|message| (message.to_owned(), advice(None)));
        let shortfalls = shortfalls.map(move |it| (it.to_owned(), advice(Some(("prove", prove_effort)))));
        let search = search(analysed, system).filter(|_| has_doubts);
        let search = search.map(|message| (message, advice(Some(("search", search_effort)))));
        expansion.into_iter().chain(shortfalls).chain(search).map(move |(message, hint)| {
            Diagnostic::new(Code::Incomplete, range, "Analysis incomplete", message)
                .label("in the system that starts here")
                .hint(hint)
        })
    })
}

/// Whether more of one of the prover's budgets, or else an exact expansion, could settle what the search left in doubt.
fn could_help(system: &AnalysedSystem, shortfall: Option<Shortfall>) -> bool {
    let Some(answers) = system.answers.filter(|_| system.facts.mismatches.is_empty()) else { return true };
    let could_settle = |topic: &Topic| match (*topic, shortfall) {
        (Topic::Claim(claim), Some(shortfall)) => match &system.facts.verdicts[claim] {
            Verdict::Unknown(doubt) => could_lift(shortfall, doubt),
            Verdict::Proved(_) => false,
        },
        _ => true,
    };
    let mut left = answers.open.iter().chain(&answers.beyond_reach).peekable();
    !answers.is_conclusive && (left.peek().is_none() || left.any(could_settle))
}

/// `effort` is the one that scales the budget, with its value.
fn advice(effort: Option<(&str, Effort)>) -> String {
    match effort.and_then(|(name, effort)| more_effort(name, effort)) {
        Some(more) => format!("Try {more}, or check a smaller instance of the model."),
        None => "Check a smaller instance of the model, or its parts one by one.".to_owned(),
    }
}

/// The flag and the setting that raise an effort, unless it is at its limit.
pub(super) fn more_effort(name: &str, effort: Effort) -> Option<String> {
    Effort::new(effort.factor() + 0.01)?;
    let factor = (10.0 * effort.factor()).clamp(1.0, 100.0).ceil();
    Some(format!("`--{name}-effort {factor}` (`effort.{name}` in `mobilens.toml`)"))
}

pub(super) fn start_of(document: &Document, system: &AnalysedSystem) -> TextRange {
    match system.root {
        Root::System(process) => document.focus(process),
        Root::Definition(definition) => document.source.definition_name_range(definition),
    }
}

fn search(analysed: &Analysed, system: &AnalysedSystem) -> Option<String> {
    let open = &system.answers.filter(|answers| !answers.open.is_empty())?.open;
    let document = &analysed.document;
    let mut subjects: FxHashMap<Topic, Phrase> = FxHashMap::default();
    for assertion in document.program.assertions.ids() {
        subjects.extend(system.map.claim_of(assertion).map(|index| (Topic::Claim(index), claim(analysed, assertion))));
    }
    for leak in &system.facts.leaks {
        let name = system.binder(leak.origin).filter(|&binder| !analysed.surely_leaks(binder));
        subjects.extend(name.map(|name| (Topic::Leak(leak.origin), phrase!["the leak of ", document.name(name)])));
    }
    for race in system.facts.races.iter().chain(&system.facts.latent_races) {
        subjects
            .insert(system.race_topic(race), phrase!["the race at ", document.quote(system.contested(document, race))]);
    }
    for growth in &system.facts.growths {
        let subject = phrase!["the growth at ", document.quote(system.culprit(document, growth))];
        subjects.insert(Topic::Growth { cause: growth.cause, view: growth.view }, subject);
    }
    let mut seen = FxHashSet::default();
    let open: Vec<_> =
        open.iter().filter_map(|it| subjects.remove(it)).filter(|it| seen.insert(it.to_string())).collect();
    let stays = if open.len() == 1 { "stays" } else { "stay" };
    (!open.is_empty())
        .then(|| format!("The budget for searching ran out, so {} {stays} open.", list(open.into_iter(), "and")))
}
