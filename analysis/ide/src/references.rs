//! References and highlights.

use std::collections::BTreeSet;

use mobilens_db::{Analysed, Document, Provenance};
use mobilens_resolve::BinderId;
use mobilens_syntax::{TextRange, TextSize};
use rustc_hash::FxHashSet;

use crate::common::files::{FileId, FileRange};
use crate::common::occurrences::{self, Links, Meaning, Occurrence};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reference {
    pub place: FileRange,
    /// Whether the name that was asked about is introduced here.
    pub is_declaration: bool,
}

/// Only a restricted or free name has to wait for the analysis.
pub(crate) fn references<'a>(
    document: &Document,
    file: FileId,
    offset: TextSize,
    analyse: impl FnOnce() -> Analysed<'a>,
) -> Vec<Reference> {
    let all = occurrences::occurrences(document);
    let Some(asked) = occurrences::at(document, &all, offset) else { return Vec::new() };
    let mut found = alike(document, file, &all, asked);
    let origins = asked.meanings.iter().filter_map(|&meaning| match meaning {
        Meaning::Name(binder) if !document.is_variable(binder) => Some(binder),
        _ => None,
    });
    let origins: FxHashSet<_> = origins.collect();
    if !origins.is_empty() {
        let reached = reached_by(&analyse(), &origins).into_iter();
        found.extend(reached.map(|range| Reference { place: FileRange { file, range }, is_declaration: false }));
        found.sort_by_key(|reference| reference.place.range.start());
        found.dedup_by_key(|reference| reference.place);
    }
    found
}

pub(crate) fn written(document: &Document, file: FileId, offset: TextSize) -> Vec<Reference> {
    let all = occurrences::occurrences(document);
    occurrences::at(document, &all, offset).map(|asked| alike(document, file, &all, asked)).unwrap_or_default()
}

fn alike(document: &Document, file: FileId, all: &[Occurrence], asked: &Occurrence) -> Vec<Reference> {
    let mut links = Links::through_macros(document);
    let wanted: FxHashSet<_> = asked.meanings.iter().map(|&meaning| links.class(meaning)).collect();
    let found = all.iter().filter(|it| it.meanings.iter().any(|&meaning| wanted.contains(&links.class(meaning))));
    found
        .map(|it| Reference { place: FileRange { file, range: it.range }, is_declaration: it.is_declaration })
        .collect()
}

/// The variables that can hold one of these names, and those of their uses at which they still can.
fn reached_by(analysed: &Analysed, origins: &FxHashSet<BinderId>) -> Vec<TextRange> {
    let document @ Document { program, source, .. } = &analysed.document;
    let mut ranges = Vec::new();
    for (variable, binder) in program.binders.iter().filter(|&(id, _)| document.is_variable(id)) {
        let holds = |holdings: BTreeSet<Provenance>| {
            holdings.iter().any(|origin| match origin {
                Provenance::Restriction(binder) => origins.contains(binder),
                // The context can send every public name, which says nothing about this one.
                Provenance::Public(binder) => origins.contains(binder) && !holdings.contains(&Provenance::ContextName),
                _ => false,
            })
        };
        if holds(analysed.holdings(|map| map.values_of_binder(variable))) {
            let uses =
                binder.uses.iter().filter(|&&name| holds(analysed.holdings(|map| map.values_of_use(program, name))));
            ranges.extend(uses.map(|&name| source.use_range(name)).chain([source.binder_range(variable)]));
        }
    }
    ranges.retain(|range| !range.is_empty());
    ranges
}
