//! Extending a selection along the tree.

use mobilens_db::Document;
use mobilens_syntax::ast::{self, AstNode};
use mobilens_syntax::{SyntaxKind, TextRange, TextSize};

/// The protocol nests each range in the one before, and JSON readers limit nesting.
const MOST_STEPS: usize = 64;

pub(crate) fn selections(document: &Document, offset: TextSize) -> Vec<TextRange> {
    let touching = document.parse.token_at_offset(offset);
    let Some(token) = touching.max_by_key(|it| (it.kind() == SyntaxKind::Ident, !it.kind().is_trivia())) else {
        return Vec::new();
    };
    let around = token.parent_ancestors().flat_map(|node| {
        let whole = node.text_range();
        ast::Process::cast(node).map(|process| process.head_range()).into_iter().chain([whole])
    });
    let mut ranges = vec![token.text_range()];
    for range in around {
        if ranges.last().is_some_and(|&last| range != last && range.contains_range(last)) {
            ranges.truncate(MOST_STEPS - 1);
            ranges.push(range);
        }
    }
    ranges
}
