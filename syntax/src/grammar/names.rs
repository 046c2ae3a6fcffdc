//! Names and bracketed lists.

use crate::kind::SyntaxKind::{self, *};
use crate::outline::continues_process;
use crate::parser::cursor::Parser;
use crate::spelling;

/// A name that is introduced here.
pub(crate) fn binder(p: &mut Parser<'_>) -> bool {
    name(p, Name, p.at(Ident))
}

/// A name or an integer that is used here.
pub(crate) fn reference(p: &mut Parser<'_>) -> bool {
    name(p, NameRef, matches!(p.current(), Ident | Integer))
}

fn name(p: &mut Parser<'_>, node: SyntaxKind, is_present: bool) -> bool {
    if !is_present {
        p.expected("a name");
        return false;
    }
    if spelling::has_overbar(p.nth_text(0)) {
        p.error("an overbar marks the channel of an output: write this name without it");
    }
    p.bump_into(node);
    true
}

/// `@name`, with the name as a `node`.
pub(crate) fn label(p: &mut Parser<'_>, node: SyntaxKind) -> bool {
    p.bump();
    let is_named = matches!(p.nth_on_line(0), Ident | Integer);
    if is_named {
        p.bump_into(node);
    } else {
        p.expected("the name of a label after `@`");
    }
    is_named
}

/// Whether the `n`th token is a name that belongs to what precedes it, rather than a keyword of what encloses it.
pub(crate) fn is_operand(p: &Parser<'_>, n: usize) -> bool {
    matches!(p.nth(n), Ident | Integer)
        && !(p.enclosing.then_branch && p.nth_text(n) == "else")
        && !p.nth_is_terminator(n)
}

/// Reports `what` as missing if an unfinished declaration or assertion is about to take the start of a process.
pub(super) fn strays_into_next_item(p: &mut Parser<'_>, what: &str) -> bool {
    let strays = p.at_line_start() && (continues_process(p.nth_on_line(1)) || p.at_word("new") || p.at_word("closed"));
    if strays {
        p.expected(what);
    }
    strays
}

pub(crate) fn at_list(kind: SyntaxKind) -> bool {
    matches!(kind, LeftParen | LeftBracket | LeftAngle)
}

pub(crate) fn binder_list(p: &mut Parser<'_>) {
    list(p, NameList, binder);
}

pub(crate) fn argument_list(p: &mut Parser<'_>) {
    list(p, ArgumentList, p.grammar.argument);
}

/// What a test compares.
pub(crate) fn value(p: &mut Parser<'_>) -> bool {
    (p.grammar.value)(p)
}

/// Elements between the bracket that opens here and its closer, with commas between them.
pub(crate) fn list(p: &mut Parser<'_>, kind: SyntaxKind, element: fn(&mut Parser<'_>) -> bool) {
    let (checkpoint, opener) = (p.checkpoint(), p.range());
    let (closer, comma_or_closer) = match p.current() {
        LeftParen => (RightParen, "`,` or `)`"),
        LeftBracket => (RightBracket, "`,` or `]`"),
        LeftBrace => (RightBrace, "`,` or `}`"),
        _ => (RightAngle, "`,` or `>`"),
    };
    // A list that is still being typed must not take its next name from the item below.
    let is_open_ended = matches!(closer, RightParen | RightBracket) && p.nth_closer(0).is_none();
    let element = |p: &mut Parser<'_>| {
        if is_open_ended && p.at_line_start() && !matches!(p.nth(1), Comma | End) {
            p.expected("a name")
        } else {
            _ = element(p)
        }
    };
    p.bump();
    if !p.at(closer) {
        element(p);
    }
    while !p.eat(closer) {
        if p.eat(Comma) {
            element(p);
        } else if at_stray_closer(p) {
            p.unexpected(comma_or_closer);
            p.skip(1);
            break;
        } else if p.at_line_start() && p.nth(1) != closer && p.nth(1) != Comma || ends_list(p.current()) {
            p.unclosed(opener, comma_or_closer);
            break;
        } else {
            p.unexpected(comma_or_closer);
            if p.at(Ident) && !(is_open_ended && p.at_line_start()) {
                element(p);
            } else {
                p.skip(p.nth_closer(0).unwrap_or(0) + 1);
            }
        }
    }
    p.wrap(checkpoint, kind);
}

/// The recovery set of lists: what must belong to the process around them.
fn ends_list(kind: SyntaxKind) -> bool {
    matches!(kind, Dot | Pipe | Reacts | Plus | CircledPlus | RightParen | RightBracket | Defines | Semicolon | End)
}

/// Whether this is a closing bracket that no enclosing process waits for.
pub(super) fn at_stray_closer(p: &Parser<'_>) -> bool {
    match p.current() {
        RightParen => !p.enclosing.paren,
        RightBracket => !p.enclosing.bracket,
        RightAngle | RightBrace => true,
        _ => false,
    }
}
