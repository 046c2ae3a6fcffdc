//! The files, and snapshots of them.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use mobilens_db as db;
use mobilens_db::{Database, File, Haste, Imports};
use mobilens_picture as picture;
use mobilens_picture::{Picture, PictureKind};
use mobilens_report::diagnostics;
use mobilens_report::run::{self, Course, Replay, Run, RunError, Wander};
use rustc_hash::FxHashMap;
use salsa::{Database as _, Durability, Setter as _};

use crate::{
    Block, Calculus, Diagnostic, Dialect, Hover, Inline, NavigationTarget, Options, Report, TextSize, hover, navigation,
};

/// Names a file. The caller picks the numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(pub u32);

/// A change to the host overtook the question. Ask a new snapshot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cancelled;

pub type Cancellable<T> = Result<T, Cancelled>;

/// Owns the files.
///
/// A change cancels every [`Analysis`] and **waits until they are all dropped**, so never hold one while changing.
#[derive(Default)]
pub struct AnalysisHost {
    db: Database,
    files: Arc<FxHashMap<FileId, Entry>>,
    /// salsa never deletes an input, so those of removed files are used again.
    spare: Vec<File>,
}

#[derive(Clone)]
struct Entry {
    file: File,
    /// Whether the proofs, and the search, have finished for the file as it is. salsa cannot tell without running them.
    is_proved: Arc<AtomicBool>,
    is_searched: Arc<AtomicBool>,
}

impl AnalysisHost {
    /// Adds or replaces a text that is in no folder, so that an import in it is an error.
    pub fn set_file(&mut self, id: FileId, text: Arc<str>, calculus: Calculus, options: Options) {
        let imports = Imports::gather(&text, calculus, options.dialect, None);
        self.set_file_with_imports(id, text, calculus, options, imports.into());
    }

    /// Adds a file or replaces it, with the imports gathered for this text. Setting what it already has is no change.
    pub fn set_file_with_imports(
        &mut self,
        id: FileId,
        text: Arc<str>,
        calculus: Calculus,
        options: Options,
        imports: Arc<Imports>,
    ) {
        let Entry { file, is_proved, is_searched } =
            self.files.get(&id).cloned().unwrap_or_else(|| self.add_file(id, calculus, options));
        if *file.imports(&self.db) != imports {
            file.set_imports(&mut self.db).to(imports);
        } else if (file.text(&self.db), file.calculus(&self.db), file.options(&self.db)) == (&text, calculus, options) {
            return;
        }
        if *file.text(&self.db) != text {
            file.set_text(&mut self.db).to(text);
        }
        if file.calculus(&self.db) != calculus {
            file.set_calculus(&mut self.db).to(calculus);
        }
        if file.options(&self.db) != options {
            file.set_options(&mut self.db).to(options);
        }
        is_proved.store(false, Ordering::Relaxed);
        is_searched.store(false, Ordering::Relaxed);
    }

    /// Forgets a file and frees what was computed for it.
    pub fn remove_file(&mut self, id: FileId) {
        let Some(Entry { file, .. }) = Arc::make_mut(&mut self.files).remove(&id) else { return };
        // A result is freed in the revision after the one that replaces it.
        file.set_text(&mut self.db).to(Arc::default());
        file.set_imports(&mut self.db).to(Arc::default());
        mobilens_report::flow_report(&self.db, file);
        mobilens_report::report(&self.db, file);
        mobilens_report::searched_report(&self.db, file);
        self.db.synthetic_write(Durability::LOW);
        self.spare.push(file);
    }

    pub fn analysis(&self) -> Analysis {
        Analysis { db: self.db.clone(), files: self.files.clone() }
    }

    fn add_file(&mut self, id: FileId, calculus: Calculus, options: Options) -> Entry {
        let file = self.spare.pop().unwrap_or_else(|| File::new(&self.db, Arc::default(), calculus, options));
        let entry = Entry { file, is_proved: Arc::default(), is_searched: Arc::default() };
        Arc::make_mut(&mut self.files).insert(id, entry.clone());
        entry
    }

    #[cfg(test)]
    pub(crate) fn with_database(db: Database) -> Self {
        Self { db, ..Self::default() }
    }
}

/// A snapshot: `Send`, not `Sync`. A file that it does not have gets empty answers.
pub struct Analysis {
    db: Database,
    files: Arc<FxHashMap<FileId, Entry>>,
}

impl Analysis {
    /// All diagnostics and verdicts, by abstract interpretation alone.
    pub fn report(&self, id: FileId) -> Cancellable<Report> {
        let report = self.ask(id, |db, file| mobilens_report::report(db, file).clone())?;
        self.files.get(&id).inspect(|entry| entry.is_proved.store(true, Ordering::Relaxed));
        Ok(report)
    }

    /// The same by flow and counting alone. It comes sooner, and may have doubts that [`Self::report`] has not.
    pub fn flow_report(&self, id: FileId) -> Cancellable<Report> {
        self.ask(id, |db, file| mobilens_report::flow_report(db, file))
    }

    /// A snapshot whose hovers and navigation in this file do not wait for the deep stages. They may say less.
    pub fn hurried(&self, id: FileId) -> Analysis {
        let mut db = self.db.clone();
        let is_proved = self.files.get(&id).is_some_and(|entry| entry.is_proved.load(Ordering::Relaxed));
        db.haste = if is_proved || self.is_searched(id) { Haste::SkipCopies } else { Haste::FlowOnly };
        Analysis { db, files: self.files.clone() }
    }

    /// Whether [`Self::searched_report`] has anything to search for. If not, it equals [`Self::report`].
    pub fn has_doubts(&self, id: FileId) -> Cancellable<bool> {
        self.ask(id, |db, file| db::has_doubts(db, file))
    }

    /// The same report once the search has confirmed or ruled out what it can.
    pub fn searched_report(&self, id: FileId) -> Cancellable<Report> {
        let report = self.ask(id, |db, file| mobilens_report::searched_report(db, file).clone())?;
        if let Some(entry) = self.files.get(&id) {
            entry.is_searched.store(true, Ordering::Relaxed);
        }
        Ok(report)
    }

    /// The diagnostics of [`Self::report`] that take no analysis: syntax, scopes and calls. It lists no assertions.
    pub fn syntax_report(&self, id: FileId) -> Cancellable<Report> {
        self.ask(id, |db, file| diagnostics::syntax_report(&db::document(db, file)))
    }

    /// The dialect in which the file is read.
    pub fn dialect(&self, id: FileId) -> Cancellable<Dialect> {
        self.ask(id, |db, file| db::document(db, file).parse.dialect())
    }

    /// It never waits for the search, but agrees with one that has finished.
    pub fn hover(&self, id: FileId, offset: TextSize) -> Cancellable<Option<Hover>> {
        let analysed = if self.is_searched(id) { db::searched } else { db::analysed };
        let mut hover = self.ask(id, |db, file| hover::hover(&analysed(db, file), offset))?;
        if let Some(hover) = hover.as_mut().filter(|_| self.db.haste != Haste::None) {
            let note = Inline::Text("The analysis is still running, and may find out more.".into());
            hover.blocks.push(Block::Paragraph(vec![note]));
        }
        Ok(hover)
    }

    /// Origins, counts, invariants and the contents of ambients, by abstract interpretation alone.
    pub fn facts(&self, id: FileId) -> Cancellable<crate::FactSheet> {
        self.ask(id, |db, file| mobilens_report::sheet::sheet(&db::analysed(db, file)))
    }

    /// For a received name or a parameter, the restrictions that can have made it. Otherwise the declaration.
    pub fn goto_definition(&self, id: FileId, offset: TextSize) -> Cancellable<Vec<NavigationTarget>> {
        self.ask(id, |db, file| navigation::definition(&db::document(db, file), id, offset, || db::analysed(db, file)))
    }

    /// The binder of a name, the definition of a call, or the places that carry a label.
    pub fn goto_declaration(&self, id: FileId, offset: TextSize) -> Cancellable<Vec<NavigationTarget>> {
        self.ask(id, |db, file| navigation::declaration(&db::document(db, file), id, offset))
    }

    /// A picture of the model, marked as [`Self::searched_report`] has it. With no `kind`, the most telling one.
    pub fn picture(&self, id: FileId, kind: Option<PictureKind>) -> Cancellable<Picture> {
        self.ask(id, |db, file| picture::of_model(&db::searched(db, file), kind))
    }

    /// What can be run: for each system the name of its definition, or nothing if it is the file's own.
    pub fn systems(&self, id: FileId) -> Cancellable<Vec<Option<String>>> {
        self.ask(id, |db, file| run::systems(&db::analysed(db, file)))
    }

    /// Follows a course, and then takes random steps if asked to.
    pub fn run(&self, id: FileId, course: &Course, wander: Option<Wander>) -> Cancellable<Result<Run, RunError>> {
        let run = self.ask(id, |db, file| Some(run::run(&db::analysed(db, file), course, wander)))?;
        Ok(run.unwrap_or(Err(RunError::NoSuchSystem)))
    }

    /// The course of the trace of a diagnostic from [`Self::searched_report`].
    pub fn replay(&self, id: FileId, diagnostic: &Diagnostic) -> Cancellable<Result<Replay, RunError>> {
        let replay = self.ask(id, |db, file| Some(run::replay(&db::searched(db, file), diagnostic)))?;
        Ok(replay.unwrap_or(Err(RunError::NoTrace)))
    }

    pub(crate) fn is_searched(&self, id: FileId) -> bool {
        self.files.get(&id).is_some_and(|entry| entry.is_searched.load(Ordering::Relaxed))
    }

    pub(crate) fn ask<T: Default>(&self, id: FileId, question: impl FnOnce(&Database, File) -> T) -> Cancellable<T> {
        let Some(&Entry { file, .. }) = self.files.get(&id) else { return Ok(T::default()) };
        salsa::Cancelled::catch(AssertUnwindSafe(|| question(&self.db, file))).map_err(|_| Cancelled)
    }
}
