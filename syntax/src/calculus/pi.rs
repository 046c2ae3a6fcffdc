//! The π-calculus: its inputs and outputs, on which the other calculi build.

use rowan::ast::AstNode;
use rowan::ast::support::{child, token};

use crate::dialect::table::Dialect;
use crate::grammar::lookahead::at_keyword_item;
use crate::grammar::{names, prefixes, processes};
use crate::kind::SyntaxKind::{self, *};
use crate::nodes::{self, listed};
use crate::parser::cursor::{Grammar, Parser};
use crate::{foreign, spelling};

pub(super) const GRAMMAR: Grammar = Grammar { has_dialects: true, foreign: Some(foreign::PICAT), ..CORE };

/// The π-calculus without what only `.pi` files have. Every other grammar is given by how it differs from this.
pub(super) const CORE: Grammar = Grammar {
    prefix: prefixes::prefix,
    atom,
    value: names::reference,
    argument: names::value,
    pattern: names::binder,
    has_ambients: false,
    has_channels: true,
    has_local_definitions: false,
    binding_words: &[],
    list_words: &[],
    respellings: &[],
    has_dialects: false,
    foreign: None,
};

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
        Ident if is_capability && !at_keyword_item(p) => {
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
    let checkpoint = p.checkpoint();
    while p.at_rest_of_word() {
        names::reference(p);
    }
    p.wrap(checkpoint, ArgumentList);
    Output
}

fn input(p: &mut Parser<'_>, after_sign: bool) -> SyntaxKind {
    if names::at_list(p.nth_on_line(0)) {
        names::list(p, NameList, p.grammar.pattern);
    } else if after_sign {
        bare_name(p, NameList, names::binder);
    }
    Input
}

/// The `a` of `c!a` and `c?a`, which may be left out.
fn bare_name(p: &mut Parser<'_>, list: SyntaxKind, name: fn(&mut Parser<'_>) -> bool) {
    if !p.at_line_start() && names::is_operand(p, 0) {
        let checkpoint = p.checkpoint();
        name(p);
        p.wrap(checkpoint, list);
    }
}

/// How an output is read that is one word, with a bar over only its start.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum BarReading {
    /// The bar covers the channel, and the rest is the message: `x̄k` is `x<k>`.
    Message,
    /// The whole word is the channel: `s̄top` is `stop<>`.
    Signal,
}

impl nodes::Output {
    pub fn bar_reading(&self) -> Option<BarReading> {
        let channel = self.channel().filter(|it| it.has_overbar() && token(&self.0, Bang).is_none())?;
        match self.0.children().find(|child| child.kind() == ArgumentList) {
            Some(list) => (list.first_child_or_token()?.kind() == NameRef).then_some(BarReading::Message),
            None => spelling::split_at_end_of_bar(&channel.syntax().to_string()).map(|_| BarReading::Signal),
        }
    }

    /// `None` in `.amb`, where messages are local.
    pub fn channel(&self) -> Option<nodes::NameRef> {
        child(&self.0)
    }

    pub fn args(&self) -> impl Iterator<Item = nodes::Message> + use<> {
        listed(&self.0, ArgumentList)
    }

    pub fn continuation(&self) -> Option<nodes::Process> {
        child(&self.0)
    }
}

impl nodes::Input {
    /// `None` in `.amb`, where messages are local.
    pub fn channel(&self) -> Option<nodes::NameRef> {
        child(&self.0)
    }

    pub fn patterns(&self) -> impl Iterator<Item = nodes::Pattern> + use<> {
        listed(&self.0, NameList)
    }

    pub fn continuation(&self) -> Option<nodes::Process> {
        child(&self.0)
    }
}
