//! Cuts the few short pieces of source that a diagnostic shows, so that printing it costs the same in any file.

use std::ops::Range;

use crate::presentation::printable::escape;

use crate::workspace::lines::Lines;

/// A line of more bytes is shown only around its marks. A formatted line is shorter.
const LONG_LINE: usize = 140;
/// How many bytes of a cut line are shown before its first mark: enough for the action or two that lead to it.
const MARGIN: usize = 30;
/// Marks that are more lines apart go into separate excerpts. This bounds the lines that are copied between two marks.
const MAX_GAP: u32 = 40;
const CUT: &str = "...";

/// Printable source text with LF line ends.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Excerpt {
    pub first_line: u32,
    pub text: String,
    /// For each mark in it: its index among the given ranges, and its bytes in `text`.
    pub marks: Vec<(usize, Range<usize>)>,
}

/// Excerpts that show all of `ranges`, in the order of the text. A range is marked on its first line only.
pub fn excerpts(text: &str, lines: &Lines, ranges: &[Range<usize>]) -> Vec<Excerpt> {
    let mut excerpts: Vec<Excerpt> = Vec::new();
    let mut last_line = None;
    for row in rows(text, lines, ranges) {
        match (excerpts.last_mut(), last_line) {
            (Some(excerpt), Some(last)) if (1..=MAX_GAP).contains(&(row.line - last)) => {
                for line in last + 1..row.line {
                    excerpt.text.push('\n');
                    excerpt.push(text, &Row::around(text, lines, line, 0..0));
                }
                excerpt.text.push('\n');
                excerpt.push(text, &row);
            }
            _ => {
                let mut excerpt = Excerpt { first_line: row.line, ..Excerpt::default() };
                excerpt.push(text, &row);
                excerpts.push(excerpt);
            }
        }
        last_line = Some(row.line);
    }
    excerpts
}

/// The part of a line that is shown.
struct Row {
    line: u32,
    whole: Range<usize>,
    shown: Range<usize>,
    marks: Vec<(usize, Range<usize>)>,
}

fn rows(text: &str, lines: &Lines, ranges: &[Range<usize>]) -> Vec<Row> {
    let mut ordered: Vec<_> = ranges.iter().cloned().enumerate().collect();
    ordered.sort_by_key(|(_, range)| range.start);
    let mut rows: Vec<Row> = Vec::new();
    for (index, range) in ordered {
        let line = lines.line_of(text, range.start);
        if !rows.last().is_some_and(|row| row.line == line && row.shows(&range)) {
            rows.push(Row::around(text, lines, line, range.clone()));
        }
        if let Some(row) = rows.last_mut() {
            let within = |offset: usize| text.floor_char_boundary(offset.clamp(row.shown.start, row.shown.end));
            row.marks.push((index, within(range.start)..within(range.end)));
        }
    }
    rows
}

impl Row {
    fn around(text: &str, lines: &Lines, line: u32, focus: Range<usize>) -> Self {
        let whole = lines.range(text, line);
        let mut shown = whole.clone();
        if whole.len() > LONG_LINE {
            shown.start = text.floor_char_boundary(focus.start.saturating_sub(MARGIN).clamp(whole.start, whole.end));
            shown.end = text.floor_char_boundary(whole.end.min(shown.start + LONG_LINE - MARGIN));
        }
        Self { line, whole, shown, marks: Vec::new() }
    }

    fn shows(&self, range: &Range<usize>) -> bool {
        range.end.min(self.whole.end) <= self.shown.end
    }
}

impl Excerpt {
    fn push(&mut self, text: &str, row: &Row) {
        if row.shown.start > row.whole.start {
            self.text.push_str(CUT);
        }
        let start = self.text.len();
        let moved = |offset| start + escape(&text[row.shown.start..offset]).len();
        self.marks.extend(row.marks.iter().map(|(index, range)| (*index, moved(range.start)..moved(range.end))));
        self.text.push_str(&escape(&text[row.shown.clone()]));
        if row.shown.end < row.whole.end {
            self.text.push_str(CUT);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Marks each of the words, and checks that the excerpts mark the same.
    fn cut(text: &str, words: &[&str]) -> Vec<Excerpt> {
        let ranges: Vec<_> = words.iter().map(|word| text.find(word).map(|at| at..at + word.len()).unwrap()).collect();
        let excerpts = excerpts(text, &Lines::new(text), &ranges);
        assert_eq!(excerpts.iter().map(|excerpt| excerpt.marks.len()).sum::<usize>(), words.len());
        for excerpt in &excerpts {
            for (index, range) in &excerpt.marks {
                assert_eq!(Some(&excerpt.text[range.clone()]), words[*index].lines().next());
            }
        }
        excerpts
    }

    #[test]
    fn near_marks_share_an_excerpt() {
        let excerpts = cut("skip\r\n\x1b one\rbetween\r\ntwo\nmore", &["two\nmore", "one"]);
        assert_eq!((excerpts.len(), excerpts[0].first_line, &*excerpts[0].text), (1, 1, "␛ one\nbetween\ntwo"));
    }

    #[test]
    fn the_size_of_an_excerpt_does_not_grow_with_the_file() {
        for filler in ["ν", "line\n"] {
            let filler = filler.repeat(10_000);
            let excerpts = cut(&format!("{filler}one two{filler}three{filler}"), &["one", "two", "three"]);
            assert_eq!(excerpts.len(), 2);
            assert!(excerpts.iter().all(|excerpt| excerpt.text.len() <= LONG_LINE));
        }
    }
}
