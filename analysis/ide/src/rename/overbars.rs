//! Renaming within outputs such as `x̄k`, where the spelling of the names decides where the channel ends.

use mobilens_db::Document;
use mobilens_syntax::TextRange;
use mobilens_syntax::ast::{self, AstNode, BarReading};
use rustc_hash::FxHashSet;

use crate::common::notation;

/// What becomes of the brackets of a message that is one word with its channel.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Brackets {
    AsWritten,
    Added,
}

/// What to write for the `renamed` places, in the order of the text.
pub(super) fn respelled(
    document: &Document,
    renamed: &[TextRange],
    name: &str,
    brackets: Brackets,
) -> impl Iterator<Item = (TextRange, String)> + use<> {
    let (mut pending, mut edits): (FxHashSet<_>, _) = (renamed.iter().copied().collect(), Vec::new());
    for output in outputs(document) {
        let is_joined = output.bar_reading() == Some(BarReading::Message);
        let channel = output.channel().filter(|it| it.has_overbar() && (is_joined || output.args().next().is_none()));
        let channel = channel.map(|channel| channel.range()).filter(|range| pending.remove(range));
        edits.extend(channel.map(|range| (range, mobilens_syntax::barred(name))));
        if !is_joined || brackets == Brackets::AsWritten {
            continue;
        }
        let message: Vec<_> = output.args().map(|it| it.syntax().text_range()).collect();
        if channel.is_some() || message.iter().any(|range| pending.contains(range)) {
            let names: Vec<_> =
                message.iter().map(|it| if pending.remove(it) { name } else { &document.text[*it] }).collect();
            let whole = message.into_iter().reduce(TextRange::cover);
            edits.extend(whole.map(|range| (range, format!("<{}>", names.join(", ")))));
        }
    }
    edits.extend(pending.into_iter().map(|range| (range, notation::respelled(document, range, name))));
    edits.sort_by_key(|(range, _)| range.start());
    edits.into_iter()
}

/// The first output with an overbar whose channel would end elsewhere after the renaming.
pub(super) fn misread(before: &Document, after: &Document) -> Option<TextRange> {
    let is_misread = |(old, new): &(ast::Output, ast::Output)| {
        old.bar_reading().is_some() && old.args().count() != new.args().count()
    };
    let (output, _) = outputs(before).zip(outputs(after)).find(is_misread)?;
    Some(ast::Process::Output(output).head_range())
}

fn outputs(document: &Document) -> impl Iterator<Item = ast::Output> + use<> {
    document.parse.syntax().descendants().filter_map(ast::Output::cast)
}
