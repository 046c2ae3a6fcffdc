//! Definitions, declarations and the system.

use super::{assertions, names, processes};
use crate::SyntaxKind::{self, *};
use crate::outline::continues_process;
use crate::parser::Parser;
use crate::{Calculus, Dialect, spelling};

pub(super) fn item(p: &mut Parser<'_>) {
    if p.eat(Semicolon) {
        return;
    }
    if at_stray_line(p) {
        return p.bump_as(Command);
    }
    let mark = p.mark();
    let kind = match keyword_item(p) {
        _ if p.at_definition() => definition(p),
        Some(production) => production(p),
        None if processes::at_process(p) => system(p),
        None => not_an_item(p),
    };
    p.eat(Semicolon);
    p.wrap(mark, kind);
}

/// A Workbench file is what its author would type, so a word or a number alone on a line answers a prompt or is a
/// command that we do not know. As a system it would do nothing, and keep the agents from being analysed.
fn at_stray_line(p: &Parser<'_>) -> bool {
    p.dialect == Dialect::Mwb
        && matches!(p.current(), Ident | Integer)
        && !spelling::is_capitalised(p.nth_text(0))
        && p.at_line_start()
        && p.nth_on_line(1) == End
        && !matches!(p.nth(1), Dot | Pipe | Plus | CircledPlus | Semicolon)
        && !p.at_definition()
        && !at_keyword_item(p)
}

pub(super) fn at_keyword_item(p: &Parser<'_>) -> bool {
    keyword_item(p).is_some()
}

fn keyword_item(p: &Parser<'_>) -> Option<fn(&mut Parser<'_>) -> SyntaxKind> {
    let is_name = continues_process(p.nth_on_line(1)) || matches!(p.nth(1), Dot | Pipe | Plus | CircledPlus);
    match p.nth_text(0) {
        _ if is_name => None,
        _ if at_definition_keyword(p) => Some(definition),
        "public" => Some(|p| declaration(p, Public)),
        "private" => Some(|p| declaration(p, Private)),
        "#" if p.nth_text(1) == "global" => Some(global),
        "closed" => Some(|p| single_word(p, Closed)),
        "textbook_choice" => Some(|p| single_word(p, TextbookChoice)),
        "assert" => Some(assertion),
        word if p.dialect.starts_import(word) && p.nth(1) == Quoted => Some(import),
        _ => None,
    }
}

fn at_definition_keyword(p: &Parser<'_>) -> bool {
    p.dialect.starts_definition(p.nth_text(0))
        && p.nth_on_line(1) == Ident
        && (p.calculus != Calculus::Join || p.at_definition())
}

fn definition(p: &mut Parser<'_>) -> SyntaxKind {
    if at_definition_keyword(p) {
        p.bump_as(Keyword);
    }
    if p.dialect.capitalises_definitions() && !spelling::is_capitalised(p.nth_text(0)) {
        p.unexpected("a name that starts with a capital letter for this definition");
    }
    names::binder(p);
    if names::at_list(p.current()) {
        names::binder_list(p);
    }
    if p.at(Defines) || p.at(Equal) {
        if p.dialect == Dialect::PiSa {
            p.bump_into(MacroSign)
        } else {
            p.bump()
        }
        p.recovered();
    } else {
        p.expected(if matches!(p.dialect, Dialect::Native | Dialect::PiSa) { "`:=`" } else { "`=`" });
        if p.at_line_start() {
            return Definition;
        }
    }
    processes::process(p);
    Definition
}

fn system(p: &mut Parser<'_>) -> SyntaxKind {
    processes::process(p);
    System
}

fn declaration(p: &mut Parser<'_>, kind: SyntaxKind) -> SyntaxKind {
    p.bump_as(Keyword);
    let mark = p.mark();
    while !names::strays_into_next_item(p, "a name") && names::binder(p) {
        if p.nth_on_line(0) == Ident && !at_keyword_item(p) {
            p.expected("`,` or `;`");
        } else if !p.eat(Comma) {
            break;
        }
    }
    p.wrap(mark, NameList);
    end_of_item(p);
    kind
}

/// `#global a b;`
fn global(p: &mut Parser<'_>) -> SyntaxKind {
    p.bump();
    p.bump_as(Keyword);
    let mark = p.mark();
    while p.nth_on_line(0) == Ident {
        names::binder(p);
        p.eat(Comma);
    }
    p.wrap(mark, NameList);
    end_of_item(p);
    Public
}

fn single_word(p: &mut Parser<'_>, kind: SyntaxKind) -> SyntaxKind {
    p.bump_as(Keyword);
    end_of_item(p);
    kind
}

fn assertion(p: &mut Parser<'_>) -> SyntaxKind {
    p.bump_as(Keyword);
    assertions::property(p);
    end_of_item(p);
    Assertion
}

fn import(p: &mut Parser<'_>) -> SyntaxKind {
    p.bump_as(Keyword);
    p.bump();
    end_of_item(p);
    Import
}

fn not_an_item(p: &mut Parser<'_>) -> SyntaxKind {
    p.unexpected("a definition, a process, a declaration or an assertion");
    p.bump();
    skip_rest_of_item(p);
    Error
}

fn end_of_item(p: &mut Parser<'_>) {
    let ends_here = matches!(p.nth_on_line(0), Semicolon | End) || at_keyword_item(p);
    if !ends_here || p.item_is_broken() {
        p.unexpected("`;`");
        skip_rest_of_item(p);
    }
}

fn skip_rest_of_item(p: &mut Parser<'_>) {
    let at_next_item = |p: &Parser<'_>| p.at_line_start() && processes::at_process(p);
    p.skip_while(|p| !p.at(Semicolon) && !at_next_item(p));
}
