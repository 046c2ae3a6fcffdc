//! The chain of copies that leads to the maker of a name, as a short regular expression in words.

use mobilens_db::{Analysed, AnalysedSystem, Document, Provenance};
use mobilens_lower::{ActionSource, Cause, SourceMap, Value};
use mobilens_prove::{Alternative, Lineage, Link, Stage};
use mobilens_resolve::{DefinitionId, ProcessId};

use crate::phrase::{Phrase, list, phrase};
use crate::quote::Quote;

/// How many replications and definitions a lineage names. The stages before those are summed up.
const MOST_NAMED: usize = 5;
/// In how many expansions a name is looked up. Each takes a walk through the copies that lead to it.
const MOST_EXPANSIONS: usize = 64;

/// A letter of a marker as the user sees it, whatever its expansion.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Starter {
    Context,
    Replication(ProcessId),
    Definition(DefinitionId),
}

/// The lineage of those values of a name that are from one restriction. Nothing if it is trivial, unknown or too long.
pub fn lineage(
    analysed: &Analysed,
    provenance: Provenance,
    values_in: impl Fn(&SourceMap) -> Vec<Value>,
) -> Option<Phrase> {
    let stages = find(analysed, provenance, values_in)?.stages();
    let mut named = 0;
    let fits = |stage: &&Stage<Starter>| {
        named += stage.alternatives.iter().map(|it| it.letters.len()).sum::<usize>();
        named <= MOST_NAMED
    };
    let (earlier, shown) = stages.split_at(stages.len() - stages.iter().rev().take_while(fits).count());
    if is_trivial(shown) {
        return None;
    }
    let folded = (!earlier.is_empty()).then(|| Phrase::from("…"));
    let words = folded.into_iter().chain(shown.iter().map(|stage| describe_stage(&analysed.document, stage)));
    words.reduce(|chain, next| phrase![chain, ", then ", next])
}

fn find(
    analysed: &Analysed,
    provenance: Provenance,
    values_in: impl Fn(&SourceMap) -> Vec<Value>,
) -> Option<Lineage<Starter>> {
    let Provenance::Restriction(_) = provenance else { return None };
    let mut sources = Vec::new();
    for system in &analysed.systems {
        for value in values_in(system.map) {
            let probe = if let Value::Probe(probe) = value { Some(probe) } else { None };
            let origins = system.origins(value).into_iter();
            let origins = origins.filter(|&origin| analysed.provenance(system, origin) == Some(provenance));
            sources.extend(origins.map(|origin| (system, origin, probe)));
        }
    }
    if sources.len() > MOST_EXPANSIONS {
        return None;
    }
    let mut lineage = Lineage::default();
    for (system, origin, probe) in sources {
        if system.model.origins[origin].site.is_none() {
            lineage.include_empty();
        } else {
            let found = system.facts.lineage(system.copies, origin, probe)?;
            lineage.include(&found, |link| starter(&analysed.document, system, link));
        }
    }
    Some(lineage)
}

/// An action that starts several copies at once, such as the first of `!Server()`, goes by the outermost.
fn starter(document: &Document, system: &AnalysedSystem, link: Link) -> Starter {
    let Link::Copy(action) = link else { return Starter::Context };
    let starter = match (system.map.action(action), system.map.causes_of(action).first()) {
        (ActionSource::Entry(definition), _) => Some(Starter::Definition(definition)),
        (_, Some(&Cause::Replication(replication))) => Some(Starter::Replication(replication)),
        (_, Some(&Cause::Call { call, .. })) => document.program.callee(call).map(|it| Starter::Definition(it.0)),
        (_, None) => None,
    };
    starter.expect("an action of the system that repeats is an entry or has a cause")
}

/// Whether the text around the restriction says as much: one replication makes the name, or one recursion.
fn is_trivial(stages: &[Stage<Starter>]) -> bool {
    let mut copies = stages.iter().flat_map(|stage| &stage.alternatives).filter(|it| it.letters != [Starter::Context]);
    match (copies.next(), copies.next()) {
        (None, _) => true,
        (Some(only), None) => !only.repeats || only.letters.iter().all(|it| matches!(it, Starter::Definition(_))),
        _ => false,
    }
}

fn describe_stage(document: &Document, stage: &Stage<Starter>) -> Phrase {
    let named = |alternative: &Alternative<Starter>, conjunction| {
        let name = |starter: &Starter| match *starter {
            Starter::Context => "the context".into(),
            Starter::Replication(replication) => document.quote(replication),
            Starter::Definition(definition) => document.definition_link(definition),
        };
        list(alternative.letters.iter().map(name), conjunction)
    };
    match &stage.alternatives[..] {
        [only] if only.repeats => {
            phrase![named(only, "or"), if stage.is_optional { ", any number of times" } else { ", one or more times" }]
        }
        alternatives => {
            let each =
                alternatives.iter().map(|it| phrase![if it.repeats { "a chain of " } else { "" }, named(it, "and")]);
            phrase![if stage.is_optional { "possibly " } else { "" }, list(each, "or")]
        }
    }
}
