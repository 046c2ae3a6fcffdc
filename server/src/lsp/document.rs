//! One version of an open file.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use mobilens_ide::{FileId, TextSize};
use tower_lsp::lsp_types::{Position, TextDocumentContentChangeEvent, Url};

use super::imports::Gathered;
use super::progress::Progress;
use super::uris;
use crate::language::Language;
use crate::lines::{Lines, Unit};
use crate::settings::Settings;

pub struct Document {
    pub uri: Url,
    /// New each time a file is opened.
    pub id: FileId,
    pub language: Language,
    pub version: i32,
    pub text: Arc<str>,
    pub lines: Lines,
    pub settings: Settings,
    pub progress: Progress,
    /// Set before the analysis first sees this version.
    pub imports: OnceLock<Gathered>,
    /// Shared by all versions, so that no edit waits for the disk.
    pub(super) identity: Arc<OnceLock<Option<PathBuf>>>,
    /// Held while the imports of any version are read, so that a burst of edits does not read them for each.
    pub(super) gathering: Arc<tokio::sync::Mutex<()>>,
}

/// An edit, in bytes.
pub struct Splice {
    pub removed: Range<usize>,
    pub inserted: usize,
}

impl Document {
    pub fn new(uri: Url, id: FileId, language: Language, version: i32, text: &str) -> Self {
        Self {
            uri,
            id,
            language,
            version,
            text: text.into(),
            lines: Lines::new(text),
            settings: Settings::default(),
            progress: Progress::default(),
            imports: OnceLock::new(),
            identity: Arc::default(),
            gathering: Arc::default(),
        }
    }

    pub fn with_settings(&self, settings: Settings) -> Self {
        Self {
            settings,
            progress: self.progress.restarted(),
            identity: self.identity.clone(),
            gathering: self.gathering.clone(),
            ..Self::new(self.uri.clone(), self.id, self.language, self.version, &self.text)
        }
    }

    /// The path by which imports know it. Nothing if it is no file.
    pub fn identity(&self) -> Option<&Path> {
        self.identity.get_or_init(|| uris::path(&self.uri).map(|path| crate::imports::identity(&path))).as_deref()
    }

    pub fn offset(&self, position: Position, unit: Unit) -> TextSize {
        TextSize::new(self.lines.offset(&self.text, position.line, position.character, unit) as u32)
    }

    /// The next version, and the edits that lead to it.
    pub fn edited(&self, version: i32, changes: &[TextDocumentContentChangeEvent], unit: Unit) -> (Self, Vec<Splice>) {
        let mut text = self.text.to_string();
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
        let next = Self::new(self.uri.clone(), self.id, self.language, version, &text);
        let (identity, gathering) = (self.identity.clone(), self.gathering.clone());
        (Self { settings: self.settings, identity, gathering, ..next }, splices)
    }
}

impl Splice {
    /// The one edit that keeps the common start and end of two texts.
    fn between(old: &str, new: &str) -> Self {
        let start = old.bytes().zip(new.bytes()).take_while(|(old, new)| old == new).count();
        let (old, new) = (&old.as_bytes()[start..], &new.as_bytes()[start..]);
        let end = old.iter().rev().zip(new.iter().rev()).take_while(|(old, new)| old == new).count();
        Self { removed: start..start + old.len() - end, inserted: new.len() - end }
    }

    /// Where a range is after the edit, or nothing if all of its text is gone.
    pub fn moved(&self, range: Range<usize>) -> Option<Range<usize>> {
        let Range { start, end } = self.removed;
        let shifted = |offset: usize| offset - self.removed.len() + self.inserted;
        if range.start >= end {
            Some(shifted(range.start)..shifted(range.end))
        } else if range.end <= start {
            Some(range)
        } else if start <= range.start && range.end <= end {
            None
        } else {
            let new_start = if range.start < start { range.start } else { shifted(end) };
            Some(new_start..if range.end > end { shifted(range.end) } else { start })
        }
    }
}

#[cfg(test)]
mod tests;
