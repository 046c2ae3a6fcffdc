//! Line numbers.

use mobilens_syntax::TextSize;

use crate::document::Document;

pub struct Lines {
    /// The offset of the last byte of each line break: LF, CRLF or CR.
    breaks: Vec<usize>,
    /// The start and the name of each imported file.
    imported: Vec<(TextSize, String)>,
}

impl Lines {
    pub fn new(text: &str) -> Self {
        let breaks = text.match_indices(['\n', '\r']).map(|(offset, _)| offset);
        Self { breaks: breaks.filter(|&offset| !text[offset..].starts_with("\r\n")).collect(), imported: Vec::new() }
    }

    /// Those of a file and of its imports.
    pub fn of(document: &Document) -> Self {
        let imported = document.imports.files().iter().map(|file| (file.start, file.name.display().to_string()));
        Self { imported: imported.collect(), ..Self::new(document.whole().text) }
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

    /// From 1, in characters.
    pub fn column(&self, text: &str, offset: TextSize) -> usize {
        let start = self.number(offset).checked_sub(2).map_or(0, |line| self.breaks[line] + 1);
        1 + text[start..offset.into()].chars().count()
    }

    /// From 1, and counting on through the imported files.
    pub fn number(&self, offset: TextSize) -> usize {
        1 + self.breaks.partition_point(|&end| end < usize::from(offset))
    }
}
