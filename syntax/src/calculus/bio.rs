//! BioAmbients: compartments, paired capabilities and directed messages.

use rowan::ast::support::{child, token};

use super::pi;
use crate::grammar::lookahead::takes_message;
use crate::grammar::{names, prefixes, processes};
use crate::kind::SyntaxKind::{self, *};
use crate::nodes::{self, keyword};
use crate::parser::cursor::{Grammar, Parser};

pub(super) const GRAMMAR: Grammar = Grammar { prefix, atom, has_ambients: true, ..pi::CORE };

/// Tells the compartment `[P]` from the test `[x = y]P`.
fn prefix(p: &mut Parser<'_>) -> Option<SyntaxKind> {
    let is_compartment = p.at(LeftBracket) && !matches!(p.nth(2), Equal | NotEqual | Hash);
    if is_compartment { None } else { prefixes::prefix(p) }
}

fn atom(p: &mut Parser<'_>) -> SyntaxKind {
    match p.current() {
        LeftParen => pi::atom(p),
        LeftBracket => compartment(p),
        Ident | Integer if p.nth_on_line(1) == LeftBracket => {
            names::reference(p);
            compartment(p)
        }
        _ => {
            let kind = action(p);
            processes::continuation(p);
            kind
        }
    }
}

fn compartment(p: &mut Parser<'_>) -> SyntaxKind {
    processes::bracketed(p);
    if p.at(Dot) {
        p.error("nothing can follow a compartment: expected `|`, `+` or the end of the process, found `.`");
    }
    Ambient
}

fn action(p: &mut Parser<'_>) -> SyntaxKind {
    match p.nth_text(0) {
        "enter" | "accept" | "exit" | "expel" | "merge" => capability(p),
        word if Direction::from_name(word).is_some() && matches!(p.nth(1), Ident | Integer | Quote) => {
            p.bump_as(Keyword);
            pi::action(p)
        }
        _ if takes_message(p.nth_on_line(1)) || p.at(Quote) => {
            p.error("a message in a `.bio` file needs a direction: write `local`, `s2s`, `p2c` or `c2p` before it");
            pi::action(p)
        }
        _ => {
            p.unexpected("a capability such as `enter n`, a message such as `local c<a>`, or a compartment");
            p.skip(if p.nth_on_line(1) == Ident { 2 } else { 1 });
            Tau
        }
    }
}

fn capability(p: &mut Parser<'_>) -> SyntaxKind {
    let is_merge = p.at_word("merge");
    p.bump_as(Keyword);
    match p.nth_on_line(0) {
        _ if !is_merge => {}
        Plus => p.bump_as(MergePlus),
        Minus => p.bump_as(MergeMinus),
        _ => p.expected("`+` or `-` after `merge`"),
    }
    if names::is_operand(p, 0) && (!p.at_line_start() || p.enclosing.will_close) {
        names::reference(p);
    } else {
        p.expected("the name that pairs this capability with its counterpart");
    }
    Paired
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum PairedKind {
    Enter,
    Accept,
    Exit,
    Expel,
    /// `merge+`: its compartment takes in the other's contents.
    Absorb,
    /// `merge-`
    Merge,
}

/// Where the partner of a message is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Direction {
    Local,
    Sibling,
    Child,
    Parent,
}

impl PairedKind {
    pub const ALL: [PairedKind; 6] = [Self::Enter, Self::Accept, Self::Exit, Self::Expel, Self::Absorb, Self::Merge];

    pub fn name(self) -> &'static str {
        match self {
            Self::Enter => "enter",
            Self::Accept => "accept",
            Self::Exit => "exit",
            Self::Expel => "expel",
            Self::Absorb => "merge+",
            Self::Merge => "merge-",
        }
    }

    pub fn counterpart(self) -> PairedKind {
        match self {
            Self::Enter => Self::Accept,
            Self::Accept => Self::Enter,
            Self::Exit => Self::Expel,
            Self::Expel => Self::Exit,
            Self::Absorb => Self::Merge,
            Self::Merge => Self::Absorb,
        }
    }
}

impl Direction {
    pub const ALL: [Direction; 4] = [Self::Local, Self::Sibling, Self::Child, Self::Parent];

    fn from_name(name: &str) -> Option<Direction> {
        Self::ALL.into_iter().find(|it| it.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Local => "local",
            Self::Sibling => "s2s",
            Self::Child => "p2c",
            Self::Parent => "c2p",
        }
    }

    pub fn counterpart(self) -> Direction {
        match self {
            Self::Local | Self::Sibling => self,
            Self::Child => Self::Parent,
            Self::Parent => Self::Child,
        }
    }
}

impl nodes::Paired {
    /// `None` for a `merge` without its sign.
    pub fn kind(&self) -> Option<PairedKind> {
        let signs = [(MergePlus, "+"), (MergeMinus, "-")];
        let sign = signs.into_iter().find(|&(kind, _)| token(&self.0, kind).is_some()).map_or("", |(_, sign)| sign);
        let name = keyword(&self.0)? + sign;
        PairedKind::ALL.into_iter().find(|it| it.name() == name)
    }

    pub fn channel(&self) -> Option<nodes::NameRef> {
        child(&self.0)
    }

    pub fn continuation(&self) -> Option<nodes::Process> {
        child(&self.0)
    }
}

impl nodes::Output {
    pub fn direction(&self) -> Option<Direction> {
        Direction::from_name(&keyword(&self.0)?)
    }
}

impl nodes::Input {
    pub fn direction(&self) -> Option<Direction> {
        Direction::from_name(&keyword(&self.0)?)
    }
}
