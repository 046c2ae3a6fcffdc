//! Definitions, declarations and the system.

use super::lookahead::{ItemKeyword, at_definition_keyword, at_keyword_item, at_process, item_keyword};
use super::{assertions, names, processes};
use crate::dialect::table::Dialect;
use crate::kind::SyntaxKind::{self, *};
use crate::parser::cursor::Parser;
use crate::spelling;

pub(super) fn item(p: &mut Parser<'_>) {
    if p.eat(Semicolon) {
        return;
    }
    if at_stray_line(p) {
        return p.bump_as(Command);
    }
    let checkpoint = p.checkpoint();
    let kind = match item_keyword(p) {
        _ if p.at_definition() => definition(p),
        Some(ItemKeyword::Definition) => definition(p),
        Some(ItemKeyword::Public) => declaration(p, Public),
        Some(ItemKeyword::Private) => declaration(p, Private),
        Some(ItemKeyword::Global) => global(p),
        Some(ItemKeyword::Closed) => single_word(p, Closed),
        Some(ItemKeyword::TextbookChoice) => single_word(p, TextbookChoice),
        Some(ItemKeyword::Assert) => assertion(p),
        Some(ItemKeyword::Import) => import(p),
        None if at_process(p) => system(p),
        None => not_an_item(p),
    };
    p.eat(Semicolon);
    p.wrap(checkpoint, kind);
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
    let checkpoint = p.checkpoint();
    while !names::strays_into_next_item(p, "a name") && names::binder(p) {
        if p.nth_on_line(0) == Ident && !at_keyword_item(p) {
            p.expected("`,` or `;`");
        } else if !p.eat(Comma) {
            break;
        }
    }
    p.wrap(checkpoint, NameList);
    end_of_item(p);
    kind
}

/// `#global a b;`
fn global(p: &mut Parser<'_>) -> SyntaxKind {
    p.bump();
    p.bump_as(Keyword);
    let checkpoint = p.checkpoint();
    while p.nth_on_line(0) == Ident {
        names::binder(p);
        p.eat(Comma);
    }
    p.wrap(checkpoint, NameList);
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
    let at_next_item = |p: &Parser<'_>| p.at_line_start() && at_process(p);
    p.skip_while(|p| !p.at(Semicolon) && !at_next_item(p));
}
