//! The imports of open files. A buffer wins over the disk, and a change to either makes its importers new documents.

use std::path::Path;
use std::sync::Arc;

use mobilens_ide::Imports;
use tower_lsp::lsp_types::Url;

use super::document::{Document, DocumentImports};
use super::open_files::OpenFiles;
use super::worker::Interrupted;
use super::{uris, worker};
use crate::workspace::imports::{ImportLookup, ImportedFiles};
use crate::workspace::size_limit::MAX_SIZE;

impl OpenFiles {
    /// Reads the imports when first asked, so call it on a worker.
    pub fn imports_of(&self, document: &Document) -> Arc<Imports> {
        document.imports.get_or_init(|| self.gather(document)).imported.imports.clone()
    }

    /// Waits until the imports are read. That holds up nothing about another file.
    pub async fn await_imports(self: &Arc<Self>, document: &Arc<Document>) -> Result<(), Interrupted> {
        if document.known_imports().is_some() {
            return Ok(());
        }
        let turn = document.gathering.clone().lock_owned().await;
        if !self.is_current(document) {
            return Err(Interrupted::Cancelled);
        }
        let (open_files, document) = (self.clone(), document.clone());
        let worker = worker::run(move || {
            let _held = turn;
            open_files.imports_of(&document);
        });
        Ok(worker.await?)
    }

    fn gather(&self, document: &Document) -> DocumentImports {
        // The list is younger than `document`. An edit since then has outdated `document`, which is then gathered
        // again.
        let open = self.documents();
        let buffer = |file: &Path| open.iter().find(|open| open.identity() == Some(file));
        let lookup = ImportLookup {
            unsaved: &|file| buffer(file).map(|open| open.text.clone()),
            dialect: &|file| {
                Ok(buffer(file).map_or_else(|| self.settings_of(file), |open| open.settings).options.dialect)
            },
        };
        let text = if document.text.len() > MAX_SIZE { "" } else { &*document.text };
        let (path, dialect) = (uris::path(&document.uri), document.settings.options.dialect);
        let imported = ImportedFiles::gather(text, path.as_deref(), document.calculus, dialect, lookup);
        let uris_and_versions = imported.imports.files().iter().zip(imported.paths()).map(|(file, shown)| {
            let saved = || {
                let linked = path.as_ref().filter(|_| shown == file.path).map(|own| uris::seen_from(own, shown));
                (
                    Url::from_file_path(linked.as_deref().unwrap_or(shown)).unwrap_or_else(|()| document.uri.clone()),
                    None,
                )
            };
            buffer(&file.path).map_or_else(saved, |open| (open.uri.clone(), Some(open.version)))
        });
        DocumentImports { uris_and_versions: uris_and_versions.collect(), imported }
    }
}
