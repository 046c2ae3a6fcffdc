//! From units to programs, and what each unit has to know of the rest of its file.

use std::sync::{Arc, LazyLock};

use mobilens_resolve::{Finding, LabelId, ProcessId, Program, Source};
use mobilens_syntax::{Excerpt, TextRange, TextSize};
use rustc_hash::FxHashMap;

use super::text::{file_allowances, file_text, joined, lines, parse};
use super::units::{Unit, excerpt, split, whole};
use crate::allowances::Allowances;
use crate::database::{Db, File};
use crate::document::{Document, Flaw};
use crate::imports::files::Imports;
use crate::lines::{Lines, PieceStart};
use crate::parallel::warm;
use crate::placement::{Pieces, Placement};

struct Resolved {
    program: Arc<Program>,
    source: Source,
    findings: Vec<Finding>,
    labels: FxHashMap<ProcessId, LabelId>,
}

/// A [`Flaw`] without its place, so that it stays equal while the text moves.
#[derive(PartialEq, Eq)]
enum FlawKind {
    Error,
    UndefinedProcess(String),
}

/// The unit with its names resolved. It runs no analysis.
pub fn document<'db>(db: &'db dyn Db, unit: Unit<'db>) -> Document<'db> {
    static NO_IMPORTS: LazyLock<Imports> = LazyLock::new(Imports::default);
    let (file, Resolved { program, source, findings, labels }) = (unit.file(db), resolved(db, unit));
    let (text, parse, imports, joined) = match excerpt(db, unit) {
        Some(Excerpt { text, parse, .. }) => (&**text, parse, &*NO_IMPORTS, None),
        None => (&**file.text(db), parse(db, file), &**file.imports(db), joined(db, file).as_ref()),
    };
    Document { text, parse, imports, joined, program, source, findings, labels, options: file.options(db) }
}

/// The units in which the file's names are resolved. Together they are the whole file.
#[salsa::tracked]
pub fn resolved_units(db: &dyn Db, file: File) -> Vec<Unit<'_>> {
    split(db, file).as_ref().map_or_else(|| vec![whole(db, file)], |split| split.units.clone())
}

#[salsa::tracked(no_eq)]
fn resolved<'db>(db: &'db dyn Db, unit: Unit<'db>) -> Resolved {
    let file = unit.file(db);
    let (tree, own) = match excerpt(db, unit) {
        Some(excerpt) => (&excerpt.parse, &excerpt.parse),
        None => (file_text(db, file).parse, parse(db, file)),
    };
    let mobilens_resolve::Resolved { program, source, findings } =
        mobilens_resolve::resolve_with_imports(tree, file.calculus(db), own.syntax().text_range().end());
    let labels = program.labels.iter().flat_map(|(id, label)| label.places.iter().map(move |&place| (place, id)));
    Resolved { labels: labels.collect(), program: Arc::new(program), source, findings }
}

#[salsa::tracked]
pub(super) fn program<'db>(db: &'db dyn Db, unit: Unit<'db>) -> Arc<Program> {
    resolved(db, unit).program.clone()
}

/// Whether a finding of some unit can only be worded with the whole file in sight: it suggests a spelling, or it quotes
/// the text between two pieces.
pub fn needs_whole_scopes(db: &dyn Db, file: File) -> bool {
    let looks_further = |finding: &Finding| {
        use Finding::{BadAssertion, OutOfScope, UndeclaredName, UndefinedProcess};
        matches!(finding, BadAssertion { .. } | OutOfScope { .. } | UndeclaredName { .. } | UndefinedProcess { .. })
    };
    resolve_all(db, file).iter().any(|&unit| resolved(db, unit).findings.iter().any(looks_further))
}

/// The gravest flaw of a file, and of those the first.
pub fn flaw(db: &dyn Db, file: File) -> Option<Flaw<'_>> {
    if file_text(db, file).has_error() {
        return Some(Flaw::Error);
    }
    let placed = |&unit| match document(db, unit).flaw()? {
        Flaw::Error => Some((None, Flaw::Error)),
        Flaw::UndefinedProcess { name, range } => {
            let range = pieces(db, unit).to_file(range);
            Some((Some(range.start()), Flaw::UndefinedProcess { name, range }))
        }
    };
    resolve_all(db, file).iter().filter_map(placed).min_by_key(|&(start, _)| start).map(|(_, flaw)| flaw)
}

#[salsa::tracked(returns(copy))]
pub(crate) fn has_assertion(db: &dyn Db, file: File) -> bool {
    resolved_units(db, file).iter().any(|&unit| program(db, unit).assertions.ids().next().is_some())
}

fn resolve_all(db: &dyn Db, file: File) -> &[Unit<'_>] {
    let units = resolved_units(db, file);
    warm(db, units, |db, unit| _ = resolved(db, unit));
    units
}

#[salsa::tracked]
fn flaw_kind(db: &dyn Db, file: File) -> Option<FlawKind> {
    Some(match flaw(db, file)? {
        Flaw::Error => FlawKind::Error,
        Flaw::UndefinedProcess { name, .. } => FlawKind::UndefinedProcess(name.to_owned()),
    })
}

#[salsa::tracked(returns(copy))]
fn undefined_call(db: &dyn Db, file: File) -> TextRange {
    if let Some(Flaw::UndefinedProcess { range, .. }) = flaw(db, file) { range } else { TextRange::default() }
}

/// The flaw of the file, with its place in the offsets of a unit.
pub(crate) fn flaw_seen_by<'db>(db: &'db dyn Db, unit: Unit<'db>) -> Option<Flaw<'db>> {
    let Some(excerpt) = excerpt(db, unit) else { return document(db, unit).flaw() };
    Some(match flaw_kind(db, unit.file(db)).as_ref()? {
        FlawKind::Error => Flaw::Error,
        FlawKind::UndefinedProcess(name) => Flaw::UndefinedProcess { name, range: past_the_end(excerpt) },
    })
}

/// Where a unit lies in its file. It changes with every edit, so no query about a unit should keep what it says.
pub fn placement<'db>(db: &'db dyn Db, unit: Unit<'db>) -> Placement<'db> {
    let mut placement = pieces(db, unit);
    if let Some((pieces, excerpt)) = placement.0.as_mut().zip(excerpt(db, unit).as_ref()) {
        pieces.stand_ins[1] = (past_the_end(excerpt), undefined_call(db, unit.file(db)));
    }
    placement
}

fn pieces<'db>(db: &'db dyn Db, unit: Unit<'db>) -> Placement<'db> {
    Placement(excerpt(db, unit).as_ref().and_then(|excerpt| {
        let split = split(db, unit.file(db)).as_ref()?;
        let ranges = &split.ranges[split.units.iter().position(|&other| other == unit)?];
        Some(Pieces { starts: &excerpt.starts, ranges, stand_ins: [(excerpt.system_start, split.system_start); 2] })
    }))
}

fn past_the_end(excerpt: &Excerpt) -> TextRange {
    TextRange::empty(TextSize::of(&excerpt.text) + TextSize::new(1))
}

#[salsa::tracked]
pub(crate) fn allowances_of<'db>(db: &'db dyn Db, unit: Unit<'db>) -> Allowances {
    file_allowances(db, unit.file(db)).within(pieces(db, unit))
}

pub(crate) fn lines_of(db: &dyn Db, unit: Unit) -> Lines {
    match excerpt(db, unit) {
        Some(excerpt) => Lines::of_unit(&excerpt.text, piece_starts(db, unit).clone()),
        None => Lines::of(&document(db, unit)),
    }
}

#[salsa::tracked]
fn piece_starts<'db>(db: &'db dyn Db, unit: Unit<'db>) -> Vec<PieceStart> {
    let Placement(Some(Pieces { starts, ranges, .. })) = pieces(db, unit) else { return Vec::new() };
    let lines = lines(db, unit.file(db));
    let start = |(&offset, range): (&TextSize, &TextRange)| PieceStart {
        offset,
        line: lines.number(range.start()),
        column: lines.column(range.start()),
    };
    starts.iter().zip(ranges).map(start).collect()
}
