//! The folders that the editor has opened.

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use tower_lsp::lsp_types::{InitializeParams, WorkspaceFoldersChangeEvent};

use super::uris;

#[derive(Default)]
pub struct Folders(Mutex<Vec<PathBuf>>);

impl Folders {
    pub fn initialize(&self, params: &InitializeParams) {
        let listed = params.workspace_folders.iter().flatten().map(|folder| &folder.uri);
        let root = params.root_uri.iter().filter(|_| params.workspace_folders.as_ref().is_none_or(Vec::is_empty));
        *self.paths() = listed.chain(root).filter_map(uris::path).collect();
    }

    pub fn change(&self, event: &WorkspaceFoldersChangeEvent) {
        let mut paths = self.paths();
        paths.retain(|kept| event.removed.iter().all(|removed| uris::path(&removed.uri).as_ref() != Some(kept)));
        paths.extend(event.added.iter().filter_map(|added| uris::path(&added.uri)));
    }

    pub fn paths(&self) -> MutexGuard<'_, Vec<PathBuf>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
