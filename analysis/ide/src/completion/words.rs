//! The keywords and snippets that every calculus has, and those from the lexicon of the file's own.

use mobilens_db::Document;
use mobilens_report::{Keyword, lexicon};
use mobilens_syntax::Dialect;

use super::item::{Completion, CompletionKind};
use crate::common::notation;

const ITEMS: &[Keyword] = &[
    Keyword::new("assert", "", "a property to prove"),
    Keyword::new("private", "private ${1:name};", "restricts names in the whole file"),
    Keyword::new("public", "public ${1:name};", "lists the free names"),
    Keyword::new("closed", "closed;", "there is no context"),
    Keyword::new("textbook_choice", "textbook_choice;", "a summand offers the first actions of its parts"),
];

const PROCESSES: &[Keyword] = &[Keyword::new("if", "if ${1:x} = ${2:y} then $0", "compares two names")];

const PROPERTIES: &[Keyword] = &[
    Keyword::new("secret", "secret ${1:name};", "the context never learns a name"),
    Keyword::new("reachable", "reachable @${1:label};", "some run leads a thread to a label"),
    Keyword::new("unreachable", "unreachable @${1:label};", "no thread gets to a label"),
    Keyword::new("count", "count(@${1:label}) <= ${2:1};", "at most so many threads are at a label"),
    Keyword::new("bounded", "bounded @${1:label};", "threads do not pile up at a label"),
    Keyword::new("origin", "origin(@${1:label}, ${2:x}) in {${3:name}};", "where a name comes from"),
    Keyword::new("same_copy", "same_copy(@${1:label}, ${2:x}, ${3:y});", "one copy made both names"),
    Keyword::new("race_free", "race_free ${1:name};", "no messages race"),
    Keyword::new("never", "never @${1:one} with @${2:other};", "no two threads are at these labels at once"),
    Keyword::new("progress", "progress;", "no thread is ever stuck"),
    Keyword::new("deadlock_free", "deadlock_free;", "the system never halts with a thread left waiting"),
];

pub(super) fn of_items(document: &Document) -> impl Iterator<Item = Completion> {
    let definition = notation::definition(document.parse.dialect(), "${1:Name}(${2:x})", "${3:0}");
    keywords(ITEMS).chain([template("definition", &definition, "a named process")])
}

/// A native spelling would count against the detection of a dialect, so each gets its own.
pub(super) fn of_processes(document: &Document) -> impl Iterator<Item = Completion> {
    let (dialect, lexicon) = (document.parse.dialect(), lexicon(document));
    let restriction = match dialect {
        Dialect::Native => "new ${1:x}.$0",
        Dialect::Pifra => "\\$${1:x}.$0",
        Dialect::Mwb => "(^${1:x})$0",
        Dialect::Piexplorer => "new(${1:x}) $0",
        Dialect::PiSa => "(# ${1:x})$0",
    };
    let first = [Keyword::new("new", restriction, "makes a private name"), Keyword::new("tau", "", "a silent step")];
    let templates = (lexicon.templates)(dialect).iter().map(|it| template(it.word, it.snippet, it.detail));
    first.into_iter().map(keyword).chain(templates).chain(keywords(PROCESSES)).chain(keywords(lexicon.processes))
}

pub(super) fn of_messages(document: &Document) -> impl Iterator<Item = Completion> {
    keywords(lexicon(document).messages)
}

pub(super) fn of_properties(document: &Document) -> impl Iterator<Item = Completion> {
    keywords(PROPERTIES).chain(keywords(lexicon(document).properties))
}

fn keywords(words: &[Keyword]) -> impl Iterator<Item = Completion> {
    words.iter().copied().map(keyword)
}

fn keyword(Keyword { word, snippet, detail }: Keyword) -> Completion {
    Completion {
        snippet: (!snippet.is_empty()).then(|| snippet.to_owned()),
        ..Completion::new(word, CompletionKind::Keyword, detail)
    }
}

fn template(label: &str, snippet: &str, detail: &str) -> Completion {
    Completion { snippet: Some(snippet.to_owned()), ..Completion::new(label, CompletionKind::Snippet, detail) }
}
