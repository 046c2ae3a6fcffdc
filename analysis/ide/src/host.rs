//! The files.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use mobilens_db::{Database, File, Imports, Options, Stage};
use mobilens_syntax::Calculus;
use rustc_hash::FxHashMap;
use salsa::{Database as _, Durability, Setter as _};

use crate::common::files::FileId;
use crate::snapshot::{Analysis, Entry};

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
        Analysis { db: self.db.clone(), files: self.files.clone(), stage: Stage::Copies }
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
