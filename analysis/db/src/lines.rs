//! The lines and columns that messages cite.

use line_index::{LineIndex, WideEncoding};
use mobilens_syntax::{TextRange, TextSize};

use crate::document::Document;
use crate::imports::files::Imports;

/// Lines and columns count from 1, and columns count characters. A line ends at LF, CRLF or a lone CR.
pub struct Lines {
    index: LineIndex,
    /// The start and the name of each imported file.
    imported: Vec<(TextSize, String)>,
    /// If the text is that of a unit, where each of its pieces starts.
    pieces: Vec<PieceStart>,
}

/// A piece starts a line of its unit, and has this place in its file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct PieceStart {
    pub offset: TextSize,
    pub line: usize,
    pub column: usize,
}

impl Lines {
    pub fn new(text: &str) -> Self {
        // The index only knows LF. Both replacements keep every offset.
        let index = match text.contains('\r') {
            true => LineIndex::new(&text.replace("\r\n", " \n").replace('\r', "\n")),
            false => LineIndex::new(text),
        };
        Self { index, imported: Vec::new(), pieces: Vec::new() }
    }

    /// Those of a file and of its imports.
    pub fn of(document: &Document) -> Self {
        Self::with_imports(document.whole().text, document.imports)
    }

    /// `text` has the imported texts after the file's own.
    pub fn with_imports(text: &str, imports: &Imports) -> Self {
        let imported = imports.files().iter().map(|file| (file.start, file.name.display().to_string()));
        Self { imported: imported.collect(), ..Self::new(text) }
    }

    /// For the offsets of a unit, the lines and columns of its file.
    pub(crate) fn of_unit(text: &str, pieces: Vec<PieceStart>) -> Self {
        Self { pieces, ..Self::new(text) }
    }

    /// What follows the word "line": `3`, or `3 of lib.pi`.
    pub fn cite(&self, offset: TextSize) -> String {
        self.cite_line(self.number(offset), None)
    }

    /// The same for a [number](Self::number), perhaps with a column.
    pub fn cite_line(&self, line: usize, column: Option<usize>) -> String {
        let column = column.map(|column| format!(":{column}")).unwrap_or_default();
        match self.imported[..self.imported.partition_point(|file| self.number(file.0) <= line)].last() {
            Some((start, name)) => format!("{}{column} of {name}", line + 1 - self.number(*start)),
            None => format!("{line}{column}"),
        }
    }

    /// It counts on through the imported files.
    pub fn number(&self, offset: TextSize) -> usize {
        let (piece, lines_into_it) = self.piece_at(offset);
        piece.line + lines_into_it
    }

    pub fn column(&self, offset: TextSize) -> usize {
        let (place, (piece, lines_into_it)) = (self.index.line_col(offset), self.piece_at(offset));
        let column = self.index.to_wide(WideEncoding::Utf32, place).map_or(place.col, |wide| wide.col) as usize;
        column + if lines_into_it == 0 { piece.column } else { 1 }
    }

    /// The whole lines that a range touches, and the next one.
    pub(crate) fn with_next_line(&self, range: TextRange) -> TextRange {
        let start_of = |line| self.index.line(line).map(TextRange::start);
        let [first, last] = [range.start(), range.end()].map(|offset| self.index.line_col(offset).line);
        let past_the_text = self.index.len() + TextSize::new(1);
        TextRange::new(start_of(first).unwrap_or_default(), start_of(last + 2).unwrap_or(past_the_text))
    }

    fn piece_at(&self, offset: TextSize) -> (PieceStart, usize) {
        let pieces = &self.pieces[..self.pieces.partition_point(|piece| piece.offset <= offset)];
        let piece = pieces.last().copied().unwrap_or(PieceStart { offset: TextSize::new(0), line: 1, column: 1 });
        let line = |offset: TextSize| self.index.line_col(offset.min(self.index.len())).line as usize;
        (piece, line(offset) - line(piece.offset))
    }
}
