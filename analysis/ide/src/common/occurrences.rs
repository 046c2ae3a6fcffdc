//! Every name that is written in a file, with what it stands for.

use indexmap::IndexSet;
use mobilens_db::Document;
use mobilens_resolve::{BinderId, BinderKind, DefinitionId, Element, LabelId, Term};
use mobilens_syntax::ast::{self, AstNode};
use mobilens_syntax::{SyntaxKind, TextRange, TextSize};
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Meaning {
    Name(BinderId),
    Definition(DefinitionId),
    Label(LabelId),
}

pub(crate) struct Occurrence {
    pub range: TextRange,
    /// Whether the name is introduced here.
    pub is_declaration: bool,
    /// An unknown name has no meaning. It has several if an assertion speaks of all the restrictions with one spelling.
    pub meanings: Vec<Meaning>,
}

/// Lists the occurrences in the order of the text.
pub(crate) fn occurrences(document: &Document) -> Vec<Occurrence> {
    let Document { program, source, .. } = document;
    let mut meanings: FxHashMap<TextRange, Vec<Meaning>> = FxHashMap::default();
    for (element, range) in source.elements() {
        meanings.entry(range).or_default().push(match element {
            Element::Use(name) => Meaning::Name(program.uses[name].binder),
            Element::Binder(binder) => Meaning::Name(binder),
            Element::Definition(definition) => Meaning::Definition(definition),
            Element::Label(label) => Meaning::Label(label),
        });
    }
    // A name may be declared more than once.
    let globals = program.binders.iter().filter(|(_, it)| matches!(it.kind, BinderKind::Free | BinderKind::Private));
    let globals: FxHashMap<_, _> = globals.map(|(id, _)| (source.binder_name(id), Meaning::Name(id))).collect();
    let names = document.parse.syntax().descendants();
    let names = names.filter(|node| matches!(node.kind(), SyntaxKind::Name | SyntaxKind::NameRef));
    let occurrences = names.map(|node| {
        let (range, declared) = (node.text_range(), ast::Name::cast(node));
        let repeated = || Some(vec![*globals.get(declared.as_ref()?.text().as_str())?]);
        let meanings = meanings.remove(&range).or_else(repeated).unwrap_or_default();
        Occurrence { range, is_declaration: declared.is_some(), meanings }
    });
    occurrences.collect()
}

/// The occurrence that contains an offset, or else ends at it. The `@` of a label counts as part of it.
pub(crate) fn at<'a>(document: &Document, all: &'a [Occurrence], offset: TextSize) -> Option<&'a Occurrence> {
    let is_at_sign = document.text.get(offset.into()..).is_some_and(|rest| rest.starts_with('@'));
    let offset = offset + TextSize::new(is_at_sign.into());
    all.iter().rfind(|occurrence| occurrence.range.contains_inclusive(offset))
}

/// Meanings that have to be spelled alike.
pub(crate) struct Links {
    /// The position of a meaning here is its element in `classes`.
    meanings: IndexSet<Meaning>,
    classes: UnionFind<usize>,
}

impl Links {
    /// A name that a macro captures is one with the names around its uses.
    pub fn through_macros(document: &Document) -> Self {
        let program = document.program;
        let mut links = Self { meanings: IndexSet::new(), classes: UnionFind::new_empty() };
        for definition in program.definitions.values().filter(|definition| definition.captured > 0) {
            for (_, arguments) in definition.calls.iter().filter_map(|&call| program.callee(call)) {
                for (&parameter, argument) in definition.params.iter().zip(arguments).rev().take(definition.captured) {
                    if let Term::Name(name) = argument {
                        links.join(Meaning::Name(parameter), Meaning::Name(program.uses[*name].binder));
                    }
                }
            }
        }
        links
    }

    pub fn join(&mut self, one: Meaning, other: Meaning) {
        let (one, other) = (self.class(one), self.class(other));
        self.classes.union(one, other);
    }

    /// A number that all linked meanings share, until the next [`Self::join`].
    pub fn class(&mut self, meaning: Meaning) -> usize {
        match self.meanings.insert_full(meaning) {
            (_, true) => self.classes.new_set(),
            (element, false) => self.classes.find_mut(element),
        }
    }
}

impl Meaning {
    pub fn spelling<'a>(self, document: &Document<'a>) -> &'a str {
        match self {
            Meaning::Name(binder) => document.source.binder_name(binder),
            Meaning::Definition(definition) => document.source.definition_name(definition),
            Meaning::Label(label) => document.source.label_name(label),
        }
    }
}
