//! The join-calculus: messages and reaction rules.

use rowan::ast::support::{child, children, token};
use rowan::ast::{AstChildren, AstNode};

use super::pi;
use crate::grammar::{names, processes};
use crate::kind::SyntaxKind::{self, *};
use crate::nodes::{self, listed};
use crate::parser::cursor::{Enclosing, Grammar, Parser};

pub(super) const GRAMMAR: Grammar = Grammar { atom, has_local_definitions: true, ..pi::CORE };

fn atom(p: &mut Parser<'_>) -> SyntaxKind {
    match p.current() {
        LeftParen => pi::atom(p),
        _ if p.at_word("def") && matches!(p.nth(1), Ident | At) => reactions(p),
        _ => message(p),
    }
}

/// Whether the `n`th token is the `and` or `in` after the result of a rule.
fn ends_reaction(p: &Parser<'_>, n: usize) -> bool {
    let is_word = || matches!(p.nth_text(n), "and" | "in") && p.nth_on_line(n + 1) != LeftAngle;
    p.nth(n) == AndKeyword || is_word()
}

fn message(p: &mut Parser<'_>) -> SyntaxKind {
    let channel = p.range();
    let kind = pi::action(p);
    if kind == Input {
        let advice = "there are no inputs in `.join` files: send with `x<a>`, and receive with `def x<u> |> P in Q`";
        p.error_at(channel, |_| advice.to_owned());
    } else if p.at(Dot) {
        p.error("nothing can follow a message in a `.join` file: write `|` in place of `.`");
    }
    processes::continuation(p);
    kind
}

/// `def RULE and RULE in P`
fn reactions(p: &mut Parser<'_>) -> SyntaxKind {
    p.bump_as(Keyword);
    p.within(Enclosing { terminator: Some(ends_reaction), then_branch: false, ..p.enclosing }, |p| {
        labelled_reaction(p);
        while p.at(AndKeyword) || p.at_word("and") {
            p.bump_as(AndKeyword);
            p.recovered();
            labelled_reaction(p);
        }
    });
    if p.at_word("in") {
        p.bump_as(InKeyword);
        p.recovered();
        processes::process(p);
    } else {
        p.expected("`and` and another rule, or `in` and a process");
    }
    Reactions
}

fn labelled_reaction(p: &mut Parser<'_>) {
    let checkpoint = p.checkpoint();
    let is_labelled = p.at(At);
    if is_labelled {
        names::label(p, Name);
    }
    p.nested(reaction);
    if is_labelled {
        p.wrap(checkpoint, Label);
    }
}

/// `x<u> | y<v> |> P`
fn reaction(p: &mut Parser<'_>) {
    let checkpoint = p.checkpoint();
    awaited(p);
    while p.eat(Pipe) {
        awaited(p);
    }
    if !p.eat(Reacts) {
        p.expected("`|` and another message, or `|>`");
    }
    processes::process(p);
    p.wrap(checkpoint, Reaction);
}

fn awaited(p: &mut Parser<'_>) {
    if !p.at(Ident) || ends_reaction(p, 0) {
        return p.expected("a message to wait for, such as `x<u>`");
    }
    let checkpoint = p.checkpoint();
    names::reference(p);
    if names::at_list(p.nth_on_line(0)) {
        names::binder_list(p);
    } else {
        p.expected("`<` and the names to receive");
    }
    p.wrap(checkpoint, Awaited);
}

impl nodes::Reactions {
    /// The rules, each within its label if it has one, and then the process after `in`.
    pub fn rules_and_body(&self) -> AstChildren<nodes::Process> {
        children(&self.0)
    }

    /// The names that the patterns wait on, each as often as it is written.
    pub fn defined(&self) -> impl Iterator<Item = nodes::NameRef> + use<> {
        let end = token(&self.0, InKeyword).map_or(self.0.text_range(), |it| it.text_range()).end();
        let rules = self.rules_and_body().take_while(move |rule| rule.syntax().text_range().start() < end);
        let rules =
            rules.filter_map(|rule| nodes::Reaction::cast(rule.syntax().clone()).or_else(|| child(rule.syntax())));
        rules.flat_map(|rule| rule.pattern()).filter_map(|awaited| awaited.channel())
    }
}

impl nodes::Reaction {
    pub fn pattern(&self) -> AstChildren<nodes::Awaited> {
        children(&self.0)
    }

    pub fn result(&self) -> Option<nodes::Process> {
        child(&self.0)
    }
}

impl nodes::Awaited {
    pub fn channel(&self) -> Option<nodes::NameRef> {
        child(&self.0)
    }

    pub fn params(&self) -> impl Iterator<Item = nodes::Name> + use<> {
        listed(&self.0, NameList)
    }
}
