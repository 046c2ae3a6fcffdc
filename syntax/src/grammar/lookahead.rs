//! What starts at the current token. Nothing here consumes a token.

use crate::kind::SyntaxKind::{self, *};
use crate::outline::continues_process;
use crate::parser::cursor::Parser;

pub(super) enum ItemKeyword {
    Definition,
    Public,
    Private,
    Global,
    Closed,
    TextbookChoice,
    Assert,
    Import,
}

pub(super) fn item_keyword(p: &Parser<'_>) -> Option<ItemKeyword> {
    let is_name = continues_process(p.nth_on_line(1)) || matches!(p.nth(1), Dot | Pipe | Plus | CircledPlus);
    Some(match p.nth_text(0) {
        _ if is_name => return None,
        _ if at_definition_keyword(p) => ItemKeyword::Definition,
        "public" => ItemKeyword::Public,
        "private" => ItemKeyword::Private,
        "#" if p.nth_text(1) == "global" => ItemKeyword::Global,
        "closed" => ItemKeyword::Closed,
        "textbook_choice" => ItemKeyword::TextbookChoice,
        "assert" => ItemKeyword::Assert,
        word if p.dialect.starts_import(word) && p.nth(1) == Quoted => ItemKeyword::Import,
        _ => return None,
    })
}

pub(crate) fn at_keyword_item(p: &Parser<'_>) -> bool {
    item_keyword(p).is_some()
}

pub(super) fn at_definition_keyword(p: &Parser<'_>) -> bool {
    p.dialect.starts_definition(p.nth_text(0))
        && p.nth_on_line(1) == Ident
        && (!p.grammar.has_local_definitions || p.at_definition())
}

pub(super) fn at_process(p: &Parser<'_>) -> bool {
    match p.current() {
        Ident if p.nth_is_terminator(0) => false,
        Ident => !at_else(p) || !p.enclosing.then_branch,
        Integer | LeftParen | LeftBracket | Bang | Star | At | NewKeyword | TauKeyword => true,
        Quote => p.grammar.has_channels,
        LeftAngle => !p.grammar.has_channels,
        _ => false,
    }
}

pub(super) fn at_else(p: &Parser<'_>) -> bool {
    let next = p.nth_on_line(1);
    p.at_word("else") && !(matches!(next, Question | Dot) || next == LeftAngle && p.grammar.has_channels)
}

/// Whether a name before this token is a channel.
pub(crate) fn takes_message(kind: SyntaxKind) -> bool {
    matches!(kind, LeftAngle | LeftParen | Bang | Question | Quote)
}
