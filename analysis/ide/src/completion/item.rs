//! What completion offers, as plain data.

use mobilens_syntax::TextRange;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completions {
    /// What is typed so far. An item replaces it.
    pub range: TextRange,
    /// The items, the likeliest first.
    pub items: Vec<Completion>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    /// What the list shows. It is also what is inserted, unless the snippet is.
    pub label: String,
    pub kind: CompletionKind,
    pub detail: String,
    /// What to insert, with tab stops as in TextMate: `${1:x}` and `$0`.
    pub snippet: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CompletionKind {
    Name,
    Definition,
    Label,
    Keyword,
    /// An item that is of no use without its snippet.
    Snippet,
}

pub(super) fn keyword(word: &str) -> Completion {
    Completion::new(word, CompletionKind::Keyword, "")
}

impl Completion {
    pub(super) fn new(label: &str, kind: CompletionKind, detail: &str) -> Self {
        Self { label: label.to_owned(), kind, detail: detail.to_owned(), snippet: None }
    }
}
