//! The outline of a file.

use mobilens_db::Document;
use mobilens_report::Quote;
use mobilens_resolve::BinderKind;
use mobilens_syntax::ast::{self, AstNode};
use mobilens_syntax::{SyntaxNode, TextRange};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    /// The name is never empty, since editors reject that.
    pub name: String,
    pub kind: SymbolKind,
    /// The parameters of a definition, how a name is made, or the empty string.
    pub detail: String,
    pub range: TextRange,
    /// The name, within `range`.
    pub focus: TextRange,
    /// The restrictions and labels of a definition or of the system.
    pub children: Vec<Symbol>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    Definition,
    System,
    Name,
    Label,
    Assertion,
}

pub(crate) fn symbols(document: &Document) -> Vec<Symbol> {
    let mut inner = restrictions(document).chain(labels(document)).collect::<Vec<_>>();
    inner.sort_by_key(|symbol| symbol.range.start());
    let mut inner = inner.into_iter().peekable();
    let mut symbols = Vec::new();
    for item in document.parse.tree().items() {
        let range = item.syntax().text_range();
        let children = std::iter::from_fn(|| inner.next_if(|it| it.range.end() <= range.end())).collect();
        match &item {
            ast::Item::Public(it) => symbols.extend(it.names().map(|name| named(name.text(), "public", name.range()))),
            ast::Item::Private(it) => {
                symbols.extend(it.names().map(|name| named(name.text(), "private", name.range())))
            }
            ast::Item::Assertion(it) => symbols.extend(it.property().map(|property| {
                let focus = property.syntax().text_range();
                Symbol { kind: SymbolKind::Assertion, range, ..named(document.excerpt(focus), "assert", focus) }
            })),
            _ => symbols.extend(process(item.syntax()).map(|symbol| Symbol { children, ..symbol })),
        }
    }
    symbols
}

/// A definition or the system, without its children.
pub(crate) fn process(item: &SyntaxNode) -> Option<Symbol> {
    let range = item.text_range();
    match ast::Item::cast(item.clone())? {
        ast::Item::Definition(definition) => {
            let (name, parameters) = (definition.name()?, definition.params().map(|it| it.text()).collect::<Vec<_>>());
            let detail = if parameters.is_empty() { String::new() } else { format!("({})", parameters.join(", ")) };
            Some(Symbol { kind: SymbolKind::Definition, range, ..named(name.text(), &detail, name.range()) })
        }
        ast::Item::System(_) => {
            let focus = TextRange::empty(range.start());
            Some(Symbol { kind: SymbolKind::System, range, ..named("system".to_owned(), "", focus) })
        }
        _ => None,
    }
}

fn restrictions(document: &Document) -> impl Iterator<Item = Symbol> {
    let restricted = document.program.binders.iter().filter(|(_, it)| matches!(it.kind, BinderKind::Restricted(_)));
    restricted.map(|(id, _)| named(document.source.binder_name(id).to_owned(), "new", document.source.binder_range(id)))
}

fn labels(document: &Document) -> impl Iterator<Item = Symbol> {
    let names = document.parse.syntax().descendants().filter_map(|node| ast::Label::cast(node)?.name());
    names.map(|name| Symbol { kind: SymbolKind::Label, ..named(format!("@{}", name.text()), "", name.range()) })
}

fn named(name: String, detail: &str, focus: TextRange) -> Symbol {
    Symbol { name, kind: SymbolKind::Name, detail: detail.to_owned(), range: focus, focus, children: Vec::new() }
}
