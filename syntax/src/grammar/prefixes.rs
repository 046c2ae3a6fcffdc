//! What can stand before a process in every calculus: restrictions, replication, tests and labels.

use rowan::TextRange;

use super::lookahead::{at_else, at_process};
use super::names;
use super::processes::{process, tight};
use crate::dialect::table::Dialect;
use crate::kind::SyntaxKind::{self, *};
use crate::parser::cursor::{Enclosing, Parser};

/// Parses a prefix and its process, if one starts here.
pub(crate) fn prefix(p: &mut Parser<'_>) -> Option<SyntaxKind> {
    Some(match p.current() {
        Bang | Star => replication(p),
        At => label(p),
        LeftBracket => test(p),
        LeftParen if at_bracketed_restriction(p) => bracketed_restriction(p),
        _ if is_new(p, 0) => restriction(p),
        Ident if p.at_word("if") && names::is_operand(p, 1) => conditional(p),
        _ => return None,
    })
}

fn replication(p: &mut Parser<'_>) -> SyntaxKind {
    p.bump();
    tight(p);
    Replication
}

fn label(p: &mut Parser<'_>) -> SyntaxKind {
    names::label(p, Name);
    if at_process(p) {
        tight(p);
    } else {
        p.expected("an action after the label");
    }
    Label
}

fn is_new(p: &Parser<'_>, n: usize) -> bool {
    match p.nth_text(n) {
        "new" if p.nth(n + 1) == LeftParen => {
            // To the Workbench, `new(x).P` is an input.
            let is_input = p.dialect == Dialect::Mwb && p.nth_closer(n + 1).is_some_and(|it| p.nth(it + 1) == Dot);
            p.nth(n + 2) == Ident && !is_input
        }
        "new" => names::is_operand(p, n + 1),
        "nu" => p.nth_on_line(n + 1) == Ident && names::is_operand(p, n + 1),
        _ => p.nth(n) == NewKeyword,
    }
}

/// `new x, y.P`, `new (x, y).P`, `new x P` and `new x in P`. The last extends as far as it can, as does
/// piexplorer's `new(x) P`.
fn restriction(p: &mut Parser<'_>) -> SyntaxKind {
    let is_listed = p.nth(1) == LeftParen;
    restricted_names(p);
    let is_channel = matches!(p.nth_on_line(1), LeftAngle | Question | Dot);
    if !p.grammar.has_ambients && p.at_word("in") && !is_channel {
        p.bump_as(InKeyword);
        process(p);
    } else if p.dialect == Dialect::Piexplorer && is_listed && at_process(p) {
        process(p);
    } else {
        restricted_process(p);
    }
    Restriction
}

/// Tells `(new x)P` from `(new x.P)`.
fn at_bracketed_restriction(p: &Parser<'_>) -> bool {
    let has_list = p.nth(2) == LeftParen;
    if !is_new(p, 1) {
        return false;
    }
    let mut n = 2 + usize::from(has_list);
    while p.nth(n) == Ident && p.nth(n + 1) == Comma {
        n += 2;
    }
    n += usize::from(p.nth(n) == Ident);
    p.nth(n) == RightParen && (!has_list || p.nth(n + 1) == RightParen)
}

fn bracketed_restriction(p: &mut Parser<'_>) -> SyntaxKind {
    p.bump();
    restricted_names(p);
    p.eat(RightParen);
    restricted_process(p);
    Restriction
}

fn restricted_names(p: &mut Parser<'_>) {
    p.bump_as(NewKeyword);
    if p.at(LeftParen) {
        return names::binder_list(p);
    }
    let checkpoint = p.checkpoint();
    names::binder(p);
    while p.eat(Comma) {
        names::binder(p);
    }
    p.wrap(checkpoint, NameList);
}

fn restricted_process(p: &mut Parser<'_>) {
    if p.eat(Dot) || at_process(p) {
        tight(p);
    }
}

/// `[x = y]P`. In pifra, `P` extends as far as it can. The Workbench's `[x = y]P, Q` has an else branch.
fn test(p: &mut Parser<'_>) -> SyntaxKind {
    let (opener, closer) = (p.range(), p.nth_closer(0).map(|distance| p.position() + distance));
    p.bump();
    let is_single = rest_of_test(p, opener, closer);
    if p.dialect != Dialect::Mwb || !p.at(Comma) {
        return Test;
    }
    if !is_single {
        p.error("an else branch can follow only one test: write `[x=a]([y=b]P, Q), Q`");
    }
    let checkpoint = p.checkpoint();
    p.bump();
    tight(p);
    p.wrap(checkpoint, ElseBranch);
    If
}

/// What follows the `[`. The Workbench's `[x = a, y = b]P` is one test within another, and then this gives false.
fn rest_of_test(p: &mut Parser<'_>, opener: TextRange, closer: Option<usize>) -> bool {
    condition(p);
    if p.dialect == Dialect::Mwb && p.eat(Comma) {
        p.nested(|p| {
            let checkpoint = p.checkpoint();
            rest_of_test(p, opener, closer);
            p.wrap(checkpoint, Test);
        });
        return false;
    }
    if let Some(closer) = closer.filter(|&closer| closer > p.position()) {
        p.expected("`]`");
        p.skip(closer - p.position());
    }
    if !p.eat(RightBracket) {
        p.unclosed(opener, "`]`");
    }
    p.eat(Dot);
    if p.dialect == Dialect::Pifra {
        process(p)
    } else {
        tight(p)
    }
    true
}

/// `if x = y then P else Q`. An `else` goes with the nearest `if`.
pub(crate) fn conditional(p: &mut Parser<'_>) -> SyntaxKind {
    p.bump_as(Keyword);
    condition(p);
    if p.at_word("then") {
        p.bump_as(Keyword);
    } else {
        p.expected("`then`");
    }
    branches(p);
    If
}

/// `P else Q`, or just `P`.
pub(crate) fn branches(p: &mut Parser<'_>) {
    p.within(Enclosing { then_branch: true, ..p.enclosing }, tight);
    if at_else(p) {
        let checkpoint = p.checkpoint();
        p.bump_as(Keyword);
        tight(p);
        p.wrap(checkpoint, ElseBranch);
    }
}

fn condition(p: &mut Parser<'_>) {
    let checkpoint = p.checkpoint();
    if names::value(p) {
        if matches!(p.current(), Equal | NotEqual | Hash) {
            p.bump_as(if p.at(Equal) { Equal } else { NotEqual });
            if p.at(Equal) {
                p.error("expected a name, found another `=`: equality is written with one sign");
                p.skip(1);
            }
            names::value(p);
        } else {
            p.expected("`=` or `!=`");
        }
    }
    p.wrap(checkpoint, Condition);
}
