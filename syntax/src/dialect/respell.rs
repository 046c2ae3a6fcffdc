//! Gives the signs of a dialect the kinds of their native counterparts, so that one grammar reads them all.

use rowan::{TextRange, TextSize};

use super::table::Dialect;
use super::workbench;
use crate::kind::SyntaxKind::*;
use crate::lexer::{Token, Tokens};
use crate::spelling;

/// Reads at least one token, writes what stands for it, and tells how many it has read.
pub(crate) type Respelling = fn(Tokens<'_>, usize, &mut Vec<Token>) -> usize;

/// Applies the respellings of the calculus, and then those of the dialect.
pub(crate) fn respell(text: &str, tokens: Vec<Token>, of_calculus: &[Respelling], dialect: Dialect) -> Vec<Token> {
    let of_dialect: &[Respelling] = match dialect {
        Dialect::Native => &[],
        Dialect::Pifra => &[pifra],
        Dialect::Mwb => &[workbench::name, workbench::sign_or_command],
        Dialect::Piexplorer => &[piexplorer],
        Dialect::PiSa => &[pi_sa],
    };
    of_calculus.iter().chain(of_dialect).fold(tokens, |tokens, read| {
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
    all.write_as(at, 1, if all.text(at) == "$" { NewKeyword } else { all.kind(at) }, out)
}

fn piexplorer(all: Tokens<'_>, at: usize, out: &mut Vec<Token>) -> usize {
    let is_pair = |kinds| all.has_run(at, kinds) && all.is_attached(at + 1);
    if is_pair(&[Pipe, Pipe]) {
        all.write_as(at, 2, Pipe, out)
    } else if is_pair(&[LeftAngle, RightAngle]) && at >= 2 && all.kind(at - 2) == LeftBracket {
        all.write_as(at, 2, NotEqual, out)
    } else {
        all.write_as(at, 1, all.kind(at), out)
    }
}

fn pi_sa(all: Tokens<'_>, at: usize, out: &mut Vec<Token>) -> usize {
    if let Some(closer) = (all.kind(at) == LeftBracket).then(|| all.end_of_names(at)).flatten() {
        let in_list = |&token: &Token| if token.kind == Semicolon { Token { kind: Comma, ..token } } else { token };
        out.extend(all.tokens[at..closer].iter().map(in_list));
        closer - at
    } else if all.text(at) == "%" {
        all.write_as(at, 1, NotEqual, out)
    } else {
        hashed_restriction(all, at, out)
    }
}

/// `(# n)`
pub(crate) fn hashed_restriction(all: Tokens<'_>, at: usize, out: &mut Vec<Token>) -> usize {
    let is_new = all.kind(at) == Hash && all.kind_before(at) == LeftParen;
    all.write_as(at, 1, if is_new { NewKeyword } else { all.kind(at) }, out)
}
