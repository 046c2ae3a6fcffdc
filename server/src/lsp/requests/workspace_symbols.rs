//! The symbols of the open files and of the models in the workspace's folders.

use std::collections::HashSet;
use std::path::PathBuf;

use mobilens_ide::{self as ide, Analysis, AnalysisHost, FileId, Symbol};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::*;

use super::outline;
use crate::lsp::backend::Backend;
use crate::lsp::document::Document;
use crate::lsp::editor::Editor;
use crate::lsp::worker;
use crate::workspace::sources;

/// Nobody reads a longer list, and editors ask again as the query grows.
const MOST_SYMBOLS: usize = 1000;

impl Backend {
    pub async fn find_symbols(&self, query: String) -> Result<Option<Vec<SymbolInformation>>> {
        let mut open: Vec<_> = self.open_files.by_uri.iter().map(|file| file.key().clone()).collect();
        open.sort();
        let mut found = Vec::new();
        for request in open.iter().filter_map(|uri| self.request(&TextDocumentIdentifier::new(uri.clone()))) {
            found.extend(matching(&request.document, request.editor, &request.read(Analysis::symbols).await?, &query));
        }
        let (folders, editor) = (self.folders.paths().clone(), self.editor());
        let search = worker::run(move || {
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
        let document = Document::new(uri, FileId(0), source.calculus, 0, &text);
        host.set_file(document.id, document.text.clone(), source.calculus, ide::Options::default());
        Some(matching(&document, editor, &host.analysis().symbols(document.id).ok()?, query))
    });
    symbols.flatten()
}

/// The symbols whose names have the letters of the query in order, in either case.
fn matching(document: &Document, editor: Editor, symbols: &[Symbol], query: &str) -> Vec<SymbolInformation> {
    outline::flat(document, editor, symbols, |symbol| {
        let mut letters = symbol.name.chars().flat_map(char::to_lowercase);
        let has_name = !matches!(symbol.kind, ide::SymbolKind::System | ide::SymbolKind::Assertion);
        has_name && query.trim().chars().flat_map(char::to_lowercase).all(|wanted| letters.any(|it| it == wanted))
    })
}
