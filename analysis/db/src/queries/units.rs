//! Splits a large file into units, so that an edit has only its own unit resolved, lowered and worded again.

use std::sync::{Arc, Mutex};

use mobilens_resolve::{Grouping, Interface};
use mobilens_syntax::{Excerpt, Piece, TextRange, TextSize};

use super::text::parse;
use crate::database::{Db, File, GroupSetting, Grouped};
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
        file.previous(db).grouping.lock().ok()?.take();
        return None;
    };
    let setting = GroupSetting { calculus, most_units: most, is_closed: file.options(db).closed };
    let grouping = grouping(&file.previous(db).grouping, setting, &pieces)?;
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
fn grouping(previous: &Mutex<Option<Grouped>>, setting: GroupSetting, pieces: &[Piece]) -> Option<Arc<Grouping>> {
    let last = previous.lock().ok().and_then(|mut last| last.take()).filter(|last| last.setting == setting);
    let mut last = last.unwrap_or(Grouped { setting, pieces: Vec::new(), interfaces: Vec::new(), grouping: None });
    let is_kept = |(old, new): &(&Piece, &Piece)| old == new;
    let before = last.pieces.iter().zip(pieces).take_while(is_kept).count();
    let after = last.pieces[before..].iter().rev().zip(pieces[before..].iter().rev()).take_while(is_kept).count();
    let (outdated, changed) = (before..last.pieces.len() - after, &pieces[before..pieces.len() - after]);

    let interfaces = map_in_chunks(changed, |chunk| Interface::of(chunk, setting.calculus));
    if interfaces != last.interfaces[outdated.clone()] {
        last.interfaces.splice(outdated.clone(), interfaces);
        last.grouping = Grouping::new(&last.interfaces, setting.most_units, setting.is_closed).map(Arc::new);
    }
    last.pieces.splice(outdated, changed.iter().cloned());
    previous.lock().ok()?.insert(last).grouping.clone()
}

fn pick<T: Clone>(items: &[T], positions: &[usize]) -> Vec<T> {
    positions.iter().map(|&position| items[position].clone()).collect()
}
