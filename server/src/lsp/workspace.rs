//! The open files, and the way from the protocol thread to the analysis.
//!
//! An edit only replaces a [`Document`]. The analysis host learns of it when someone next asks for a snapshot, so a
//! burst of edits is one change to it. That change cancels the running queries and waits for them, on a worker.

use std::collections::HashMap;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, MutexGuard};

use dashmap::DashMap;
use mobilens_ide::{Analysis, AnalysisHost, Cancellable, Cancelled, FileId};
use tokio::sync::Notify;
use tokio::task::{self, JoinError};
use tower_lsp::lsp_types::{TextDocumentContentChangeEvent, Url};

use super::document::Document;
use super::shown::Shown;
use crate::language::MAX_SIZE;
use crate::lines::Unit;
use crate::settings::Setting;

#[derive(Default)]
pub struct Workspace {
    /// Only the protocol thread writes here.
    pub files: DashMap<Url, OpenFile>,
    /// Held while a file is searched. One search at a time leaves the other processors to what cannot wait.
    pub searching: Arc<tokio::sync::Mutex<()>>,
    /// Whether the editor asks for diagnostics, so that none are pushed.
    pub is_pulled: AtomicBool,
    /// What the editor has set, for imported files that are not open.
    pub editor_settings: Mutex<Vec<Setting>>,
    host: Mutex<Host>,
}

pub struct OpenFile {
    pub document: Arc<Document>,
    pub shown: Shown,
    /// Signalled after each edit, and on closing.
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

/// Why a query gave no answer.
#[derive(Debug, PartialEq, Eq)]
pub enum Interrupted {
    /// By an edit, perhaps to another file.
    Cancelled,
    Panicked(String),
}

#[derive(Default)]
struct Host {
    analysis: AnalysisHost,
    loaded: HashMap<FileId, Arc<Document>>,
}

impl Workspace {
    pub fn document(&self, uri: &Url) -> Option<Arc<Document>> {
        self.files.get(uri).map(|file| file.document.clone())
    }

    pub fn edit(&self, uri: &Url, version: i32, changes: &[TextDocumentContentChangeEvent], unit: Unit) {
        let Some(mut file) = self.files.get_mut(uri) else { return };
        let (document, splices) = file.document.edited(version, changes, unit);
        splices.iter().for_each(|splice| file.shown.shift(splice));
        file.replace(document);
        let document = file.document.clone();
        drop(file);
        self.recheck_importers_of(&document);
    }

    /// Whether the file is still open and has not been edited. If so, all answers so far were about this text.
    pub fn is_current(&self, document: &Arc<Document>) -> bool {
        self.document(&document.uri).is_some_and(|current| Arc::ptr_eq(&current, document))
    }

    /// A snapshot that has this version of a file. Hand it to [`query`] at once: the next snapshot waits until it is
    /// dropped.
    pub async fn snapshot(self: &Arc<Self>, document: &Arc<Document>) -> Result<Analysis, Interrupted> {
        self.await_imports(document).await?;
        let (workspace, document) = (self.clone(), document.clone());
        let worker = task::spawn_blocking(move || {
            let host = workspace.catch_up();
            host.has(&document).then(|| host.analysis.analysis()).ok_or(Interrupted::Cancelled)
        });
        worker.await?
    }

    /// Stops the analysis of closed files and frees their results.
    pub async fn forget_closed(self: &Arc<Self>) {
        let workspace = self.clone();
        task::spawn_blocking(move || drop(workspace.catch_up())).await.ok();
    }

    /// Every file waits for this lock, so nothing here may wait for the disk. A version whose imports are not yet read
    /// is left for its own snapshot.
    fn catch_up(&self) -> MutexGuard<'_, Host> {
        let mut host = self.host.lock().unwrap_or_else(|poisoned| {
            // A change broke off halfway. The documents hold all that is needed to start afresh.
            self.host.clear_poison();
            let mut host = poisoned.into_inner();
            *host = Host::default();
            host
        });
        let open: HashMap<_, _> = self.files.iter().map(|file| (file.document.id, file.document.clone())).collect();
        for (&id, document) in &open {
            if !host.has(document)
                && let Some(imports) = document.known_imports()
            {
                let text = if document.text.len() > MAX_SIZE { "".into() } else { document.text.clone() };
                let (calculus, options) = (document.language.calculus(), document.settings.options);
                host.analysis.set_file_with_imports(id, text, calculus, options, imports);
                host.loaded.insert(id, document.clone());
            }
        }
        let Host { analysis, loaded } = &mut *host;
        for (closed, _) in loaded.extract_if(|id, _| !open.contains_key(id)) {
            analysis.remove_file(closed);
        }
        host
    }
}

impl Host {
    fn has(&self, document: &Arc<Document>) -> bool {
        self.loaded.get(&document.id).is_some_and(|loaded| Arc::ptr_eq(loaded, document))
    }
}

/// Starts a query on a worker, where a panic is contained. It runs on even if the future is dropped.
pub fn query<T, Q>(snapshot: Analysis, ask: Q) -> impl Future<Output = Result<T, Interrupted>>
where
    T: Send + 'static,
    Q: FnOnce(&Analysis) -> Cancellable<T> + Send + 'static,
{
    let worker = task::spawn_blocking(move || ask(&snapshot));
    async { worker.await?.map_err(|Cancelled| Interrupted::Cancelled) }
}

impl From<JoinError> for Interrupted {
    fn from(error: JoinError) -> Self {
        Self::Panicked(error.to_string())
    }
}
