//! All that abstract interpretation knows of a file, as plain data. Texts have the user's names between backticks.

use indexmap::IndexSet;
use mobilens_db::{Analysed, Document, Flaw, Provenance};
use mobilens_resolve::{BinderId, Process, ProcessId};
use mobilens_syntax::TextRange;

use crate::explain::{self, AmbientContents, Distance, InvariantWriter, Origin, Place, Resident, caveat};
use crate::phrase::Phrase;
use crate::quote::Quote;

// Each entry may take time in the size of the model, so their number is bounded, and the costlier kinds get fewer: an
// action takes a linear program, and an ambient takes a count of each resident in each place.
const MOST_VARIABLES: usize = 500;
const MOST_ACTIONS: usize = 200;
const MOST_AMBIENTS: usize = 50;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct FactSheet {
    pub has_error: bool,
    /// Why the facts may not be about the model that is meant, or why there are none.
    pub caveat: Option<String>,
    pub variables: Listing<VariableFacts>,
    /// The bounds on actions, and on ambients too.
    pub actions: Listing<ActionFacts>,
    /// The invariants behind the bounds of `actions`, each once.
    pub invariants: Vec<String>,
    pub ambients: Listing<AmbientFacts>,
}

/// Entries in the order of the text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Listing<T> {
    pub entries: Vec<T>,
    /// How many were left out, since the file is large.
    pub omitted: usize,
}

/// A few words about a part of the model, and its place unless it has none in the text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LocatedText {
    pub text: String,
    pub range: Option<TextRange>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VariableFacts {
    pub name: String,
    pub range: TextRange,
    pub origins: Vec<OriginFacts>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OriginFacts {
    /// One of `restriction`, `free`, `path`, `term`, `context-name` and `context-path`.
    pub kind: &'static str,
    pub origin: LocatedText,
    /// A name of the same input or definition that the same copy made.
    pub same_copy_as: Option<String>,
    /// Such a name whose maker was started by the maker of this one.
    pub copy_before: Option<String>,
    pub distances: Vec<DistanceFacts>,
    /// The words for `same_copy_as` and `distances`, which go on from those for the origin. They may be empty.
    pub kinship: String,
    /// The chain of copies that leads to the maker, unless it is trivial.
    pub lineage: Option<String>,
}

/// How far from another name of the same input or definition a name was made.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DistanceFacts {
    pub name: String,
    /// How many copies later the other name was made. It is negative if that was made earlier.
    pub copies: i32,
    /// The origin that the other name must have for this to hold, if it does not hold for all.
    pub if_from: Option<LocatedText>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ActionFacts {
    pub text: String,
    pub range: TextRange,
    /// How many threads can offer the action at once, or `None` if no bound is found.
    pub most: Option<u64>,
    /// A tighter bound among the threads that share one value of this name.
    pub per: Option<(String, u64)>,
    /// A position in [`FactSheet::invariants`].
    pub invariant: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AmbientFacts {
    pub text: String,
    pub range: TextRange,
    pub contents: Vec<ContentFacts>,
}

/// What one ambient can hold while it is in any of some places.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ContentFacts {
    pub places: Vec<LocatedText>,
    /// Each resident comes with the most that there can be of it, if a bound is found.
    pub residents: Vec<(LocatedText, Option<u64>)>,
}

pub fn fact_sheet(analysed: &Analysed) -> FactSheet {
    let has_error = analysed.flaw == Some(Flaw::Error);
    let mut sheet = FactSheet { has_error, caveat: caveat(analysed).map(|it| it.to_string()), ..FactSheet::default() };
    if !analysed.is_finished() {
        return sheet;
    }
    let document = &analysed.document;
    let program = document.program;
    let is_variable = |&it: &BinderId| document.is_variable(it) && !document.source.binder_range(it).is_empty();
    let mut variables: Vec<_> = program.binders.ids().filter(is_variable).collect();
    variables.sort_by_key(|&it| document.source.binder_range(it).start());
    sheet.variables = Listing::of(&variables, MOST_VARIABLES, |it| variable(analysed, it));

    let is_ambient = |it: &ProcessId| matches!(program.processes[*it], Process::Ambient { .. });
    let mut places: Vec<_> =
        program.processes.ids().filter(|it| is_ambient(it) || document.prefix(*it).is_some()).collect();
    // Whoever labels an action cares about it.
    places.sort_by_key(|place| !document.labels.contains_key(place));
    let writer = InvariantWriter::new(analysed);
    let mut invariants = IndexSet::new();
    sheet.actions = Listing::of(&places, MOST_ACTIONS, |it| action(analysed, &writer, it, &mut invariants));
    sheet.invariants = invariants.into_iter().collect();
    sheet.actions.entries.sort_by_key(|action| action.range.start());
    places.retain(is_ambient);
    sheet.ambients = Listing::of(&places, MOST_AMBIENTS, |it| ambient(analysed, it));
    sheet.ambients.entries.sort_by_key(|ambient| ambient.range.start());
    sheet
}

fn variable(analysed: &Analysed, binder: BinderId) -> VariableFacts {
    let source = analysed.document.source;
    let spelling = |binder| source.binder_name(binder).to_owned();
    let distance = |it: &Distance| DistanceFacts {
        name: spelling(it.other),
        copies: it.copies,
        if_from: it.if_from.map(|provenance| located(&explain::describe_provenance(analysed, provenance))),
    };
    let origin = |Origin { provenance, kinship, lineage }| {
        let kind = match provenance {
            Provenance::Restriction(_) => "restriction",
            Provenance::Public(_) => "free",
            Provenance::Path(_) => "path",
            Provenance::Term(_) => "term",
            Provenance::ContextName => "context-name",
            Provenance::ContextPath => "context-path",
        };
        let next = kinship.distances.iter().find(|it| it.copies == 1 && it.if_from.is_none());
        OriginFacts {
            kind,
            origin: located(&explain::describe_provenance(analysed, provenance)),
            same_copy_as: kinship.same_copy_as.map(spelling),
            copy_before: next.map(|it| spelling(it.other)),
            distances: kinship.distances.iter().map(distance).collect(),
            kinship: kinship.describe(analysed).to_string(),
            lineage: lineage.map(|it| it.to_string()),
        }
    };
    VariableFacts {
        name: source.binder_name(binder).to_owned(),
        range: source.binder_range(binder),
        origins: explain::origins_at_binder(analysed, binder).into_iter().map(origin).collect(),
    }
}

fn action(
    analysed: &Analysed,
    writer: &InvariantWriter,
    place: ProcessId,
    invariants: &mut IndexSet<String>,
) -> ActionFacts {
    let document = &analysed.document;
    let replication =
        document.program.parent(place).filter(|&it| document.program.processes[it] == Process::Replication(place));
    let shown = replication.unwrap_or(place);
    let (text, range) = (document.quote(shown).into_plain(), document.focus(shown));
    let Some(bound) = explain::bound(analysed, &[place]) else {
        return ActionFacts { text, range, most: Some(0), per: None, invariant: None };
    };
    let invariant = bound.invariant(writer).map(|sum| invariants.insert_full(sum.to_string()).0);
    let per = bound.per.map(|(name, most)| (document.source.binder_name(name).to_owned(), most));
    ActionFacts { text, range, most: bound.most, per, invariant }
}

fn ambient(analysed: &Analysed, ambient: ProcessId) -> AmbientFacts {
    let document = &analysed.document;
    let AmbientContents { places, residents, by_place } = explain::ambient_contents(analysed, ambient);
    let unbounded = |resident: &Resident| (*resident, None);
    let contents = match by_place {
        None => vec![content(document, &places, residents.iter().map(unbounded))],
        Some(by_place) => {
            let guests = residents.iter().filter(|resident| !resident.is_own()).map(unbounded);
            let rows = by_place.into_iter();
            rows.map(|(place, own)| content(document, &[place], own.into_iter().chain(guests.clone()))).collect()
        }
    };
    AmbientFacts { text: document.quote(ambient).into_plain(), range: document.focus(ambient), contents }
}

fn content(document: &Document, places: &[Place], held: impl Iterator<Item = (Resident, Option<u64>)>) -> ContentFacts {
    ContentFacts {
        places: places.iter().map(|place| located(&place.describe(document))).collect(),
        residents: held.map(|(resident, most)| (located(&resident.describe(document)), most)).collect(),
    }
}

fn located(phrase: &Phrase) -> LocatedText {
    LocatedText { text: phrase.to_string(), range: phrase.links().next() }
}

impl<T> Listing<T> {
    fn of<K: Copy>(keys: &[K], most: usize, entry: impl FnMut(K) -> T) -> Self {
        Self { entries: keys.iter().copied().take(most).map(entry).collect(), omitted: keys.len().saturating_sub(most) }
    }
}

impl<T> Default for Listing<T> {
    fn default() -> Self {
        Self { entries: Vec::new(), omitted: 0 }
    }
}
