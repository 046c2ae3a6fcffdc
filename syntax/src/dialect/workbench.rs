//! The names, signs and commands of the Mobility Workbench.

use rowan::{TextRange, TextSize};

use crate::kind::SyntaxKind::*;
use crate::lexer::{Token, Tokens};
use crate::spelling;

const COMMANDS: &[&str] = &[
    "check",
    "clear",
    "deadlocks",
    "debug",
    "env",
    "eq",
    "eqd",
    "fagent",
    "feq",
    "formula",
    "ftransitions",
    "fweq",
    "fwtransitions",
    "help",
    "input",
    "prove",
    "quit",
    "set",
    "show",
    "size",
    "sort",
    "step",
    "time",
    "traces",
    "transitions",
    "verify",
    "weq",
    "weqd",
    "wtraces",
    "wtransitions",
    "ztep",
];

/// A name may start with `~` and hold `$`.
pub(super) fn name(all: Tokens<'_>, at: usize, out: &mut Vec<Token>) -> usize {
    let goes_on = |index| {
        let is_prime = all.kind(index) == Quote && all.text(index).starts_with(spelling::is_prime);
        all.is_attached(index) && (matches!(all.kind(index), Ident | Integer) || all.text(index) == "$" || is_prime)
    };
    if all.kind(at) == Ident || all.text(at) == "~" && goes_on(at + 1) {
        all.write_as(at, 1 + (at + 1..).take_while(|&index| goes_on(index)).count(), Ident, out)
    } else {
        all.write_as(at, 1, all.kind(at), out)
    }
}

pub(super) fn sign_or_command(all: Tokens<'_>, at: usize, out: &mut Vec<Token>) -> usize {
    match all.text(at) {
        "^" | "~" => all.write_as(at, 1, NewKeyword, out),
        // The Workbench continues a line with a backslash.
        "\\" if all.tokens[at + 1].starts_line => 1,
        _ if starts_restriction(all, at) => {
            let word = all.tokens[at];
            let cut = word.range.start() + TextSize::of('~');
            out.push(Token { kind: NewKeyword, range: TextRange::new(word.range.start(), cut), ..word });
            out.push(Token { kind: Ident, range: TextRange::new(cut, word.range.end()), starts_line: false });
            1
        }
        _ if starts_command(all, at, out.last()) => command_length(all, at),
        _ => all.write_as(at, 1, all.kind(at), out),
    }
}

/// Tells `(~x)P`, the restriction of older versions, from the list of names in `a(~x).P` and `agent P(~x) = ...`.
fn starts_restriction(all: Tokens<'_>, at: usize) -> bool {
    let is_name = |rest: &str| rest.starts_with(|first: char| first.is_alphabetic() || first == '_');
    if all.kind_before(at) != LeftParen || !all.word(at).strip_prefix('~').is_some_and(is_name) {
        return false;
    }
    let opener = at - 1;
    let Some(closer) = all.end_of_names(opener) else { return false };
    let has_owner = all.kind_before(opener) == Ident
        && !all.tokens[opener].starts_line
        && all.kind_before(opener - 1) != At
        && !matches!(all.word(opener - 1), "then" | "else");
    let starts_process = [Ident, Integer, LeftParen, LeftBracket, Quote, Bang, Star, At, NewKeyword, TauKeyword];
    let has_body = starts_process.iter().any(|&kind| all.continues_line(closer + 1, kind))
        && !matches!(all.word(closer + 1), "else" | "assert" | "public" | "private" | "closed");
    !has_owner || has_body
}

/// The names of commands remain free for channels. `input "file"` is left to the grammar, as an import.
fn starts_command(all: Tokens<'_>, at: usize, previous: Option<&Token>) -> bool {
    let word = all.word(at);
    if !all.tokens[at].starts_line || !COMMANDS.contains(&word) || word == "input" && all.kind(at + 1) == Quoted {
        return false;
    }
    let is_awaited = previous.is_some_and(|it| {
        matches!(it.kind, Dot | Pipe | Plus | Equal | Defines | Comma | LeftParen | LeftAngle | RightBracket | Quote)
    });
    let has_continuation = || all.end_of_names(at + 1).is_some_and(|closer| all.kind(closer + 1) == Dot);
    let takes_agent = || spelling::is_capitalised(all.word(at + 2)) && !has_continuation();
    let has_message =
        all.kind(at + 1) == LeftParen && all.is_attached(at + 1) && !word.ends_with("eqd") && !takes_agent();
    !is_awaited && !has_message && !matches!(all.kind(at + 1), Dot | Pipe | Plus | LeftAngle)
}

/// A command runs to the end of its line, and on after a backslash or within brackets.
fn command_length(all: Tokens<'_>, start: usize) -> usize {
    let mut depth = 0_usize;
    let is_over = |&index: &usize| {
        let goes_on = depth > 0 || all.text(index - 1) == "\\";
        let is_item = all.kind(index) == End || matches!(all.word(index), "agent" | "assert");
        match all.kind(index) {
            LeftParen => depth += 1,
            RightParen => depth = depth.saturating_sub(1),
            _ => {}
        }
        all.tokens[index].starts_line && (is_item || !goes_on)
    };
    (start + 1..all.tokens.len()).find(is_over).map_or(1, |end| end - start)
}
