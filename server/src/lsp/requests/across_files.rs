//! Follows a name into the other files that share it through imports: the open ones, and those in the workspace.

use std::collections::{BTreeMap, HashSet};
use std::path::PathBuf;
use std::sync::Arc;

use mobilens_ide::{Analysis, AnalysisHost, FileId, Imports, TextRange, TextSize};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{Location, Url};

use crate::lsp::document::Document;
use crate::lsp::editor::Editor;
use crate::lsp::open_files::OpenFiles;
use crate::lsp::request::Request;
use crate::lsp::{convert, worker};
use crate::workspace::imports::identity;
use crate::workspace::source::Source;
use crate::workspace::sources;

const FILE: FileId = FileId(0);

/// Something that was found at a place in some file.
pub struct Found<T> {
    pub location: Location,
    /// The version of the file, if it is open.
    pub version: Option<i32>,
    pub value: T,
}

/// What one file and its imports have for the name at an offset, or why the whole request fails.
pub type Answer<T> = std::result::Result<Vec<(TextRange, T)>, String>;

impl Request<'_> {
    /// Adds to this file's answer those of all files that see one of its places, and so on. Each file's places are
    /// together and in order.
    pub(super) async fn across_files<T: Send + 'static>(
        &self,
        own: Vec<(TextRange, T)>,
        question: impl Fn(&Analysis, FileId, TextSize) -> Answer<T> + Send + 'static,
    ) -> Result<std::result::Result<Vec<Found<T>>, String>> {
        let (open_files, folders) = (self.backend.open_files.clone(), self.backend.folders.paths().clone());
        let (document, editor) = (self.document(), self.editor);
        let search = worker::run(move || {
            let mut collector = Collector { open_files: &open_files, editor, found: BTreeMap::new() };
            let start = SearchedFile { version: Some(document.version), document, asked: HashSet::new() };
            collector.run(start, own, &folders, question)?;
            Ok(collector.found.into_values().flat_map(BTreeMap::into_values).collect())
        });
        let found = search.await.map_err(|_| Error::internal_error())?;
        if self.backend.open_files.is_current(&self.document) { Ok(found) } else { Err(Error::content_modified()) }
    }
}

struct Collector<'a, T> {
    open_files: &'a OpenFiles,
    editor: Editor,
    /// What was found, by the identity of its file and its offset there.
    found: BTreeMap<PathBuf, BTreeMap<TextSize, Found<T>>>,
}

struct SearchedFile {
    document: Arc<Document>,
    version: Option<i32>,
    /// The offsets whose answer is known.
    asked: HashSet<TextSize>,
}

impl<T> Collector<'_, T> {
    fn run(
        &mut self,
        mut start: SearchedFile,
        own: Vec<(TextRange, T)>,
        folders: &[PathBuf],
        question: impl Fn(&Analysis, FileId, TextSize) -> Answer<T>,
    ) -> std::result::Result<(), String> {
        self.add(&mut start, own);
        if self.found.is_empty() || start.document.identity().is_none() {
            return Ok(());
        }
        let (mut models, mut host) = (self.models(start, folders), AnalysisHost::default());
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for model in &mut models {
                let (document, imports) = (model.document.clone(), self.open_files.imports_of(&model.document));
                for offset in self.offsets_in(&document, &imports) {
                    if !model.asked.insert(offset) {
                        continue;
                    }
                    let (calculus, options) = (document.calculus, document.settings.options);
                    host.set_file_with_imports(FILE, document.text.clone(), calculus, options, imports.clone());
                    let name = document.uri.path().rsplit('/').next().unwrap_or_default();
                    let answer = question(&host.analysis(), FILE, offset).map_err(|why| format!("In {name}: {why}"))?;
                    self.add(model, answer);
                    has_grown = true;
                }
            }
        }
        Ok(())
    }

    fn add(&mut self, model: &mut SearchedFile, answer: Vec<(TextRange, T)>) {
        let (document, imports) = (&model.document, self.open_files.imports_of(&model.document));
        for (range, value) in answer {
            model.asked.insert(range.start());
            let (file, offset, version) = match document.locate(range) {
                Some((_, version, import)) => {
                    (imports.files()[import.position].path.clone(), import.range.start(), version)
                }
                None => (document.identity().map(PathBuf::from).unwrap_or_default(), range.start(), model.version),
            };
            let location = convert::location(document, self.editor, range);
            self.found.entry(file).or_default().entry(offset).or_insert(Found { location, version, value });
        }
    }

    /// The places found so far, as this file counts them.
    fn offsets_in(&self, document: &Document, imports: &Imports) -> Vec<TextSize> {
        let imported = imports.files().iter().map(|file| (file.path.as_path(), file.start));
        let files = document.identity().map(|own| (own, TextSize::new(0))).into_iter().chain(imported);
        let offsets = files.filter_map(|(file, start)| Some(self.found.get(file)?.keys().map(move |&it| start + it)));
        offsets.flatten().collect()
    }

    /// The files that may import something, and those that they do: an import leaves out systems and assertions.
    fn models(&self, start: SearchedFile, folders: &[PathBuf]) -> Vec<SearchedFile> {
        let mut known: HashSet<_> = start.document.identity().map(PathBuf::from).into_iter().collect();
        let mut models = vec![start];
        for document in self.open_files.documents() {
            if document.identity().is_some_and(|file| known.insert(file.into())) {
                models.push(SearchedFile { version: Some(document.version), document, asked: HashSet::new() });
            }
        }
        for source in sources::find(folders, None).into_iter().flatten() {
            let file = source.path.as_deref().map(identity).filter(|file| !known.contains(file));
            if let Some(model) = file.and_then(|_| self.saved(&source, Imports::are_possible)) {
                known.extend(model.document.identity().map(PathBuf::from));
                models.push(model);
            }
        }
        for position in 0..models.len() {
            let document = models[position].document.clone();
            for file in self.open_files.imports_of(&document).files().iter().filter(|it| known.insert(it.path.clone()))
            {
                let path = document.locate(TextRange::empty(file.start)).map(|(_, _, import)| import.path.into());
                models.extend(self.saved(&Source { path, calculus: document.calculus }, |_| true));
            }
        }
        models
    }

    fn saved(&self, source: &Source, is_wanted: fn(&str) -> bool) -> Option<SearchedFile> {
        let path = source.path.as_deref()?;
        let text = source.read().ok()?.filter(|text| is_wanted(text))?;
        let document = Document::new(Url::from_file_path(path).ok()?, FILE, source.calculus, 0, &text);
        let document = Document { settings: self.open_files.settings_of(path), ..document };
        Some(SearchedFile { document: Arc::new(document), version: None, asked: HashSet::new() })
    }
}
