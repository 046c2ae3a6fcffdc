//! The symbols of the open files and of the models in the workspace's folders.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use mobilens_ide::{self as ide, Analysis, AnalysisHost, FileId, Symbol};
use tokio::task;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::*;

use super::outline;
use crate::check::sources;
use crate::lsp::backend::Backend;
use crate::lsp::convert::Editor;
use crate::lsp::document::Document;
use crate::lsp::uris::path;

/// Editors ask again as the query grows.
const MOST_SYMBOLS: usize = 1000;

#[derive(Default)]
pub struct Folders(Mutex<Vec<PathBuf>>);

impl Backend {
    pub async fn find_symbols(&self, query: String) -> Result<Option<Vec<SymbolInformation>>> {
        let mut open: Vec<_> = self.workspace.files.iter().map(|file| file.key().clone()).collect();
        open.sort();
        let mut found = Vec::new();
        for request in open.iter().filter_map(|uri| self.request(&TextDocumentIdentifier::new(uri.clone()))) {
            found.extend(matching(&request.document, request.editor, &request.read(Analysis::symbols).await?, &query));
        }
        let (folders, editor) = (self.folders.paths().clone(), self.editor());
        let search = task::spawn_blocking(move || {
            let room = MOST_SYMBOLS.saturating_sub(found.len());
            found.extend(on_disk(&folders, &open, editor, &query).take(room));
            found.truncate(MOST_SYMBOLS);
            found
        });
        search.await.map(Some).map_err(|_| Error::internal_error())
    }
}

/// A file that cannot be read has no symbols.
fn on_disk(folders: &[PathBuf], open: &[Url], editor: Editor, query: &str) -> impl Iterator<Item = SymbolInformation> {
    let open: HashSet<_> = open.iter().filter_map(|uri| uri.to_file_path().ok()?.canonicalize().ok()).collect();
    let mut host = AnalysisHost::default();
    let symbols = sources::find(folders, None).into_iter().flatten().filter_map(move |source| {
        let path = PathBuf::from(source.name());
        if open.contains(&path.canonicalize().ok()?) {
            return None;
        }
        let (uri, text) = (Url::from_file_path(path).ok()?, source.read().ok()??);
        let document = Document::new(uri, FileId(0), source.language, 0, &text);
        host.set_file(document.id, document.text.clone(), source.language.calculus(), ide::Options::default());
        Some(matching(&document, editor, &host.analysis().symbols(document.id).ok()?, query))
    });
    symbols.flatten()
}

/// Those whose names have the letters of the query in order, in either case.
fn matching(document: &Document, editor: Editor, symbols: &[Symbol], query: &str) -> Vec<SymbolInformation> {
    outline::flat(document, editor, symbols, |symbol| {
        let mut letters = symbol.name.chars().flat_map(char::to_lowercase);
        let has_name = !matches!(symbol.kind, ide::SymbolKind::System | ide::SymbolKind::Assertion);
        has_name && query.trim().chars().flat_map(char::to_lowercase).all(|wanted| letters.any(|it| it == wanted))
    })
}

impl Folders {
    pub fn initialize(&self, params: &InitializeParams) {
        let listed = params.workspace_folders.iter().flatten().map(|folder| &folder.uri);
        let root = params.root_uri.iter().filter(|_| params.workspace_folders.as_ref().is_none_or(Vec::is_empty));
        *self.paths() = listed.chain(root).filter_map(path).collect();
    }

    pub fn change(&self, event: &WorkspaceFoldersChangeEvent) {
        let mut paths = self.paths();
        paths.retain(|kept| event.removed.iter().all(|removed| path(&removed.uri).as_ref() != Some(kept)));
        paths.extend(event.added.iter().filter_map(|added| path(&added.uri)));
    }

    pub(super) fn paths(&self) -> MutexGuard<'_, Vec<PathBuf>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
