//! The actions of the π-calculus.

use super::{names, processes};
use crate::SyntaxKind::{self, *};
use crate::parser::Parser;
use crate::{Dialect, spelling};

pub(super) fn atom(p: &mut Parser<'_>) -> SyntaxKind {
    if p.at(LeftParen) {
        if p.dialect == Dialect::Mwb && p.nth_text(1) == "\\" {
            p.error("abstractions are not read: write `a(x).P` for an input and `agent P(x) = ...` for parameters");
            p.skip(p.nth_closer(0).unwrap_or(0) + 1);
            return Error;
        }
        processes::bracketed(p);
        return Paren;
    }
    let kind = action(p);
    processes::continuation(p);
    kind
}

/// Whether a name before this token is a channel.
pub(super) fn takes_message(kind: SyntaxKind) -> bool {
    matches!(kind, LeftAngle | LeftParen | Bang | Question | Quote)
}

pub(super) fn action(p: &mut Parser<'_>) -> SyntaxKind {
    let is_marked = p.eat(Quote) || spelling::has_overbar(p.nth_text(0));
    if !matches!(p.current(), Ident | Integer) {
        p.expected("a channel after the quote");
        return Output;
    }
    let is_capability = matches!(p.nth_text(0), "in" | "out" | "open") && names::is_operand(p, 1);
    p.bump_into(NameRef);
    match p.nth_on_line(0) {
        Bang => {
            p.bump();
            output(p, true)
        }
        Question => {
            if is_marked {
                p.error("this channel is marked as an output, but `?` makes it an input");
            }
            p.bump();
            input(p, true)
        }
        Quote if p.dialect == Dialect::Pifra && p.nth(1) == LeftAngle => {
            p.bump();
            output(p, false)
        }
        LeftAngle => output(p, false),
        Ident | Integer if is_marked && p.at_rest_of_word() => attached_message(p),
        _ if is_marked => output(p, false),
        LeftBracket => {
            p.error("expected `<` or `(` after a channel, found `[`: a call starts with a capital letter, and ambients belong in `.amb` files");
            p.skip(p.nth_closer(0).unwrap_or(0) + 1);
            Input
        }
        Ident if is_capability && !super::items::at_keyword_item(p) => {
            p.error("expected `<` or `(` after a channel, found a name: capabilities belong in `.amb` files");
            p.skip(1);
            Input
        }
        _ => input(p, false),
    }
}

fn output(p: &mut Parser<'_>, after_sign: bool) -> SyntaxKind {
    if names::at_list(p.nth_on_line(0)) {
        names::argument_list(p);
    } else if after_sign {
        bare_name(p, ArgumentList, names::value);
    }
    Output
}

/// The `k` of `x̄k`, once [`bars`](crate::bars) has split the word.
fn attached_message(p: &mut Parser<'_>) -> SyntaxKind {
    let mark = p.mark();
    while p.at_rest_of_word() {
        names::reference(p);
    }
    p.wrap(mark, ArgumentList);
    Output
}

fn input(p: &mut Parser<'_>, after_sign: bool) -> SyntaxKind {
    if names::at_list(p.nth_on_line(0)) {
        names::binder_list(p);
    } else if after_sign {
        bare_name(p, NameList, names::binder);
    }
    Input
}

/// The `a` of `c!a` and `c?a`, which may be left out.
fn bare_name(p: &mut Parser<'_>, list: SyntaxKind, name: fn(&mut Parser<'_>) -> bool) {
    if !p.at_line_start() && names::is_operand(p, 0) {
        let mark = p.mark();
        name(p);
        p.wrap(mark, list);
    }
}
