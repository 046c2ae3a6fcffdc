//! The spi-calculus: terms, patterns, `let` and events.

use rowan::ast::AstChildren;
use rowan::ast::support::{child, children};

use super::pi;
use crate::foreign;
use crate::grammar::{names, prefixes, processes};
use crate::kind::SyntaxKind::{self, *};
use crate::nodes::{self, keyword, listed};
use crate::parser::cursor::{Grammar, Parser};

pub(super) const GRAMMAR: Grammar = Grammar {
    prefix,
    atom,
    value: term,
    pattern,
    binding_words: &["let"],
    list_words: &["begin", "end"],
    foreign: Some(foreign::SPIM),
    ..pi::CORE
};

fn atom(p: &mut Parser<'_>) -> SyntaxKind {
    match p.nth_text(0) {
        "let" if matches!(p.nth(1), Ident | Equal) || after_brackets(p) == Equal => binding(p),
        "begin" | "end" if p.nth_on_line(1) == LeftParen => event(p),
        _ => pi::atom(p),
    }
}

/// Tells `if (a, b) = c` from an input on a channel called `if`.
fn prefix(p: &mut Parser<'_>) -> Option<SyntaxKind> {
    let compares_tuple = p.at_word("if") && matches!(after_brackets(p), Equal | NotEqual);
    if compares_tuple { Some(prefixes::conditional(p)) } else { prefixes::prefix(p) }
}

/// What follows the parentheses after the current word.
fn after_brackets(p: &Parser<'_>) -> SyntaxKind {
    p.nth_closer(1).filter(|_| p.nth(1) == LeftParen).map_or(End, |closer| p.nth(closer + 1))
}

/// `let p = D in P else Q`
fn binding(p: &mut Parser<'_>) -> SyntaxKind {
    p.bump_as(Keyword);
    if p.at(Equal) && p.nth_text(2) == "in" {
        p.expected("a name");
    } else {
        pattern(p);
    }
    if !p.eat(Equal) {
        p.expected("`=`");
    }
    if p.at_word("in") && p.nth_text(1) != "in" {
        p.expected("a term");
    } else {
        expression(p);
    }
    if p.at_word("in") {
        p.bump_as(Keyword);
    } else {
        p.expected("`in`");
    }
    prefixes::branches(p);
    Let
}

/// `begin(M).P` or `end(M).P`
fn event(p: &mut Parser<'_>) -> SyntaxKind {
    p.bump_as(Keyword);
    if p.nth(1) == RightParen {
        p.error("an event needs a term to agree on, as in `begin(M)`");
    }
    names::list(p, TermList, term);
    processes::continuation(p);
    Event
}

/// `x`, `=M` or `(p, q)`
fn pattern(p: &mut Parser<'_>) -> bool {
    match p.current() {
        LeftParen => p.nested(tuple_pattern),
        Equal => {
            let checkpoint = p.checkpoint();
            p.bump();
            expression(p);
            p.wrap(checkpoint, EqualPattern);
        }
        Ident if at_function(p) => {
            let name = p.nth_text(0);
            p.error(&format!(
                "a pattern takes only tuples apart: compare with `={name}(...)`, or bind a name and open it with `let`"
            ));
            p.skip(p.nth_closer(1).unwrap_or(0) + 1);
        }
        _ => return names::binder(p),
    }
    true
}

fn tuple_pattern(p: &mut Parser<'_>) {
    if p.nth(1) == RightParen {
        p.error("a pattern needs at least one name");
    }
    names::list(p, TuplePattern, pattern);
}

fn at_function(p: &Parser<'_>) -> bool {
    let name = p.nth_text(0);
    p.nth_on_line(1) == LeftParen && (Function::from_name(name).is_some() || Destructor::from_name(name).is_some())
}

/// The production for the arguments of a function.
type Argument = fn(&mut Parser<'_>) -> bool;

fn term(p: &mut Parser<'_>) -> bool {
    let name = p.nth_text(0);
    if p.nth_on_line(1) == LeftParen && Destructor::from_name(name).is_some() {
        p.error(&format!("`{name}` can fail, so it belongs in a `let`: write `let x = {name}(...) in ...`"));
    }
    name_or_compound(p, term)
}

/// A term that may have destructors in it.
fn expression(p: &mut Parser<'_>) -> bool {
    name_or_compound(p, expression)
}

fn name_or_compound(p: &mut Parser<'_>, argument: Argument) -> bool {
    match p.current() {
        LeftParen => p.nested(|p| tuple(p, argument)),
        Ident if p.nth_on_line(1) == LeftParen => p.nested(|p| application(p, argument)),
        Ident | Integer => return names::reference(p),
        _ => {
            p.expected("a term");
            return false;
        }
    }
    true
}

fn tuple(p: &mut Parser<'_>, argument: Argument) {
    let checkpoint = p.checkpoint();
    if p.nth(1) == RightParen {
        p.error("a tuple needs at least two terms");
    }
    names::list(p, TermList, argument);
    p.wrap(checkpoint, Compound);
}

fn application(p: &mut Parser<'_>, argument: Argument) {
    let (checkpoint, name) = (p.checkpoint(), p.nth_text(0));
    let arity =
        Function::from_name(name).and_then(Function::arity).or(Destructor::from_name(name).map(Destructor::arity));
    if arity.is_none() {
        p.unexpected("`pk`, `senc`, `aenc`, `sign` or `hash` before `(`");
    }
    if let Some((expected, found)) = arity.zip(count_arguments(p)).filter(|(expected, found)| expected != found) {
        let noun = if expected == 1 { "argument" } else { "arguments" };
        let advice = if found > expected { ": put several terms in a tuple, as in `(a, b)`" } else { "" };
        p.error(&format!("`{name}` takes {expected} {noun}, but has {found}{advice}"));
    }
    p.bump_as(Keyword);
    names::list(p, TermList, argument);
    p.wrap(checkpoint, Compound);
}

/// Of the function whose name is the current token, if its parentheses are closed.
fn count_arguments(p: &Parser<'_>) -> Option<usize> {
    let closer = p.nth_closer(1)?;
    let (mut count, mut n) = (usize::from(closer > 2), 2);
    while n < closer {
        count += usize::from(p.nth(n) == Comma);
        n = p.nth_closer(n).unwrap_or(n) + 1;
    }
    Some(count)
}

/// What builds a term.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Function {
    Tuple,
    Pk,
    Senc,
    Aenc,
    Sign,
    Hash,
}

/// What takes a term apart, and can fail.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Destructor {
    Sdec,
    Adec,
    CheckSign,
    GetMessage,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum EventKind {
    Begin,
    End,
}

impl Function {
    fn from_name(name: &str) -> Option<Function> {
        [Self::Pk, Self::Senc, Self::Aenc, Self::Sign, Self::Hash].into_iter().find(|it| it.name() == name)
    }

    /// What stands before the parentheses: nothing for a tuple.
    pub fn name(self) -> &'static str {
        match self {
            Self::Tuple => "",
            Self::Pk => "pk",
            Self::Senc => "senc",
            Self::Aenc => "aenc",
            Self::Sign => "sign",
            Self::Hash => "hash",
        }
    }

    /// `None` for tuples, which have any length.
    pub fn arity(self) -> Option<usize> {
        match self {
            Self::Tuple => None,
            Self::Pk | Self::Hash => Some(1),
            Self::Senc | Self::Aenc | Self::Sign => Some(2),
        }
    }
}

impl Destructor {
    fn from_name(name: &str) -> Option<Destructor> {
        [Self::Sdec, Self::Adec, Self::CheckSign, Self::GetMessage].into_iter().find(|it| it.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Sdec => "sdec",
            Self::Adec => "adec",
            Self::CheckSign => "checksign",
            Self::GetMessage => "getmessage",
        }
    }

    pub fn arity(self) -> usize {
        if self == Self::GetMessage { 1 } else { 2 }
    }
}

impl EventKind {
    pub fn name(self) -> &'static str {
        if self == Self::Begin { "begin" } else { "end" }
    }
}

impl nodes::Compound {
    /// `None` for a destructor, and for a word that is no function.
    pub fn function(&self) -> Option<Function> {
        keyword(&self.0).map_or(Some(Function::Tuple), |name| Function::from_name(&name))
    }

    pub fn destructor(&self) -> Option<Destructor> {
        Destructor::from_name(&keyword(&self.0)?)
    }

    pub fn args(&self) -> impl Iterator<Item = nodes::Message> + use<> {
        listed(&self.0, TermList)
    }
}

impl nodes::TuplePattern {
    pub fn parts(&self) -> AstChildren<nodes::Pattern> {
        children(&self.0)
    }
}

impl nodes::EqualPattern {
    pub fn value(&self) -> Option<nodes::Message> {
        child(&self.0)
    }
}

impl nodes::Let {
    pub fn pattern(&self) -> Option<nodes::Pattern> {
        child(&self.0)
    }

    pub fn value(&self) -> Option<nodes::Message> {
        child(&self.0)
    }

    pub fn then_branch(&self) -> Option<nodes::Process> {
        child(&self.0)
    }

    pub fn else_branch(&self) -> Option<nodes::Process> {
        listed(&self.0, ElseBranch).next()
    }
}

impl nodes::Event {
    pub fn kind(&self) -> EventKind {
        if keyword(&self.0).as_deref() == Some("begin") { EventKind::Begin } else { EventKind::End }
    }

    /// The terms that are agreed on. Several terms stand for their tuple.
    pub fn args(&self) -> impl Iterator<Item = nodes::Message> + use<> {
        listed(&self.0, TermList)
    }

    pub fn continuation(&self) -> Option<nodes::Process> {
        child(&self.0)
    }
}
