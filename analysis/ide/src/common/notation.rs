//! Reading tokens near a place, and writing new text in the notation of a file.

use mobilens_db::Document;
use mobilens_resolve::{BinderId, DefinitionId};
use mobilens_syntax::ast::{self, AstNode};
use mobilens_syntax::{Dialect, SyntaxNode, SyntaxToken, TextRange, TextSize};

pub(crate) const LINE_BREAKS: [char; 2] = ['\n', '\r'];

/// The last token that starts before an offset and is no space or comment.
pub(crate) fn code_before(document: &Document, offset: TextSize) -> Option<SyntaxToken> {
    let touching = document.parse.token_at_offset(offset).left_biased();
    let mut earlier = std::iter::successors(touching, token_before);
    earlier.find(|token| token.text_range().start() < offset && !token.kind().is_trivia())
}

/// Rowan's own `prev_token` gives up at an empty node, and half-typed text has those.
fn token_before(token: &SyntaxToken) -> Option<SyntaxToken> {
    token.prev_token().or_else(|| {
        let start = token.text_range().start();
        token.parent_ancestors().last()?.token_at_offset(start).find(|it| it.text_range().start() < start)
    })
}

/// The nodes around a range of the text, innermost first.
pub(crate) fn nodes_around(document: &Document, range: TextRange) -> impl Iterator<Item = SyntaxNode> + use<> {
    let first = document.parse.token_at_offset(range.start()).right_biased();
    let nodes = first.into_iter().flat_map(|token| token.parent_ancestors());
    nodes.filter(move |node| node.text_range().contains_range(range))
}

/// The parameters that are written, without the names that a macro captures.
pub(crate) fn parameters<'a>(document: &Document<'a>, definition: DefinitionId) -> &'a [BinderId] {
    let definition = &document.program.definitions[definition];
    &definition.params[..definition.params.len() - definition.captured]
}

/// The head of a definition, such as `Name(x, y)`.
pub(crate) fn head(document: &Document, definition: DefinitionId) -> String {
    let names = parameters(document, definition).iter().map(|&name| document.source.binder_name(name).to_owned());
    applied(document, document.source.definition_name(definition), &names.collect::<Vec<_>>())
}

pub(crate) fn applied(document: &Document, name: &str, arguments: &[String]) -> String {
    let needs_brackets = !arguments.is_empty() || document.parse.dialect() == Dialect::Piexplorer;
    if needs_brackets { format!("{name}({})", arguments.join(", ")) } else { name.to_owned() }
}

pub(crate) fn definition(dialect: Dialect, head: &str, body: &str) -> String {
    match dialect {
        Dialect::Native | Dialect::PiSa => format!("{head} := {body};"),
        Dialect::Pifra => format!("{head} = {body}"),
        Dialect::Mwb => format!("agent {head} = {body}"),
        Dialect::Piexplorer => format!("def {head} = {body}"),
    }
}

/// A name to write in the place of another. An overbar stays, since it marks an output.
pub(crate) fn respelled(document: &Document, old: TextRange, name: &str) -> String {
    let is_barred =
        || nodes_around(document, old).next().and_then(ast::NameRef::cast).is_some_and(|it| it.has_overbar());
    let mut letters = name.chars();
    match letters.next() {
        Some(first) if !document.text[old].is_ascii() && is_barred() => format!("{first}\u{304}{}", letters.as_str()),
        _ => name.to_owned(),
    }
}

pub(crate) fn is_integer(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_digit())
}
