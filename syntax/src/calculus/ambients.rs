//! Mobile ambients: ambients, capabilities and local messages.

use rowan::ast::AstChildren;
use rowan::ast::support::{child, children};

use super::pi;
use crate::dialect::respell;
use crate::grammar::lookahead::at_keyword_item;
use crate::grammar::{names, processes};
use crate::kind::SyntaxKind::{self, *};
use crate::kind::SyntaxNode;
use crate::nodes;
use crate::parser::cursor::{Grammar, Parser};

pub(super) const GRAMMAR: Grammar = Grammar {
    atom,
    argument: message,
    has_ambients: true,
    has_channels: false,
    respellings: &[respell::hashed_restriction],
    ..pi::CORE
};

fn atom(p: &mut Parser<'_>) -> SyntaxKind {
    match p.current() {
        LeftParen if !at_input(p) => {
            processes::bracketed(p);
            Paren
        }
        Ident | Integer if p.nth_on_line(1) == LeftBracket => ambient(p),
        _ => {
            let kind = action(p);
            processes::continuation(p);
            kind
        }
    }
}

fn at_input(p: &Parser<'_>) -> bool {
    p.nth(1) == RightParen || p.nth(1) == Ident && matches!(p.nth(2), Comma | RightParen)
}

fn ambient(p: &mut Parser<'_>) -> SyntaxKind {
    names::reference(p);
    processes::bracketed(p);
    if p.at(Dot) {
        p.error("nothing can follow an ambient: expected `|`, `+` or the end of the process, found `.`");
    }
    Ambient
}

fn action(p: &mut Parser<'_>) -> SyntaxKind {
    match p.current() {
        LeftParen => {
            names::binder_list(p);
            Input
        }
        LeftAngle => {
            names::argument_list(p);
            Output
        }
        _ if matches!(p.nth_text(0), "in_" | "out_" | "open_") => co_capability(p),
        _ if capability(p) => Capability,
        _ if matches!(p.nth_on_line(1), LeftAngle | LeftParen) => message_on_channel(p),
        _ => {
            names::reference(p);
            Follow
        }
    }
}

/// `in n`, `out n` or `open n`, if one starts here. Without a name after them these words are names themselves.
fn capability(p: &mut Parser<'_>) -> bool {
    let keyword = match p.nth_text(0) {
        "in" => InKeyword,
        "out" => OutKeyword,
        "open" => OpenKeyword,
        _ => return false,
    };
    let has_target = names::is_operand(p, 1) && (p.nth_on_line(1) != End || p.enclosing.will_close);
    if has_target {
        p.bump_as(keyword);
        names::reference(p);
    }
    has_target
}

/// `in_ n`, `out_ n` or `open_`.
fn co_capability(p: &mut Parser<'_>) -> SyntaxKind {
    let keyword = match p.nth_text(0) {
        "in_" => CoInKeyword,
        "out_" => CoOutKeyword,
        _ => CoOpenKeyword,
    };
    let has_guest = names::is_operand(p, 1) && (p.nth_on_line(1) != End || p.enclosing.will_close);
    p.bump_as(keyword);
    match (keyword == CoOpenKeyword, has_guest) {
        (false, true) => _ = names::reference(p),
        (false, false) => p.expected("the name of the ambient that may pass"),
        (true, true) if !p.at_line_start() && !at_keyword_item(p) => {
            p.error("`open_` takes no name: it lets the ambient around it be opened");
            p.skip(1);
        }
        (true, _) => {}
    }
    CoCapability
}

fn message_on_channel(p: &mut Parser<'_>) -> SyntaxKind {
    p.error(
        "messages in `.amb` files have no channel: expected `<M>`, `(x)`, `name[...]` or a capability such as `in n`",
    );
    p.skip(1);
    action(p)
}

/// A name, or a path such as `in a.x.out b`.
fn message(p: &mut Parser<'_>) -> bool {
    if !matches!(p.current(), Ident | Integer) {
        p.expected("a name or a path");
        return false;
    }
    let checkpoint = p.checkpoint();
    let mut is_path = path_step(p);
    while p.at(Dot) && !starts_process(p) {
        p.bump();
        path_step(p);
        is_path = true;
    }
    if is_path {
        p.wrap(checkpoint, Path);
    }
    true
}

/// Whether what follows this dot can only be a continuation, after a message whose `>` is missing.
fn starts_process(p: &Parser<'_>) -> bool {
    matches!(p.nth(1), LeftParen | LeftAngle) || p.nth(1) == Ident && p.nth(2) == LeftBracket
}

/// Tells whether the step is a move.
fn path_step(p: &mut Parser<'_>) -> bool {
    if matches!(p.nth_text(0), "in_" | "out_" | "open_") {
        p.error("a co-capability cannot be sent: a path is made of `in`, `out` and `open`");
        p.skip(if p.nth_on_line(1) == Ident { 2 } else { 1 });
        return true;
    }
    let checkpoint = p.checkpoint();
    let is_move = capability(p);
    if is_move {
        p.wrap(checkpoint, Move);
    } else {
        names::reference(p);
    }
    is_move
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum CapabilityKind {
    In,
    Out,
    Open,
}

impl CapabilityKind {
    fn of(node: &SyntaxNode) -> CapabilityKind {
        match node.first_token().map(|keyword| keyword.kind()) {
            Some(InKeyword | CoInKeyword) => CapabilityKind::In,
            Some(OutKeyword | CoOutKeyword) => CapabilityKind::Out,
            _ => CapabilityKind::Open,
        }
    }
}

impl nodes::Ambient {
    pub fn name(&self) -> Option<nodes::NameRef> {
        child(&self.0)
    }

    pub fn body(&self) -> Option<nodes::Process> {
        child(&self.0)
    }
}

impl nodes::Capability {
    pub fn kind(&self) -> CapabilityKind {
        CapabilityKind::of(&self.0)
    }

    pub fn target(&self) -> Option<nodes::NameRef> {
        child(&self.0)
    }

    pub fn continuation(&self) -> Option<nodes::Process> {
        child(&self.0)
    }
}

impl nodes::CoCapability {
    /// The capability that it agrees to.
    pub fn kind(&self) -> CapabilityKind {
        CapabilityKind::of(&self.0)
    }

    /// The ambient that may pass. `open_` names none.
    pub fn guest(&self) -> Option<nodes::NameRef> {
        child(&self.0)
    }

    pub fn continuation(&self) -> Option<nodes::Process> {
        child(&self.0)
    }
}

impl nodes::Follow {
    pub fn name(&self) -> Option<nodes::NameRef> {
        child(&self.0)
    }

    pub fn continuation(&self) -> Option<nodes::Process> {
        child(&self.0)
    }
}

impl nodes::Path {
    pub fn steps(&self) -> AstChildren<nodes::PathStep> {
        children(&self.0)
    }
}

impl nodes::Move {
    pub fn kind(&self) -> CapabilityKind {
        CapabilityKind::of(&self.0)
    }

    pub fn target(&self) -> Option<nodes::NameRef> {
        child(&self.0)
    }
}
