//! What each word of a file is, for colouring.

use mobilens_db::{Analysed, Document};
use mobilens_resolve::{BinderId, BinderKind};
use mobilens_syntax::{SyntaxKind, SyntaxToken, TextRange, TextSize};

use super::notation::LINE_BREAKS;
use super::occurrences;
use super::occurrences::{Meaning, Occurrence};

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

pub(super) fn tokens(document: &Document, analysed: Option<&Analysed>) -> Vec<Token> {
    let mut names = occurrences::occurrences(document).into_iter().peekable();
    let mut tokens = Vec::new();
    for token in document.parse.syntax().descendants_with_tokens().filter_map(|element| element.into_token()) {
        let range = token.text_range();
        let name = names.next_if(|name| name.range.start() <= range.start());
        let kind = kind_in_tree(&token).or_else(|| kind_of_name(document, analysed, name.as_ref()?));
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

fn kind_of_name(document: &Document, analysed: Option<&Analysed>, name: &Occurrence) -> Option<TokenKind> {
    let leaks = |binder: &BinderId| analysed.is_some_and(|analysed| analysed.leaks.contains_key(binder));
    if name.meanings.iter().any(|meaning| matches!(meaning, Meaning::Name(binder) if leaks(binder))) {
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
