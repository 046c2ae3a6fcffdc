//! Splits a large file into units, so that an edit has only its own unit resolved, lowered and worded again.

use std::sync::Arc;

use mobilens_resolve::{Grouping, Interface};
use mobilens_syntax::{Calculus, Excerpt, Piece, TextRange, TextSize};

use super::text::parse;
use crate::database::{Db, File};
use crate::parallel::map_in_chunks;

/// Every edit spends a few microseconds on each unit, to find that it is unchanged.
const MOST_UNITS: usize = 128;

/// Pieces of a file that share no word with the rest, or else the whole file.
#[salsa::tracked]
pub struct Unit<'db> {
    #[returns(copy)]
    pub file: File,
    /// Nothing for the whole file.
    #[returns(copy)]
    number: Option<usize>,
    #[tracked]
    pub(super) content: Option<Content>,
}

/// All that a unit takes from its file, but for positions.
#[derive(Clone, PartialEq, Eq)]
pub struct Content {
    pieces: Vec<Piece>,
    has_textbook_choice: bool,
    pub lowering: mobilens_lower::Options,
}

#[derive(salsa::SalsaValue)]
pub(super) struct Split<'db> {
    pub units: Vec<Unit<'db>>,
    /// For each unit, the range of each of its pieces.
    pub ranges: Vec<Vec<TextRange>>,
    /// The first operand of the system.
    pub system_start: TextRange,
}

impl Unit<'_> {
    pub fn is_whole(self, db: &dyn Db) -> bool {
        self.number(db).is_none()
    }
}

/// The file as one unit.
#[salsa::tracked(returns(copy))]
pub fn whole(db: &dyn Db, file: File) -> Unit<'_> {
    Unit::new(db, file, None, None)
}

/// Nothing for a file that is small, or that cannot be taken apart.
#[salsa::tracked(no_eq)]
pub(super) fn split(db: &dyn Db, file: File) -> Option<Split<'_>> {
    let (calculus, parse) = (file.calculus(db), parse(db, file));
    // A power of two, so that the number seldom changes while the file grows.
    let most = (1 << (file.text(db).len() / db.unit_bytes()).max(1).ilog2()).min(MOST_UNITS);
    // Where there are ambients, all threads share the top level.
    let Some((pieces, ranges)) = (most > 1 && !calculus.has_ambients()).then(|| parse.pieces()).flatten() else {
        file.previous(db).interfaces.lock().ok()?.take();
        return None;
    };
    let grouping = Grouping::new(&interfaces(db, file, calculus, &pieces), most, file.options(db).closed)?;
    let has_textbook_choice = parse.has_textbook_choice_at(TextSize::new(0));
    let unit = |unit: &mobilens_resolve::Unit| {
        let lowering = mobilens_lower::Options { closed: grouping.is_closed, budget: Some(unit.budget) };
        let content = Content { pieces: pick(&pieces, &unit.pieces), has_textbook_choice, lowering };
        Unit::new(db, file, Some(unit.number), Some(content))
    };
    Some(Split {
        units: grouping.units.iter().map(unit).collect(),
        ranges: grouping.units.iter().map(|unit| pick(&ranges, &unit.pieces)).collect(),
        system_start: ranges[pieces.iter().position(Piece::is_operand)?],
    })
}

/// The text and the tree of a unit that is not the whole file.
#[salsa::tracked(no_eq)]
pub(super) fn excerpt<'db>(db: &'db dyn Db, unit: Unit<'db>) -> Option<Excerpt> {
    unit.content(db).as_ref().map(|content| Excerpt::new(&content.pieces, content.has_textbook_choice))
}

/// Only the pieces between the first and the last that an edit has changed are resolved.
fn interfaces(db: &dyn Db, file: File, calculus: Calculus, pieces: &[Piece]) -> Vec<Arc<Interface>> {
    let previous = &file.previous(db).interfaces;
    let last = previous.lock().ok().and_then(|mut last| last.take()).filter(|last| last.0 == calculus);
    let (_, mut known, mut interfaces) = last.unwrap_or((calculus, Vec::new(), Vec::new()));
    let before = known.iter().zip(pieces).take_while(|(old, new)| old == new).count();
    let after =
        known[before..].iter().rev().zip(pieces[before..].iter().rev()).take_while(|(old, new)| old == new).count();
    let (outdated, changed) = (before..known.len() - after, &pieces[before..pieces.len() - after]);

    let new = map_in_chunks(changed, |chunk| Interface::of(chunk, calculus));
    interfaces.splice(outdated.clone(), new.into_iter().map(Arc::new));
    known.splice(outdated, changed.iter().cloned());
    if let Ok(mut last) = previous.lock() {
        *last = Some((calculus, known, interfaces.clone()));
    }
    interfaces
}

fn pick<T: Clone>(items: &[T], positions: &[usize]) -> Vec<T> {
    positions.iter().map(|&position| items[position].clone()).collect()
}
