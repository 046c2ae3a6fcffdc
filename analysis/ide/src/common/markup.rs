//! Hovers and navigation targets. They hold no Markdown: whoever shows them escapes the text.

use mobilens_report::Inline;
use mobilens_syntax::TextRange;

use crate::common::files::FileId;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    /// What is described.
    pub range: TextRange,
    pub blocks: Vec<Block>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Block {
    Paragraph(Vec<Inline>),
    /// A bulleted list.
    List(Vec<Vec<Inline>>),
}

/// A place to jump to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NavigationTarget {
    pub file: FileId,
    /// The whole construct.
    pub range: TextRange,
    /// The name within `range`.
    pub focus: TextRange,
}
