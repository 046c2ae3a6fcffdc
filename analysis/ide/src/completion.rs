//! Completion. A stand-in name is put at the cursor, and the tree of that text tells what belongs there.

mod assertions;
mod item;
mod names;
mod words;

use mobilens_db::{Code, Document, Severity};
use mobilens_resolve::{Element, ProcessId};
use mobilens_syntax::ast::{self, AstNode};
use mobilens_syntax::{SyntaxKind, SyntaxToken, TextRange, TextSize};
use rustc_hash::FxHashSet;

use self::item::keyword;
use self::names::{definitions, in_scope, labels};
use crate::common::draft::Draft;
use crate::common::notation;

pub use self::item::{Completion, CompletionKind, Completions};

const STAND_IN: &str = "the_cursor_is_here";

pub(crate) fn completions(document: &Document, offset: TextSize) -> Option<Completions> {
    document.text.get(..offset.into())?;
    let before = document.parse.token_at_offset(offset).left_biased().filter(|it| it.text_range().start() < offset);
    let is_inside = |it: &SyntaxToken| it.kind() == SyntaxKind::LineComment || it.text_range().contains(offset);
    if let Some(comment) = before.as_ref().filter(|it| it.kind().is_comment() && is_inside(it)) {
        return codes(&document.text[TextRange::new(comment.text_range().start(), offset)], offset);
    }
    let touching = document.parse.token_at_offset(offset).find(is_word);
    let word = touching.map_or(TextRange::empty(offset), |word| word.text_range());
    let (head, tail) = (&document.text[..word.start().into()], &document.text[word.end().into()..]);
    let draft = Draft::new(document, format!("{head}{STAND_IN}{tail}"), Some(document.parse.dialect()));
    let document = &draft.document();
    let token = document.parse.token_at_offset(word.start()).right_biased().filter(|it| it.text() == STAND_IN)?;

    let mut items = at_stand_in(document, &token);
    if tail.starts_with(['(', '[', '<']) {
        items.retain(|item| item.kind != CompletionKind::Snippet);
        items.iter_mut().for_each(|item| item.snippet = None);
    }
    let mut seen = FxHashSet::default();
    items.retain(|item| !item.label.ends_with(STAND_IN) && seen.insert((item.label.clone(), item.kind)));
    Some(Completions { range: TextRange::new(word.start(), offset), items })
}

fn is_word(token: &SyntaxToken) -> bool {
    let is_spelled_out = token.text().starts_with(|first: char| first.is_ascii_alphabetic());
    token.kind() == SyntaxKind::Ident || token.kind().is_keyword() && is_spelled_out
}

fn at_stand_in(document: &Document, token: &SyntaxToken) -> Vec<Completion> {
    let start = token.text_range().start();
    let previous = notation::code_before(document, start);
    if previous.as_ref().is_some_and(|it| it.kind() == SyntaxKind::At) {
        return labels(document, "").collect();
    }
    if let Some(items) = previous.and_then(|previous| assertions::complete(document, token, &previous)) {
        return items;
    }
    let mut around = token.parent_ancestors();
    let (parent, owner) = (around.next().map(|it| it.kind()), around.next());
    if parent == Some(SyntaxKind::Name) {
        return Vec::new();
    }
    let mut items: Vec<_> = in_scope(document, process_at(document, start)).collect();
    let starts_process = owner.is_some_and(|it| ast::Process::can_cast(it.kind()) && it.text_range().start() == start);
    if parent == Some(SyntaxKind::NameRef) && !starts_process {
        if token.parent_ancestors().any(|it| it.kind() == SyntaxKind::ArgumentList) {
            items.extend(words::of_messages(document));
        }
        return items;
    }
    items.extend(definitions(document));
    items.extend(words::of_processes(document));
    if token.parent_ancestors().any(|it| it.kind() == SyntaxKind::If) || parent != Some(SyntaxKind::NameRef) {
        items.extend(["then", "else"].map(keyword));
    }
    let starts_item =
        token.parent_ancestors().any(|it| ast::Item::can_cast(it.kind()) && it.text_range().start() == start);
    if starts_item || parent != Some(SyntaxKind::NameRef) {
        items.extend(words::of_items(document));
    }
    items
}

/// The process that the stand-in is part of, or where it could not be read, the innermost that is around it.
fn process_at(document: &Document, offset: TextSize) -> Option<ProcessId> {
    if let Some((Element::Use(name), _)) = document.source.element_at(offset) {
        return Some(document.program.uses[name].process);
    }
    let item = document.parse.syntax().children().find(|item| item.text_range().contains(offset))?.text_range();
    let earlier = TextRange::new(item.start(), offset);
    let processes = document.program.processes.ids();
    processes.filter(|&process| earlier.contains_inclusive(document.source.process_range(process).start())).max()
}

/// In a comment, only the codes after `mobilens: allow` are offered.
fn codes(comment: &str, offset: TextSize) -> Option<Completions> {
    let (_, listed) = comment.split_once("mobilens: allow").filter(|(_, listed)| !listed.contains(':'))?;
    let (_, typed) = listed.rsplit_once([' ', ','])?;
    let allowed = Code::ALL.iter().filter(|code| code.default_severity() != Severity::Error);
    let range = TextRange::new(offset - TextSize::of(typed), offset);
    Some(Completions { range, items: allowed.map(|code| keyword(code.name())).collect() })
}
