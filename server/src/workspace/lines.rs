//! Conversion between byte offsets and lines and columns. A line ends at LF, CRLF or a lone CR.

use std::ops::Range;

use line_index::{LineCol, LineIndex, TextSize, WideEncoding};

/// What a column counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Unit {
    Utf8,
    #[default]
    Utf16,
    Character,
}

/// The lines of a text. Lines and columns start at 0. Whatever lies outside the text, or within a character, is
/// moved back to the nearest valid place.
pub struct Lines(LineIndex);

impl Lines {
    pub fn new(text: &str) -> Self {
        let is_lone = |(offset, _): (usize, _)| text.as_bytes().get(offset + 1) != Some(&b'\n');
        if !text.match_indices('\r').any(is_lone) {
            return Self(LineIndex::new(text));
        }
        // The index only knows LF. Both replacements keep every offset.
        Self(LineIndex::new(&text.replace("\r\n", " \n").replace('\r', "\n")))
    }

    /// The bytes of a line, without its line end.
    pub fn range(&self, text: &str, line: u32) -> Range<usize> {
        let Some(range) = self.0.line(line) else { return text.len()..text.len() };
        let range = Range::<usize>::from(range);
        range.start..range.start + text[range].trim_end_matches(['\r', '\n']).len()
    }

    pub fn line_of(&self, text: &str, offset: usize) -> u32 {
        self.line_col(text, offset).line
    }

    /// The line and column of an offset.
    pub fn position(&self, text: &str, offset: usize, unit: Unit) -> (u32, u32) {
        let mut place = self.line_col(text, offset);
        place.col = place.col.min(self.range(text, place.line).len() as u32);
        let encoding = match unit {
            Unit::Utf8 => return (place.line, place.col),
            Unit::Utf16 => WideEncoding::Utf16,
            Unit::Character => WideEncoding::Utf32,
        };
        (place.line, self.0.to_wide(encoding, place).map_or(place.col, |wide| wide.col))
    }

    /// The line and the column in characters, both from 1, as people are told them.
    pub fn place(&self, text: &str, offset: usize) -> (u32, u32) {
        let (line, column) = self.position(text, offset, Unit::Character);
        (line + 1, column + 1)
    }

    /// The offset of a line and column. Of `text`, only that line has to be as it was when it was indexed.
    pub fn offset(&self, text: &str, line: u32, column: u32, unit: Unit) -> usize {
        let range = self.range(text, line);
        let line = &text[range.clone()];
        let mut columns = 0;
        let past_column = |(_, character): &(usize, char)| {
            columns += match unit {
                Unit::Utf8 => character.len_utf8(),
                Unit::Utf16 => character.len_utf16(),
                Unit::Character => 1,
            };
            columns > column as usize
        };
        line.char_indices().find(past_column).map_or(range.end, |(offset, _)| range.start + offset)
    }

    fn line_col(&self, text: &str, offset: usize) -> LineCol {
        self.0.line_col(TextSize::new(text.floor_char_boundary(offset) as u32))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_end_counts_once() {
        let text = "a\nb\r\nc\rd\r\r\n";
        let lines = Lines::new(text);
        let found: Vec<_> = (0..7).map(|line| &text[lines.range(text, line)]).collect();
        assert_eq!(found, ["a", "b", "c", "d", "", "", ""]);
        assert_eq!(lines.position(text, 4, Unit::Utf16), (1, 1), "between CR and LF");
        assert_eq!(lines.position(text, 99, Unit::Utf16), (5, 0));
    }

    #[test]
    fn the_cr_of_crlf_is_no_column() {
        let text = "ν\r\nb\r\n";
        let lines = Lines::new(text);
        assert_eq!([2, 3, 4, 7].map(|offset| lines.place(text, offset)), [(1, 2), (1, 2), (2, 1), (3, 1)]);
    }

    #[test]
    fn columns_count_the_chosen_unit() {
        let text = "\nν𝑥a";
        let lines = Lines::new(text);
        for (unit, column) in [(Unit::Utf8, 6), (Unit::Utf16, 3), (Unit::Character, 2)] {
            assert_eq!(lines.position(text, 7, unit), (1, column));
            assert_eq!(lines.offset(text, 1, column, unit), 7);
        }
    }

    #[test]
    fn invalid_places_move_back() {
        let text = "𝑥\r\nb";
        let lines = Lines::new(text);
        assert_eq!(lines.offset(text, 0, 1, Unit::Utf16), 0);
        assert_eq!(lines.offset(text, 0, 3, Unit::Utf8), 0);
        assert_eq!(lines.offset(text, 0, u32::MAX, Unit::Utf16), 4);
        assert_eq!(lines.offset(text, u32::MAX, 0, Unit::Utf16), text.len());
    }
}
