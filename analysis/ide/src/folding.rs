//! What can be folded: items, brackets and comments that span lines.

use mobilens_db::{Document, Lines};
use mobilens_syntax::ast::{self, AstNode};
use mobilens_syntax::{SyntaxElement, SyntaxKind, TextRange, TextSize};

use crate::common::notation::LINE_BREAKS;

/// A range that can be folded. Its first line stays in view, and no two start on one line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fold {
    pub range: TextRange,
    pub is_comment: bool,
}

pub(crate) fn folds(document: &Document) -> Vec<Fold> {
    let lines = Lines::new(document.text);
    let spans_lines = |range: TextRange| lines.number(range.start()) < lines.number(range.end());
    let mut folds: Vec<Fold> = Vec::new();
    for element in document.parse.syntax().descendants_with_tokens() {
        let range = element.text_range();
        if element.kind().is_comment() && starts_line(document.text, range.start()) {
            let is_next = |last: &Fold| lines.number(last.range.end()) + 1 == lines.number(range.start());
            match folds.last_mut().filter(|last| last.is_comment && is_next(last)) {
                Some(last) => last.range = last.range.cover(range),
                None => folds.push(Fold { range, is_comment: true }),
            }
        } else if is_block(&element) && spans_lines(range) {
            folds.push(Fold { range: without_closing_line(document.text, range), is_comment: false });
        }
    }
    folds.retain(|fold| spans_lines(fold.range));
    folds.dedup_by_key(|fold| lines.number(fold.range.start()));
    folds
}

fn is_block(element: &SyntaxElement) -> bool {
    ast::Item::can_cast(element.kind()) || matches!(element.kind(), SyntaxKind::Paren | SyntaxKind::Ambient)
}

fn starts_line(text: &str, offset: TextSize) -> bool {
    let before = text[..offset.into()].trim_end_matches([' ', '\t', '\u{FEFF}']);
    before.is_empty() || before.ends_with(LINE_BREAKS)
}

/// A last line that only closes brackets stays in view, with whatever follows on it.
fn without_closing_line(text: &str, range: TextRange) -> TextRange {
    let rest = text[range].trim_end_matches([')', ']', ';', ' ', '\t']);
    if rest.ends_with(LINE_BREAKS) { TextRange::at(range.start(), TextSize::of(rest.trim_end())) } else { range }
}
