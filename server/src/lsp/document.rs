//! One version of an open file.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use mobilens_ide::{Calculus, FileId, Imports, TextRange, TextSize};
use tower_lsp::lsp_types::{Position, TextDocumentContentChangeEvent, Url};

use super::progress::Progress;
use super::splice::Splice;
use super::uris;
use crate::workspace::imports::{ImportedFiles, ImportedRange, identity};
use crate::workspace::lines::{Lines, Unit};
use crate::workspace::settings::Settings;

pub struct Document {
    pub uri: Url,
    /// A file gets a new id each time it is opened.
    pub id: FileId,
    pub calculus: Calculus,
    pub version: i32,
    pub text: Arc<str>,
    pub lines: Arc<Lines>,
    pub settings: Settings,
    pub progress: Progress,
    /// The imports are read before the analysis first sees this version.
    pub imports: OnceLock<DocumentImports>,
    /// All versions share the identity, so that no edit waits for the disk.
    pub(super) identity: Arc<OnceLock<Option<PathBuf>>>,
    /// This is held while the imports of any version are read, so that a burst of edits does not read them for each.
    pub(super) gathering: Arc<tokio::sync::Mutex<()>>,
}

/// What one version of a file imports.
#[derive(Default)]
pub struct DocumentImports {
    pub imported: ImportedFiles,
    /// For each imported file: how the editor names it, and its version if it is open.
    pub uris_and_versions: Vec<(Url, Option<i32>)>,
}

impl Document {
    pub fn new(uri: Url, id: FileId, calculus: Calculus, version: i32, text: &str) -> Self {
        Self {
            uri,
            id,
            calculus,
            version,
            text: text.into(),
            lines: Lines::new(text).into(),
            settings: Settings::default(),
            progress: Progress::default(),
            imports: OnceLock::new(),
            identity: Arc::default(),
            gathering: Arc::default(),
        }
    }

    /// The same text, to be checked anew.
    pub fn with_settings(&self, settings: Settings) -> Self {
        Self {
            uri: self.uri.clone(),
            text: self.text.clone(),
            lines: self.lines.clone(),
            settings,
            progress: self.progress.restarted(),
            imports: OnceLock::new(),
            identity: self.identity.clone(),
            gathering: self.gathering.clone(),
            ..*self
        }
    }

    /// The path by which imports know the document, or nothing if it is no file.
    pub fn identity(&self) -> Option<&Path> {
        self.identity.get_or_init(|| uris::path(&self.uri).map(|path| identity(&path))).as_deref()
    }

    pub fn offset(&self, position: Position, unit: Unit) -> TextSize {
        TextSize::new(self.lines.offset(&self.text, position.line, position.character, unit) as u32)
    }

    /// The imports, or nothing while it would take the disk to tell.
    pub fn known_imports(&self) -> Option<Arc<Imports>> {
        let none = || (!Imports::are_possible(&self.text)).then(|| self.imports.get_or_init(DocumentImports::default));
        self.imports.get().or_else(none).map(|gathered| gathered.imported.imports.clone())
    }

    /// The file and its version, for a range that lies in an import.
    pub fn locate(&self, range: TextRange) -> Option<(&Url, Option<i32>, ImportedRange<'_>)> {
        let gathered = self.imports.get()?;
        let import = gathered.imported.locate(range)?;
        let (uri, version) = &gathered.uris_and_versions[import.position];
        Some((uri, *version, import))
    }

    /// The range itself, or the import that leads to it.
    pub fn anchor(&self, range: TextRange) -> TextRange {
        self.imports.get().map_or(range, |gathered| gathered.imported.imports.anchor(range))
    }

    /// What follows the word "line": `3`, or `3 of lib.pi`.
    pub fn cite(&self, range: TextRange) -> String {
        match self.locate(range) {
            Some((_, _, import)) => {
                let line = import.lines.line_of(import.text, import.range.start().into()) + 1;
                format!("{line} of {}", import.path.file_name().unwrap_or_default().display())
            }
            None => (self.lines.line_of(&self.text, range.start().into()) + 1).to_string(),
        }
    }

    /// The next version, and the edits that lead to it.
    pub fn edited(&self, version: i32, changes: &[TextDocumentContentChangeEvent], unit: Unit) -> (Self, Vec<Splice>) {
        let inserted: usize = changes.iter().map(|change| change.text.len()).sum();
        let mut text = String::with_capacity(self.text.len() + inserted);
        text.push_str(&self.text);
        let mut splices = Vec::new();
        let mut reindexed = None;
        // Editors list edits from the bottom up, so one index of the lines usually serves them all.
        let mut first_stale_line = None;
        for change in changes {
            let Some(range) = change.range else {
                splices.push(Splice::between(&text, &change.text));
                text.clone_from(&change.text);
                first_stale_line = Some(0);
                continue;
            };
            let (start, end) = (range.start.min(range.end), range.start.max(range.end));
            if first_stale_line.is_some_and(|stale| end.line >= stale) {
                reindexed = Some(Lines::new(&text));
            }
            let lines = reindexed.as_ref().unwrap_or(&self.lines);
            let offset = |position: Position| lines.offset(&text, position.line, position.character, unit);
            let removed = offset(start)..offset(end);
            first_stale_line = Some(lines.line_of(&text, removed.start));
            text.replace_range(removed.clone(), &change.text);
            splices.push(Splice { removed, inserted: change.text.len() });
        }
        let next = Self::new(self.uri.clone(), self.id, self.calculus, version, &text);
        let (identity, gathering) = (self.identity.clone(), self.gathering.clone());
        (Self { settings: self.settings, identity, gathering, ..next }, splices)
    }
}

#[cfg(test)]
mod tests;
