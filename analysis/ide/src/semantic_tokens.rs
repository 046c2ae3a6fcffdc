//! What each word of a file is, for colouring.

use mobilens_db::{Analysed, Document};
use mobilens_resolve::BinderKind;
use mobilens_syntax::{SyntaxKind, SyntaxToken, TextRange, TextSize};
use rustc_hash::FxHashSet;

use crate::common::notation::LINE_BREAKS;
use crate::common::occurrences::{self, Meaning, Occurrence};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub range: TextRange,
    pub kind: TokenKind,
    pub is_declaration: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Keyword,
    Comment,
    Number,
    Definition,
    Label,
    Public,
    Private,
    /// A private name that leaks, or may.
    Leaked,
    Received,
    Parameter,
}

/// Where the names that may leak are written.
pub(crate) fn leaked(document: &Document, analysed: &Analysed) -> Vec<TextRange> {
    if analysed.leaks.is_empty() {
        return Vec::new();
    }
    let leaks = |meaning: &Meaning| matches!(meaning, Meaning::Name(binder) if analysed.leaks.contains_key(binder));
    let names = occurrences::occurrences(document).into_iter();
    names.filter(|name| name.meanings.iter().any(leaks)).map(|name| name.range).collect()
}

pub(crate) fn tokens(document: &Document, leaked: &FxHashSet<TextRange>) -> Vec<Token> {
    let mut names = occurrences::occurrences(document).into_iter().peekable();
    let mut tokens = Vec::new();
    for token in document.parse.syntax().descendants_with_tokens().filter_map(|element| element.into_token()) {
        let range = token.text_range();
        let name = names.next_if(|name| name.range.start() <= range.start());
        let kind = kind_in_tree(&token).or_else(|| kind_of_name(document, leaked, name.as_ref()?));
        let Some(kind) = kind else { continue };
        let is_declaration = name.is_some_and(|name| name.is_declaration);
        let mut start = range.start();
        for line in token.text().split(LINE_BREAKS) {
            let range = TextRange::at(start, TextSize::of(line));
            tokens.extend((!line.is_empty()).then_some(Token { range, kind, is_declaration }));
            start = range.end() + TextSize::of('\n');
        }
    }
    tokens
}

fn kind_in_tree(token: &SyntaxToken) -> Option<TokenKind> {
    let parent = token.parent()?;
    let is_name = matches!(parent.kind(), SyntaxKind::Name | SyntaxKind::NameRef);
    let owner = if is_name { parent.parent()?.kind() } else { parent.kind() };
    match (token.kind(), owner) {
        (kind, _) if kind.is_comment() || kind == SyntaxKind::Command => Some(TokenKind::Comment),
        (kind, SyntaxKind::Label | SyntaxKind::LabelRef) if is_name || kind == SyntaxKind::At => Some(TokenKind::Label),
        (_, SyntaxKind::Call) if is_name => Some(TokenKind::Definition),
        (SyntaxKind::Integer, _) => Some(TokenKind::Number),
        (kind, _) => kind.is_keyword().then_some(TokenKind::Keyword),
    }
}

fn kind_of_name(document: &Document, leaked: &FxHashSet<TextRange>, name: &Occurrence) -> Option<TokenKind> {
    if leaked.contains(&name.range) {
        return Some(TokenKind::Leaked);
    }
    Some(match *name.meanings.first()? {
        Meaning::Definition(_) => TokenKind::Definition,
        Meaning::Label(_) => TokenKind::Label,
        Meaning::Name(binder) => match document.program.binders[binder].kind {
            BinderKind::Free => TokenKind::Public,
            BinderKind::Parameter(_) => TokenKind::Parameter,
            BinderKind::Private | BinderKind::Restricted(_) => TokenKind::Private,
            BinderKind::Received(_) => TokenKind::Received,
            // Any other name only identifies a place for assertions, as a label does.
            _ => TokenKind::Label,
        },
    })
}
