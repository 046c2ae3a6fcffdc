//! The keywords and snippets of each calculus and dialect.

use mobilens_db::Document;
use mobilens_syntax::Dialect;

use super::{Completion, CompletionKind};
use crate::editor::notation;

/// The extensions of the files that have it (all, if empty), the word, its snippet, and what it does.
type Word = (&'static str, &'static str, &'static str, &'static str);

const ITEMS: &[Word] = &[
    ("", "assert", "", "a property to prove"),
    ("", "private", "private ${1:name};", "restricts names in the whole file"),
    ("", "public", "public ${1:name};", "lists the free names"),
    ("", "closed", "closed;", "there is no context"),
    ("", "textbook_choice", "textbook_choice;", "a summand offers the first actions of its parts"),
];

const PROCESSES: &[Word] = &[
    ("", "if", "if ${1:x} = ${2:y} then $0", "compares two names"),
    ("amb", "in", "in ${1:n}", "enters a sibling"),
    ("amb", "out", "out ${1:n}", "leaves the parent"),
    ("amb", "open", "open ${1:n}", "dissolves a boundary"),
    ("amb", "in_", "in_ ${1:n}", "lets an ambient in"),
    ("amb", "out_", "out_ ${1:n}", "lets an ambient out"),
    ("amb", "open_", "", "agrees to be opened"),
    ("spi", "let", "let ${1:x} = ${2:term} in $0", "takes a term apart"),
    ("spi", "begin", "begin(${1:term})", "an event that an `end` must follow"),
    ("spi", "end", "end(${1:term})", "an event that must follow a `begin`"),
    ("join", "def", "def ${1:x}<${2:u}> |> ${3:0} in $0", "reaction rules"),
    ("bio", "enter", "enter ${1:n}", "enters a sibling that accepts"),
    ("bio", "accept", "accept ${1:n}", "lets a sibling enter"),
    ("bio", "exit", "exit ${1:n}", "leaves a parent that expels"),
    ("bio", "expel", "expel ${1:n}", "lets a child exit"),
    ("bio", "merge+", "merge+ ${1:n}", "merges with a sibling"),
    ("bio", "merge-", "merge- ${1:n}", "merges into a sibling"),
    ("bio", "local", "", "talks within the compartment"),
    ("bio", "s2s", "", "talks to a sibling"),
    ("bio", "p2c", "", "talks to a child"),
    ("bio", "c2p", "", "talks to the parent"),
];

const MESSAGES: &[Word] = &[
    ("amb", "in", "in ${1:n}", "a step of a path"),
    ("amb", "out", "out ${1:n}", "a step of a path"),
    ("amb", "open", "open ${1:n}", "a step of a path"),
    ("spi", "pk", "pk(${1:key})", "the public half of a key"),
    ("spi", "senc", "senc(${1:term}, ${2:key})", "encrypts with a shared key"),
    ("spi", "aenc", "aenc(${1:term}, ${2:key})", "encrypts with a public key"),
    ("spi", "sign", "sign(${1:term}, ${2:key})", "signs"),
    ("spi", "hash", "hash(${1:term})", "hashes"),
    ("spi", "sdec", "sdec(${1:term}, ${2:key})", "undoes `senc`, after `let`"),
    ("spi", "adec", "adec(${1:term}, ${2:key})", "undoes `aenc`, after `let`"),
    ("spi", "checksign", "checksign(${1:term}, ${2:key})", "checks a signature, after `let`"),
    ("spi", "getmessage", "getmessage(${1:term})", "reads what is signed, after `let`"),
];

const PROPERTIES: &[Word] = &[
    ("", "secret", "secret ${1:name};", "the context never learns a name"),
    ("", "unreachable", "unreachable @${1:label};", "no thread gets to a label"),
    ("", "count", "count(@${1:label}) <= ${2:1};", "at most so many threads are at a label"),
    ("", "bounded", "bounded @${1:label};", "threads do not pile up at a label"),
    ("", "origin", "origin(@${1:label}, ${2:x}) in {${3:name}};", "where a name comes from"),
    ("", "same_copy", "same_copy(@${1:label}, ${2:x}, ${3:y});", "one copy made both names"),
    ("", "race_free", "race_free ${1:name};", "no messages race"),
    ("", "deadlock_free", "deadlock_free;", "no thread is left waiting"),
    ("amb bio", "never", "never ${1:a} inside ${2:b};", "one ambient is never within another"),
    ("spi", "agreement", "agreement;", "each `end` follows a `begin`"),
    ("spi", "injective", "injective agreement;", "each `end` follows a `begin` of its own"),
];

pub(super) fn of_items(document: &Document) -> impl Iterator<Item = Completion> {
    let definition = notation::definition(document.parse.dialect(), "${1:Name}(${2:x})", "${3:0}");
    keywords(document, ITEMS).chain([snippet("definition", &definition, "a named process")])
}

/// A native spelling would count against the detection of a dialect, so each gets its own.
pub(super) fn of_processes(document: &Document) -> impl Iterator<Item = Completion> {
    let dialect = document.parse.dialect();
    let (restriction, output, input) = match dialect {
        Dialect::Native => ("new ${1:x}.$0", "${1:c}<${2:x}>", "${1:c}(${2:x}).$0"),
        Dialect::Pifra => ("\\$${1:x}.$0", "${1:c}'<${2:x}>.$0", "${1:c}(${2:x}).$0"),
        Dialect::Mwb => ("(^${1:x})$0", "'${1:c}<${2:x}>.$0", "${1:c}(${2:x}).$0"),
        Dialect::Piexplorer => ("new(${1:x}) $0", "${1:c}!${2:x}.$0", "${1:c}?(${2:x}).$0"),
        Dialect::PiSa => ("(# ${1:x})$0", "${1:c}![${2:x}]$0", "${1:c}?[${2:x}]$0"),
    };
    let mut items = vec![
        Completion { kind: CompletionKind::Keyword, ..snippet("new", restriction, "makes a private name") },
        Completion::new("tau", CompletionKind::Keyword, "a silent step"),
    ];
    match document.program.calculus.extension() {
        "pi" | "spi" => items.extend([
            snippet("send", output, "an output"),
            snippet("receive", input, "an input"),
            snippet(
                "server",
                &format!("{}{input}", if dialect == Dialect::PiSa { '*' } else { '!' }),
                "a replicated input",
            ),
        ]),
        "amb" => items.extend([
            snippet("ambient", "${1:n}[$0]", "a named place"),
            snippet("send", "<${1:x}>", "a local message"),
            snippet("receive", "(${1:x}).$0", "a local input"),
        ]),
        _ => {}
    }
    // The other dialects write a server as a recursive definition.
    items.retain(|item| item.label != "server" || matches!(dialect, Dialect::Native | Dialect::PiSa));
    items.into_iter().chain(keywords(document, PROCESSES))
}

pub(super) fn of_messages(document: &Document) -> impl Iterator<Item = Completion> {
    keywords(document, MESSAGES)
}

pub(super) fn of_properties(document: &Document) -> impl Iterator<Item = Completion> {
    keywords(document, PROPERTIES)
}

fn keywords(document: &Document, words: &[Word]) -> impl Iterator<Item = Completion> {
    let extension = document.program.calculus.extension();
    let known = words.iter().filter(move |(files, ..)| files.is_empty() || files.split(' ').any(|it| it == extension));
    known.map(|&(_, word, snippet, detail)| Completion {
        snippet: (!snippet.is_empty()).then(|| snippet.to_owned()),
        ..Completion::new(word, CompletionKind::Keyword, detail)
    })
}

fn snippet(label: &str, snippet: &str, detail: &str) -> Completion {
    Completion { snippet: Some(snippet.to_owned()), ..Completion::new(label, CompletionKind::Snippet, detail) }
}
