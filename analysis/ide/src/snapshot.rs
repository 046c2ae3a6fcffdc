//! A snapshot of the files, and how a question finds its way to the database.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use mobilens_db::{self as db, Analysed, Database, Document, File, Placement, Stage, Unit};
use mobilens_report::Relocate;
use mobilens_syntax::TextSize;
use rustc_hash::FxHashMap;

use crate::common::files::FileId;

/// A snapshot: `Send`, not `Sync`. A file that it does not have gets empty answers.
pub struct Analysis {
    pub(crate) db: Database,
    pub(crate) files: Arc<FxHashMap<FileId, Entry>>,
    /// How much of the prover's work hovers and navigation wait for.
    pub(crate) stage: Stage,
}

#[derive(Clone)]
pub(crate) struct Entry {
    pub(crate) file: File,
    /// Whether the proofs, and the search, have finished for the file as it is. salsa cannot tell without running them.
    pub(crate) is_proved: Arc<AtomicBool>,
    pub(crate) is_searched: Arc<AtomicBool>,
}

/// A change to the host overtook the question. Ask a new snapshot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cancelled;

pub type Cancellable<T> = Result<T, Cancelled>;

impl Analysis {
    pub(crate) fn is_searched(&self, id: FileId) -> bool {
        self.files.get(&id).is_some_and(|entry| entry.is_searched.load(Ordering::Relaxed))
    }

    pub(crate) fn document<'db>(&'db self, unit: Unit<'db>) -> Document<'db> {
        db::document(&self.db, unit)
    }

    pub(crate) fn analysed<'db>(&'db self, unit: Unit<'db>) -> Analysed<'db> {
        db::analysed(&self.db, unit, self.stage)
    }

    /// With the answers of the search if they are there already.
    pub(crate) fn latest<'db>(&'db self, id: FileId, unit: Unit<'db>) -> Analysed<'db> {
        if self.is_searched(id) { db::searched(&self.db, unit, self.stage) } else { self.analysed(unit) }
    }

    /// Asks the file with all its names resolved together.
    pub(crate) fn ask_document<T: Default>(&self, id: FileId, question: impl FnOnce(&Document) -> T) -> Cancellable<T> {
        self.ask(id, |db, file| question(&self.document(db::whole(db, file))))
    }

    /// Asks the unit that is analysed at an offset, in that unit's offsets.
    pub(crate) fn ask_at<'db, T: Default + Relocate>(
        &'db self,
        id: FileId,
        offset: TextSize,
        question: impl FnOnce(Unit<'db>, TextSize) -> T,
    ) -> Cancellable<T> {
        self.ask(id, |db, file| ask_one(db, db::units(db, file), offset, question))
    }

    /// The same for a question that runs no analysis.
    pub(crate) fn ask_in_scope<T: Default + Relocate>(
        &self,
        id: FileId,
        offset: TextSize,
        question: impl FnOnce(&Document, TextSize) -> T,
    ) -> Cancellable<T> {
        let question = |unit, offset| question(&self.document(unit), offset);
        self.ask(id, |db, file| ask_one(db, db::resolved_units(db, file), offset, question))
    }

    pub(crate) fn ask<'db, T: Default>(
        &'db self,
        id: FileId,
        question: impl FnOnce(&'db Database, File) -> T,
    ) -> Cancellable<T> {
        let Some(&Entry { file, .. }) = self.files.get(&id) else { return Ok(T::default()) };
        salsa::Cancelled::catch(AssertUnwindSafe(|| question(&self.db, file))).map_err(|_| Cancelled)
    }
}

/// The unit at an offset of the file, with that offset in its own terms. There is none between two pieces.
pub(crate) fn unit_at<'db>(
    db: &'db Database,
    units: &[Unit<'db>],
    offset: TextSize,
) -> Option<(Unit<'db>, Placement<'db>, TextSize)> {
    let placed = units.iter().map(|&unit| (unit, db::placement(db, unit)));
    let touching = placed.filter_map(|(unit, placement)| Some((unit, placement, placement.to_unit(offset)?)));
    touching.min_by_key(|(_, placement, _)| !placement.contains(offset))
}

fn ask_one<'db, T: Default + Relocate>(
    db: &'db Database,
    units: &[Unit<'db>],
    offset: TextSize,
    question: impl FnOnce(Unit<'db>, TextSize) -> T,
) -> T {
    let answer = |(unit, placement, offset)| question(unit, offset).relocated(placement);
    unit_at(db, units, offset).map(answer).unwrap_or_default()
}
