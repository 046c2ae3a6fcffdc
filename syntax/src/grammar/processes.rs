//! The operators, brackets and calls that all calculi share.

use super::lookahead::{at_else, at_keyword_item, at_process, takes_message};
use super::names;
use crate::dialect::table::Dialect;
use crate::kind::SyntaxKind::{self, *};
use crate::parser::cursor::{Enclosing, Parser};
use crate::spelling;

/// The operators of a dialect and the nodes that they make, from the loosest to the tightest.
type Operators = [(SyntaxKind, SyntaxKind)];

fn operators(dialect: Dialect) -> &'static Operators {
    match dialect {
        Dialect::Mwb => &[(Plus, Choice), (Pipe, Parallel), (CircledPlus, InternalChoice)],
        Dialect::PiSa => &[(Pipe, Parallel), (CircledPlus, InternalChoice)],
        _ => &[(Pipe, Parallel), (CircledPlus, InternalChoice), (Plus, Choice)],
    }
}

/// The loosest operator. This is also where the parser recovers: it skips what cannot be read, and takes a process that
/// follows without an operator as one more operand, so that its names stay in scope.
pub(crate) fn process(p: &mut Parser<'_>) {
    let Some((&(sign, kind), tighter)) = operators(p.dialect).split_first() else { return };
    let checkpoint = p.checkpoint();
    let mut is_composed = false;
    operands(p, tighter);
    while !at_end_of_process(p) {
        if p.at(sign) {
            operator(p, sign);
        } else {
            missing_operator(p);
            if !at_process(p) || at_stray_else(p) {
                p.skip(1);
                p.skip_while(|p| !p.at(sign) && !at_process(p) && !at_end_of_process(p));
                continue;
            }
        }
        is_composed = true;
        let before = p.position();
        operands(p, tighter);
        if p.position() == before && at_process(p) {
            p.skip(1);
        }
    }
    if is_composed {
        p.wrap(checkpoint, kind);
    }
}

fn operands(p: &mut Parser<'_>, operators: &Operators) {
    let Some((&(sign, kind), tighter)) = operators.split_first() else { return tight(p) };
    let at_sign = |p: &Parser<'_>| p.at(sign) || p.dialect == Dialect::PiSa && p.at(Plus);
    let checkpoint = p.checkpoint();
    operands(p, tighter);
    if at_sign(p) {
        while at_sign(p) {
            operator(p, sign);
            operands(p, tighter);
        }
        p.wrap(checkpoint, kind);
    }
}

fn operator(p: &mut Parser<'_>, sign: SyntaxKind) {
    p.bump_as(sign);
    if at_process(p) {
        p.recovered();
    } else if p.at_word("|") && !p.at_line_start() {
        p.error("expected a process, found another `|`: parallel composition is written with one bar");
        p.skip(1);
    }
}

/// A process with no operator outside its brackets.
pub(super) fn tight(p: &mut Parser<'_>) {
    if p.at(Unknown) {
        p.expected("a process");
        p.skip_while(|p| p.at(Unknown));
    }
    if !at_process(p) {
        p.expected("a process");
        return;
    }
    p.nested(|p| {
        let checkpoint = p.checkpoint();
        let kind = (p.grammar.prefix)(p).unwrap_or_else(|| atom(p));
        p.wrap(checkpoint, kind);
    });
    if p.nth_on_line(0) == At && p.nth(1) == LeftParen {
        layout_hint(p);
    }
}

fn atom(p: &mut Parser<'_>) -> SyntaxKind {
    let is_subject =
        if p.grammar.has_ambients { p.nth_on_line(1) == LeftBracket } else { takes_message(p.nth_on_line(1)) };
    let is_tau = p.at_word("tau") || p.dialect == Dialect::Mwb && p.at_word("t");
    let is_nil = matches!(p.nth_text(0), "0" | "𝟎") || p.dialect == Dialect::Piexplorer && p.at_word("end");
    if p.at(TauKeyword) || is_tau && !is_subject {
        p.bump_as(TauKeyword);
        continuation(p);
        Tau
    } else if is_nil && !is_subject {
        p.bump();
        Nil
    } else if p.at(Integer) && !is_subject {
        p.unexpected("a process");
        p.bump();
        Error
    } else if at_call(p) {
        call(p)
    } else {
        (p.grammar.atom)(p)
    }
}

/// `.P`, which may be left out. piexplorer also writes `, P`, and pi-sa just `P`.
pub(crate) fn continuation(p: &mut Parser<'_>) {
    if p.at(Dot) || p.dialect == Dialect::Piexplorer && p.at(Comma) {
        p.bump_as(Dot);
        tight(p);
    } else if p.dialect == Dialect::PiSa && at_process(p) && !at_keyword_item(p) {
        tight(p);
    }
}

/// A capitalised name is a call, as is any defined name in some dialects, unless it is used as only a channel or an
/// ambient can be.
fn at_call(p: &Parser<'_>) -> bool {
    let name = p.nth_text(0);
    let may_be_called = spelling::is_capitalised(name) || !p.dialect.capitalises_definitions() && p.at_defined_name();
    if !p.at(Ident) || !may_be_called || spelling::has_overbar(name) {
        return false;
    }
    let has_ambients = p.grammar.has_ambients;
    let has_continuation = || p.nth_closer(1).is_some_and(|closer| p.nth(closer + 1) == Dot);
    match p.nth_on_line(1) {
        Bang | Question => has_ambients,
        LeftBracket => !has_ambients,
        Quote | LeftAngle if p.dialect == Dialect::Pifra => false,
        LeftParen if p.dialect == Dialect::Pifra => !has_continuation(),
        LeftAngle => p.dialect == Dialect::Mwb || p.at_defined_name(),
        LeftParen => has_ambients || !has_continuation() || p.at_defined_name(),
        _ => p.nth(1) != Dot || p.at_defined_name(),
    }
}

fn call(p: &mut Parser<'_>) -> SyntaxKind {
    p.bump_into(NameRef);
    if names::at_list(p.nth_on_line(0)) {
        names::argument_list(p);
    }
    if p.at(Dot) {
        p.error("nothing can follow a call: expected `|`, `+` or the end of the process, found `.`");
    }
    Call
}

/// `(P)`, or the `[P]` of an ambient, which may be empty.
pub(crate) fn bracketed(p: &mut Parser<'_>) {
    let (opener, is_paren) = (p.range(), p.at(LeftParen));
    let enclosing = Enclosing {
        paren: p.enclosing.paren || is_paren,
        bracket: p.enclosing.bracket || !is_paren,
        will_close: p.nth_closer(0).is_some(),
        then_branch: false,
        terminator: None,
    };
    let (closer, spelled) = if is_paren { (RightParen, "`)`") } else { (RightBracket, "`]`") };
    p.bump();
    let is_empty = !is_paren && p.at(closer);
    let is_abandoned = !enclosing.will_close && matches!(p.current(), Semicolon | End);
    if !is_empty && !is_abandoned {
        p.within(enclosing, process);
    }
    if !p.eat(closer) {
        if p.item_is_broken() { p.misfit() } else { p.unclosed(opener, spelled) }
    }
}

/// Stargazer's `@(0,0)`.
fn layout_hint(p: &mut Parser<'_>) {
    let checkpoint = p.checkpoint();
    p.bump();
    let opener = p.range();
    p.bump();
    while matches!(p.current(), Integer | Comma | Dot | Minus) {
        p.bump();
    }
    if !p.eat(RightParen) {
        p.unclosed(opener, "coordinates and `)`");
    }
    p.wrap(checkpoint, LayoutHint);
}

fn at_end_of_process(p: &Parser<'_>) -> bool {
    match p.current() {
        End => true,
        RightParen | RightBracket => !names::at_stray_closer(p),
        _ if at_else(p) && p.enclosing.then_branch => true,
        _ if p.nth_is_terminator(0) => true,
        _ if p.enclosing.will_close => false,
        Semicolon => true,
        _ if p.at_line_start() && at_process(p) => !at_stray_else(p),
        _ => at_keyword_item(p),
    }
}

fn at_stray_else(p: &Parser<'_>) -> bool {
    p.at_word("else") && matches!(p.nth_on_line(1), Ident | Integer | TauKeyword | NewKeyword | At)
}

fn missing_operator(p: &mut Parser<'_>) {
    let is_enclosed = p.enclosing.paren || p.enclosing.bracket;
    if names::at_stray_closer(p) {
        if p.item_is_broken() {
            p.misfit();
        } else {
            p.error_at(p.range(), |p| format!("this `{}` has no opening bracket of its kind", p.nth_text(0)));
        }
    } else if at_else(p) {
        p.error("this `else` has no `if`: put brackets around a `then` branch that uses `|` or `+`");
    } else if at_process(p) {
        p.unexpected(if is_enclosed { "`.`, `|` or `+` between two processes" } else { "`.`, `|`, `+` or `;`" });
    } else {
        p.unexpected(if is_enclosed { "`|`, `+` or a closing bracket" } else { "`|`, `+` or `;`" });
    }
}
