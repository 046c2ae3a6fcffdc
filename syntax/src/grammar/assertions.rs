//! What follows `assert`. A production stops at the first operand that is missing, so those that it did read keep
//! their places.

use super::names;
use crate::kind::SyntaxKind::{self, *};
use crate::parser::cursor::Parser;
use crate::spelling;

const PROPERTIES: &str = "a property (`secret`, `reachable`, `unreachable`, `count`, `bounded`, `origin`, \
    `same_copy`, `race_free`, `never`, `progress`, `deadlock_free` or `agreement`)";

/// `None` once an error has been reported.
type Parsed = Option<()>;

pub(super) fn property(p: &mut Parser<'_>) {
    let (kind, operands): (SyntaxKind, fn(&mut Parser<'_>) -> Parsed) = match p.nth_text(0) {
        "secret" => (Secret, name),
        "reachable" => (Reachable, label),
        "unreachable" => (Unreachable, label),
        "count" => (Count, count),
        "bounded" => (Bounded, label),
        "origin" => (Origin, origin),
        "same_copy" => (SameCopy, same_copy),
        "race_free" => (RaceFree, name),
        "never" if p.nth(1) == At => (Apart, apart),
        "never" => (Never, never),
        "progress" => (Progress, optional_label),
        "deadlock_free" => (DeadlockFree, |_| Some(())),
        "agreement" => (Agreement, optional_label),
        "injective" => (Agreement, |p| word(p, "agreement", Keyword).and_then(|()| optional_label(p))),
        _ => return p.expected(PROPERTIES),
    };
    let checkpoint = p.checkpoint();
    p.bump_as(if p.at_word("injective") { InjectiveKeyword } else { Keyword });
    operands(p);
    p.wrap(checkpoint, kind);
}

/// `(@a + @b) <= n per x`
fn count(p: &mut Parser<'_>) -> Parsed {
    token(p, LeftParen, "`(`")?;
    label(p)?;
    while p.eat(Plus) {
        label(p)?;
    }
    token(p, RightParen, "`+` or `)`")?;
    token(p, AtMost, "`<=`")?;
    if p.at(Integer) && spelling::canonical(p.nth_text(0)).parse::<u64>().is_err() {
        p.unexpected("a number below 2^64");
    }
    token(p, Integer, "a number")?;
    optional_per(p)
}

/// `@a with @b per x`
fn apart(p: &mut Parser<'_>) -> Parsed {
    label(p)?;
    word(p, "with", Keyword)?;
    label(p)?;
    optional_per(p)
}

fn optional_per(p: &mut Parser<'_>) -> Parsed {
    if p.at_word("per") && (!p.at_line_start() || p.nth_on_line(1) == Ident) {
        p.bump_as(Keyword);
        name(p)?;
    }
    Some(())
}

/// `(@l, x) in {a, b, context}`
fn origin(p: &mut Parser<'_>) -> Parsed {
    label_and_names(p, 1)?;
    if !p.eat(InKeyword) {
        word(p, "in", InKeyword)?;
    }
    require(p, p.at(LeftBrace), "`{`")?;
    names::list(p, OriginSet, |p| {
        if p.at_word("context") {
            p.bump_as(ContextKeyword);
            return true;
        }
        name(p).is_some()
    });
    Some(())
}

/// `(@l, x, y)`
fn same_copy(p: &mut Parser<'_>) -> Parsed {
    label_and_names(p, 2)
}

/// `a inside b`
fn never(p: &mut Parser<'_>) -> Parsed {
    name(p)?;
    word(p, "inside", Keyword)?;
    name(p)
}

fn label_and_names(p: &mut Parser<'_>, names: usize) -> Parsed {
    token(p, LeftParen, "`(`")?;
    label(p)?;
    for _ in 0..names {
        token(p, Comma, "`,` and a name")?;
        name(p)?;
    }
    token(p, RightParen, "`)`")
}

/// A label that starts a line starts the system.
fn optional_label(p: &mut Parser<'_>) -> Parsed {
    if p.nth_on_line(0) == At { label(p) } else { Some(()) }
}

fn label(p: &mut Parser<'_>) -> Parsed {
    require(p, p.at(At), "a label such as `@here`")?;
    let checkpoint = p.checkpoint();
    let is_named = names::label(p, NameRef);
    p.wrap(checkpoint, LabelRef);
    is_named.then_some(())
}

fn name(p: &mut Parser<'_>) -> Parsed {
    (!names::strays_into_next_item(p, "a name") && names::reference(p)).then_some(())
}

fn word(p: &mut Parser<'_>, word: &str, kind: SyntaxKind) -> Parsed {
    require(p, p.at_word(word), &format!("`{word}`"))?;
    p.bump_as(kind);
    Some(())
}

fn token(p: &mut Parser<'_>, kind: SyntaxKind, what: &str) -> Parsed {
    require(p, p.at(kind), what)?;
    p.bump();
    Some(())
}

fn require(p: &mut Parser<'_>, is_present: bool, what: &str) -> Parsed {
    if !is_present {
        p.expected(what);
    }
    is_present.then_some(())
}
