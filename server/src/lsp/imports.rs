//! The imports of open files. A buffer wins over the disk, and a change to either makes its importers new documents.

use std::path::Path;
use std::sync::{Arc, PoisonError};

use mobilens_ide::{Imports, TextRange};
use tokio::task;
use tower_lsp::lsp_types::Url;

use super::document::Document;
use super::uris;
use super::workspace::{Interrupted, Workspace};
use crate::imports::{Libraries, Spot, Surroundings};
use crate::language::MAX_SIZE;
use crate::settings::{Settings, file};

/// What one version of a file imports.
#[derive(Default)]
pub struct Gathered {
    pub libraries: Libraries,
    /// For each imported file: how the editor names it, and its version if it is open.
    editions: Vec<(Url, Option<i32>)>,
}

impl Workspace {
    /// Reads them when first asked, so call it on a worker.
    pub fn imports_of(&self, document: &Document) -> Arc<Imports> {
        document.imports.get_or_init(|| self.gather(document)).libraries.imports.clone()
    }

    /// Waits until they are read. That holds up nothing about another file.
    pub async fn await_imports(self: &Arc<Self>, document: &Arc<Document>) -> Result<(), Interrupted> {
        if document.known_imports().is_some() {
            return Ok(());
        }
        let turn = document.gathering.clone().lock_owned().await;
        if !self.is_current(document) {
            return Err(Interrupted::Cancelled);
        }
        let (workspace, document) = (self.clone(), document.clone());
        let worker = task::spawn_blocking(move || {
            let _held = turn;
            workspace.imports_of(&document);
        });
        Ok(worker.await?)
    }

    /// After a buffer is opened, edited or closed.
    pub fn recheck_importers_of(&self, changed: &Document) {
        self.recheck(|document| match document.imports.get() {
            _ if document.uri == changed.uri => false,
            Some(Gathered { libraries, .. }) => changed.identity().is_some_and(|file| libraries.wants(file)),
            // A worker may be reading the earlier text just now.
            None => Imports::are_possible(&document.text),
        });
    }

    /// The open files whose imports have changed on disk. Call it on a worker.
    pub fn stale_importers(&self) -> Vec<Arc<Document>> {
        let is_stale = |document: &Arc<Document>| document.imports.get().is_some_and(|it| it.libraries.is_stale());
        self.documents().into_iter().filter(is_stale).collect()
    }

    pub fn recheck(&self, is_outdated: impl Fn(&Document) -> bool) {
        for mut file in self.files.iter_mut().filter(|file| is_outdated(&file.document)) {
            let document = file.document.with_settings(file.document.settings);
            file.replace(document);
        }
    }

    pub fn documents(&self) -> Vec<Arc<Document>> {
        self.files.iter().map(|file| file.document.clone()).collect()
    }

    /// Those of a file that is not open.
    pub fn settings_of(&self, path: &Path) -> Settings {
        let editor = self.editor_settings.lock().unwrap_or_else(PoisonError::into_inner).clone();
        editor.into_iter().chain(file::for_model(path).unwrap_or_default()).collect()
    }

    fn gather(&self, document: &Document) -> Gathered {
        // Listed after `document` was made: an edit since then has made it out of date, and so it is gathered again.
        let open = self.documents();
        let buffer = |file: &Path| open.iter().find(|open| open.identity() == Some(file));
        let surroundings = Surroundings {
            unsaved: &|file| buffer(file).map(|open| open.text.clone()),
            dialect: &|file| {
                Ok(buffer(file).map_or_else(|| self.settings_of(file), |open| open.settings).options.dialect)
            },
        };
        let text = if document.text.len() > MAX_SIZE { "" } else { &*document.text };
        let (path, dialect) = (uris::path(&document.uri), document.settings.options.dialect);
        let libraries = Libraries::gather(text, path.as_deref(), document.language, dialect, surroundings);
        let editions = libraries.imports.files().iter().zip(libraries.paths()).map(|(file, shown)| {
            let saved = || {
                let linked = path.as_ref().filter(|_| shown == file.path).map(|own| uris::seen_from(own, shown));
                (
                    Url::from_file_path(linked.as_deref().unwrap_or(shown)).unwrap_or_else(|()| document.uri.clone()),
                    None,
                )
            };
            buffer(&file.path).map_or_else(saved, |open| (open.uri.clone(), Some(open.version)))
        });
        Gathered { editions: editions.collect(), libraries }
    }
}

impl Document {
    /// Nothing while it would take the disk to tell.
    pub fn known_imports(&self) -> Option<Arc<Imports>> {
        let none = || (!Imports::are_possible(&self.text)).then(|| self.imports.get_or_init(Gathered::default));
        self.imports.get().or_else(none).map(|gathered| gathered.libraries.imports.clone())
    }

    /// The file and its version, for a range that lies in an import.
    pub fn locate(&self, range: TextRange) -> Option<(&Url, Option<i32>, Spot<'_>)> {
        let gathered = self.imports.get()?;
        let spot = gathered.libraries.locate(range)?;
        let (uri, version) = &gathered.editions[spot.position];
        Some((uri, *version, spot))
    }

    /// The range itself, or the import that leads to it.
    pub fn anchor(&self, range: TextRange) -> TextRange {
        self.imports.get().map_or(range, |gathered| gathered.libraries.imports.anchor(range))
    }

    /// What follows the word "line": `3`, or `3 of lib.pi`.
    pub fn cite(&self, range: TextRange) -> String {
        match self.locate(range) {
            Some((_, _, spot)) => {
                let line = spot.lines.line_of(spot.text, spot.range.start().into()) + 1;
                format!("{line} of {}", spot.path.file_name().unwrap_or_default().display())
            }
            None => (self.lines.line_of(&self.text, range.start().into()) + 1).to_string(),
        }
    }
}
