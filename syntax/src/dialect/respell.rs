//! Gives the signs of a dialect the kinds of their native counterparts, so that one grammar reads them all.

use rowan::{TextRange, TextSize};

use super::{Dialect, workbench};
use crate::SyntaxKind::{self, *};
use crate::lexer::{Token, Tokens};
use crate::{Calculus, spelling};

/// Reads at least one token, writes what stands for it, and tells how many it has read.
type Pass = fn(Tokens<'_>, usize, &mut Vec<Token>) -> usize;

pub(crate) fn respell(text: &str, tokens: Vec<Token>, calculus: Calculus, dialect: Dialect) -> Vec<Token> {
    let passes: &[Pass] = match dialect {
        Dialect::Native if calculus == Calculus::Ambients => &[hashed_restriction],
        Dialect::Native => &[],
        Dialect::Pifra => &[pifra],
        Dialect::Mwb => &[workbench::name, workbench::sign_or_command],
        Dialect::Piexplorer => &[piexplorer],
        Dialect::PiSa => &[pi_sa],
    };
    passes.iter().fold(tokens, |tokens, read| {
        let (mut respelled, mut index) = (Vec::with_capacity(tokens.len()), 0);
        while index < tokens.len() {
            index += read(Tokens { text, tokens: &tokens }, index, &mut respelled);
        }
        respelled
    })
}

fn pifra(all: Tokens<'_>, at: usize, out: &mut Vec<Token>) -> usize {
    let prime = all.word(at).chars().next_back().filter(|&last| spelling::is_prime(last));
    if let Some(prime) = prime.filter(|_| all.continues_line(at + 1, LeftAngle)) {
        let name = all.tokens[at];
        let cut = name.range.end() - TextSize::of(prime);
        out.push(Token { range: TextRange::new(name.range.start(), cut), ..name });
        out.push(Token { kind: Quote, range: TextRange::new(cut, name.range.end()), starts_line: false });
        return 1;
    }
    join(all, at, 1, if all.text(at) == "$" { NewKeyword } else { all.kind(at) }, out)
}

fn piexplorer(all: Tokens<'_>, at: usize, out: &mut Vec<Token>) -> usize {
    let is_pair = |kinds| all.has_run(at, kinds) && all.is_attached(at + 1);
    if is_pair(&[Pipe, Pipe]) {
        join(all, at, 2, Pipe, out)
    } else if is_pair(&[LeftAngle, RightAngle]) && at >= 2 && all.kind(at - 2) == LeftBracket {
        join(all, at, 2, NotEqual, out)
    } else {
        join(all, at, 1, all.kind(at), out)
    }
}

fn pi_sa(all: Tokens<'_>, at: usize, out: &mut Vec<Token>) -> usize {
    if let Some(closer) = (all.kind(at) == LeftBracket).then(|| all.end_of_names(at)).flatten() {
        let in_list = |&token: &Token| if token.kind == Semicolon { Token { kind: Comma, ..token } } else { token };
        out.extend(all.tokens[at..closer].iter().map(in_list));
        closer - at
    } else if all.text(at) == "%" {
        join(all, at, 1, NotEqual, out)
    } else {
        hashed_restriction(all, at, out)
    }
}

/// `(# n)`
fn hashed_restriction(all: Tokens<'_>, at: usize, out: &mut Vec<Token>) -> usize {
    let is_new = all.kind(at) == Hash && all.kind_before(at) == LeftParen;
    join(all, at, 1, if is_new { NewKeyword } else { all.kind(at) }, out)
}

/// Writes `count` tokens as one.
pub(super) fn join(all: Tokens<'_>, at: usize, count: usize, kind: SyntaxKind, out: &mut Vec<Token>) -> usize {
    let first = all.tokens[at];
    out.push(Token { kind, range: first.range.cover(all.tokens[at + count - 1].range), ..first });
    count
}
