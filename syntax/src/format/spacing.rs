//! Whether a space stands between two tokens on a line.

use super::indent::is_closer;
use crate::ast::{self, AstNode, BarReading};
use crate::dialect::table::Dialect;
use crate::kind::SyntaxKind::{self, *};
use crate::kind::{SyntaxNode, SyntaxToken};

pub(super) fn is_spaced(left: &SyntaxToken, right: &SyntaxToken, dialect: Dialect) -> bool {
    match (left.kind(), right.kind()) {
        (before, after) if before.is_trivia() || after.is_trivia() => true,
        (LeftParen, Star) => dialect.has_starred_comments(),
        _ if is_within_word(right) => false,
        (Integer, Integer) | (Keyword, Quote) | (LeftAngle, Equal) => true,
        (Equal, _) if parent_kind(left) == EqualPattern => false,
        (_, MergePlus | MergeMinus) => false,
        _ if parent_kind(right) == LayoutHint => false,
        (_, Comma | Semicolon | Dot) | (LeftParen | LeftBracket | LeftBrace | LeftAngle | Dot, _) => false,
        (_, after) if is_closer(after) => false,
        (Comma | Semicolon, _) => true,
        (before, after) if is_infix(before) || is_infix(after) => true,
        (NewKeyword, after) => {
            let is_word = left.text().chars().count() > 1;
            // Outside brackets of its own, `~x` is a name.
            let would_join = left.text() == "~" && is_first(left) && after == Ident;
            would_join || is_word && (after != LeftParen || dialect != Dialect::Piexplorer) || left.text() == "#"
        }
        (At | Hash | Quote | Star, _) => false,
        (Bang | Question, _) => parent_kind(left) != Replication && !starts_message(right),
        (_, Bang | Question | Quote) if matches!(parent_kind(right), Output | Input) && !is_first(right) => false,
        (_, LeftParen | LeftBracket | LeftAngle) if belongs_to_name(right) => false,
        (_, Keyword) => true,
        (_, InKeyword) if parent_kind(right) == Reactions => true,
        (RightBracket, _) => !matches!(parent_kind(left), Test | If) && dialect != Dialect::PiSa,
        (RightParen, _) => parent_kind(left) != Restriction,
        _ => true,
    }
}

fn is_infix(kind: SyntaxKind) -> bool {
    matches!(kind, Pipe | Reacts | AndKeyword | Plus | CircledPlus | Equal | NotEqual | AtMost | Defines)
}

/// Whether this is the `k` of `x̄k`.
fn is_within_word(token: &SyntaxToken) -> bool {
    let list = token.parent().and_then(|name| name.parent()).filter(|list| list.kind() == ArgumentList);
    let output = list.and_then(|list| ast::Output::cast(list.parent()?));
    output.and_then(|output| output.bar_reading()) == Some(BarReading::Message)
}

/// Whether this token is, or opens, what an action sends or binds.
fn starts_message(token: &SyntaxToken) -> bool {
    token.parent_ancestors().take(2).any(|node| is_list(&node))
}

/// Whether this bracket holds the arguments or the contents of the word before it.
fn belongs_to_name(bracket: &SyntaxToken) -> bool {
    let Some(parent) = bracket.parent() else { return false };
    let follows_name = is_list(&parent) && parent.prev_sibling_or_token().is_some();
    follows_name || parent.kind() == Ambient && !is_first(bracket) || matches!(parent.kind(), Count | Origin | SameCopy)
}

fn is_list(node: &SyntaxNode) -> bool {
    matches!(node.kind(), NameList | ArgumentList | TermList)
}

fn is_first(token: &SyntaxToken) -> bool {
    token.prev_sibling_or_token().is_none()
}

fn parent_kind(token: &SyntaxToken) -> SyntaxKind {
    token.parent().map_or(SourceFile, |parent| parent.kind())
}
