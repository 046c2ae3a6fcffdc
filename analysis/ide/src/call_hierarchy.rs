//! Who calls whom, among the definitions and the system.

use mobilens_db::Document;
use mobilens_resolve::{DefinitionId, Element};
use mobilens_syntax::{SyntaxNode, TextRange, TextSize};

use crate::common::files::FileId;
use crate::symbols::{self, Symbol};

/// A definition or the system.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Callable {
    pub file: FileId,
    pub symbol: Symbol,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Calls {
    /// The caller of incoming calls, or the callee of outgoing ones.
    pub other: Callable,
    /// The names of the calls, in the file of the caller.
    pub ranges: Vec<TextRange>,
}

pub(crate) fn callable(document: &Document, file: FileId, offset: TextSize) -> Option<Callable> {
    let offset = match document.source.element_at(offset) {
        Some((Element::Definition(definition), _)) => document.source.definition_name_range(definition).start(),
        _ => offset,
    };
    Items::new(document, file).around(offset)
}

pub(crate) fn incoming(document: &Document, file: FileId, offset: TextSize) -> Vec<Calls> {
    let is_asked = |callee| document.source.definition_range(callee).contains(offset);
    let calls = calls(document).filter(|&(callee, _)| is_asked(callee));
    Items::new(document, file).group(calls.map(|(_, call)| (call.start(), call)))
}

pub(crate) fn outgoing(document: &Document, file: FileId, offset: TextSize) -> Vec<Calls> {
    let items = Items::new(document, file);
    let Some(caller) = items.around(offset) else { return Vec::new() };
    let calls = calls(document).filter(|&(_, call)| caller.symbol.range.contains_range(call));
    items.group(calls.map(|(callee, call)| (document.source.definition_name_range(callee).start(), call)))
}

fn calls(document: &Document) -> impl Iterator<Item = (DefinitionId, TextRange)> {
    document.source.elements().filter_map(|(element, range)| match element {
        Element::Definition(callee) if range != document.source.definition_name_range(callee) => Some((callee, range)),
        _ => None,
    })
}

struct Items {
    file: FileId,
    nodes: Vec<SyntaxNode>,
}

impl Items {
    fn new(document: &Document, file: FileId) -> Self {
        Self { file, nodes: document.parse.syntax().children().collect() }
    }

    fn around(&self, offset: TextSize) -> Option<Callable> {
        let index = self.nodes.partition_point(|node| node.text_range().start() <= offset).checked_sub(1)?;
        let symbol = symbols::process(&self.nodes[index]).filter(|it| it.range.contains_inclusive(offset))?;
        Some(Callable { file: self.file, symbol })
    }

    /// Each call comes with a place in the item that it is listed under.
    fn group(&self, calls: impl Iterator<Item = (TextSize, TextRange)>) -> Vec<Calls> {
        let mut calls: Vec<_> = calls.collect();
        calls.sort_by_key(|&(place, call)| (place, call.start()));
        let mut groups: Vec<Calls> = Vec::new();
        for (place, call) in calls {
            match groups.last_mut().filter(|last| last.other.symbol.range.contains(place)) {
                Some(last) => last.ranges.push(call),
                None => groups.extend(self.around(place).map(|other| Calls { other, ranges: vec![call] })),
            }
        }
        groups
    }
}
