//! Comments that speak to the tool, such as `// mobilens: allow race, leak`.

use rowan::{TextRange, TextSize};

use crate::kind::SyntaxNode;

pub(crate) const PREFIX: &str = "mobilens:";

/// The directives of a tree, in order. Only the tokens in which its `text` has the [`PREFIX`] are visited.
pub(crate) fn in_text(text: &str, root: &SyntaxNode) -> Vec<Directive> {
    let range = |(start, _)| Some(TextRange::at(TextSize::try_from(start).ok()?, TextSize::of(PREFIX)));
    let prefixes = text.match_indices(PREFIX).filter_map(range).filter(|&it| root.text_range().contains_range(it));
    let mut tokens: Vec<_> = prefixes.filter_map(|prefix| root.covering_element(prefix).into_token()).collect();
    tokens.dedup();
    let comments = tokens.iter().filter(|token| token.kind().is_comment());
    comments.filter_map(|it| directive(it.text(), it.text_range())).filter(|it| !it.chooses_dialect()).collect()
}

/// The name in a comment that says `mobilens: dialect NAME`. If there is none, it is empty and spans the comment.
pub(crate) fn dialect_name(comment: &str, range: TextRange) -> Option<DirectiveWord> {
    let directive = directive(comment, range).filter(Directive::chooses_dialect)?;
    Some(directive.codes.into_iter().next().unwrap_or(DirectiveWord { text: String::new(), range }))
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Directive {
    pub kind: DirectiveKind,
    /// The whole comment.
    pub range: TextRange,
    /// The words after the directive's name. They are not checked against the diagnostic codes.
    pub codes: Vec<DirectiveWord>,
}

impl Directive {
    fn chooses_dialect(&self) -> bool {
        matches!(&self.kind, DirectiveKind::Unknown(word) if word.text == "dialect")
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum DirectiveKind {
    /// Covers the comment's line and the next.
    Allow,
    AllowFile,
    /// Holds the word after `mobilens:`, which is empty if there is none.
    Unknown(DirectiveWord),
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct DirectiveWord {
    pub text: String,
    pub range: TextRange,
}

fn directive(comment: &str, range: TextRange) -> Option<Directive> {
    let rest = comment.trim_start_matches(|c| matches!(c, '/' | '*' | '(') || is_separator(c));
    let rest = rest.strip_prefix(PREFIX)?;
    let mut words = words(rest, range.end() - TextSize::of(rest)).into_iter();
    let name = words.next().unwrap_or(DirectiveWord { text: String::new(), range });
    let kind = match name.text.as_str() {
        "allow" => DirectiveKind::Allow,
        "allow-file" => DirectiveKind::AllowFile,
        _ => DirectiveKind::Unknown(name),
    };
    Some(Directive { kind, range, codes: words.collect() })
}

/// The words of `text` up to the first punctuation, which starts the author's reason.
fn words(text: &str, mut offset: TextSize) -> Vec<DirectiveWord> {
    let mut words = Vec::new();
    let mut rest = text;
    loop {
        let start = rest.trim_start_matches(is_separator);
        if !start.starts_with(char::is_alphanumeric) {
            return words;
        }
        offset += TextSize::of(rest) - TextSize::of(start);
        rest = start.trim_start_matches(|c: char| c.is_alphanumeric() || c == '-' || c == '_');
        let word = &start[..start.len() - rest.len()];
        words.push(DirectiveWord { text: word.to_owned(), range: TextRange::at(offset, TextSize::of(word)) });
        offset += TextSize::of(word);
    }
}

fn is_separator(c: char) -> bool {
    c.is_whitespace() || matches!(c, ',' | '\u{200B}' | '\u{FEFF}')
}
