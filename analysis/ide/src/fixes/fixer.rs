//! A fix, and the edits that fixes are made of.

use mobilens_db::{Code, Document};
use mobilens_syntax::{TextRange, TextSize};

use crate::common::files::{Edit, FileId};
use crate::common::notation::LINE_BREAKS;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    pub edits: Vec<Edit>,
    /// The diagnostic that it removes. Without one, it is a refactoring.
    pub resolves: Option<(Code, TextRange)>,
    /// Whether it is most likely what was meant.
    pub is_preferred: bool,
}

pub(super) struct Fixer<'a> {
    pub document: &'a Document<'a>,
    pub file: FileId,
}

impl Fixer<'_> {
    pub(super) fn replace(&self, range: TextRange, text: impl Into<String>) -> Edit {
        Edit { file: self.file, range, text: text.into() }
    }

    pub(super) fn insert(&self, offset: TextSize, text: impl Into<String>) -> Edit {
        self.replace(TextRange::empty(offset), text)
    }

    pub(super) fn insert_at_top(&self, line: &str) -> Edit {
        self.insert(self.line_start(TextSize::new(0)), format!("{line}{}", self.line_break()))
    }

    /// The start of the line of an offset. The first line starts after any byte-order mark.
    pub(super) fn line_start(&self, offset: TextSize) -> TextSize {
        let text = self.document.text;
        let first = if text.starts_with('\u{FEFF}') { TextSize::of('\u{FEFF}') } else { TextSize::new(0) };
        first.max(TextSize::of(text[..offset.into()].trim_end_matches(|it| !LINE_BREAKS.contains(&it))))
    }

    /// The kind of line break that the file uses.
    pub(super) fn line_break(&self) -> &'static str {
        if self.document.text.contains("\r\n") { "\r\n" } else { "\n" }
    }
}

impl Fix {
    pub(super) fn new(title: String, edits: Vec<Edit>) -> Self {
        Self { title, edits, resolves: None, is_preferred: false }
    }

    pub(super) fn preferred(self) -> Self {
        Self { is_preferred: true, ..self }
    }
}
