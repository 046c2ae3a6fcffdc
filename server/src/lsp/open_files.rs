//! The open files. An edit, or a change to the settings or the imports of a file, only replaces its [`Document`].

use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, PoisonError};

use dashmap::DashMap;
use mobilens_ide::Imports;
use tokio::sync::Notify;
use tower_lsp::lsp_types::{TextDocumentContentChangeEvent, Url};

use super::document::{Document, DocumentImports};
use super::host::Host;
use super::shown::Shown;
use crate::workspace::lines::Unit;
use crate::workspace::settings::{Setting, Settings};
use crate::workspace::settings_file;

#[derive(Default)]
pub struct OpenFiles {
    /// Only the protocol thread writes here.
    pub by_uri: DashMap<Url, OpenFile>,
    /// This is held while a file is searched. One search at a time leaves the other processors to what cannot wait.
    pub searching: Arc<tokio::sync::Mutex<()>>,
    /// Whether the editor asks for diagnostics, so that none are pushed.
    pub is_pulled: AtomicBool,
    /// What the editor has set, for imported files that are not open.
    pub editor_settings: Mutex<Vec<Setting>>,
    pub host: Mutex<Host>,
}

pub struct OpenFile {
    pub document: Arc<Document>,
    pub shown: Shown,
    /// This is signalled after each edit, and on closing.
    pub changed: Arc<Notify>,
}

impl OpenFile {
    pub fn replace(&mut self, document: Document) {
        std::mem::replace(&mut self.document, Arc::new(document)).progress.retire();
        self.changed.notify_one();
    }
}

impl Drop for OpenFile {
    fn drop(&mut self) {
        self.document.progress.retire();
    }
}

impl OpenFiles {
    pub fn document(&self, uri: &Url) -> Option<Arc<Document>> {
        self.by_uri.get(uri).map(|file| file.document.clone())
    }

    pub fn edit(&self, uri: &Url, version: i32, changes: &[TextDocumentContentChangeEvent], unit: Unit) {
        let Some(mut file) = self.by_uri.get_mut(uri) else { return };
        let (document, splices) = file.document.edited(version, changes, unit);
        // The old version lets go of the report first, so that shifting it makes no copy.
        file.replace(document);
        splices.iter().for_each(|splice| file.shown.shift(splice));
        let document = file.document.clone();
        drop(file);
        self.recheck_importers_of(&document);
    }

    /// Whether the file is still open and has not been edited. If so, all answers so far were about this text.
    pub fn is_current(&self, document: &Arc<Document>) -> bool {
        self.document(&document.uri).is_some_and(|current| Arc::ptr_eq(&current, document))
    }

    /// Has the importers of a buffer checked again, after it is opened, edited or closed.
    pub fn recheck_importers_of(&self, changed: &Document) {
        self.recheck(|document| match document.imports.get() {
            _ if document.uri == changed.uri => false,
            Some(DocumentImports { imported, .. }) => changed.identity().is_some_and(|file| imported.wants(file)),
            // A worker may be reading the earlier text just now.
            None => Imports::are_possible(&document.text),
        });
    }

    /// The open files whose imports have changed on disk. Call it on a worker.
    pub fn stale_importers(&self) -> Vec<Arc<Document>> {
        let is_stale = |document: &Arc<Document>| document.imports.get().is_some_and(|it| it.imported.is_stale());
        self.documents().into_iter().filter(is_stale).collect()
    }

    pub fn recheck(&self, is_outdated: impl Fn(&Document) -> bool) {
        for mut file in self.by_uri.iter_mut().filter(|file| is_outdated(&file.document)) {
            let document = file.document.with_settings(file.document.settings);
            file.replace(document);
        }
    }

    pub fn documents(&self) -> Vec<Arc<Document>> {
        self.by_uri.iter().map(|file| file.document.clone()).collect()
    }

    /// The settings of a file that is not open.
    pub fn settings_of(&self, path: &Path) -> Settings {
        let editor = self.editor_settings.lock().unwrap_or_else(PoisonError::into_inner).clone();
        editor.into_iter().chain(settings_file::for_model(path).unwrap_or_default()).collect()
    }
}
