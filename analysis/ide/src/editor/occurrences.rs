//! Every name that is written in a file, with what it stands for.

use mobilens_db::Document;
use mobilens_resolve::{BinderId, BinderKind, DefinitionId, Element, LabelId, Term};
use mobilens_syntax::SyntaxKind;
use mobilens_syntax::ast::{self, AstNode};
use rustc_hash::FxHashMap;

use crate::{TextRange, TextSize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Meaning {
    Name(BinderId),
    Definition(DefinitionId),
    Label(LabelId),
}

pub(super) struct Occurrence {
    pub range: TextRange,
    /// Whether the name is introduced here.
    pub is_declaration: bool,
    /// None if it is unknown, and several if an assertion speaks of all the restrictions with one spelling.
    pub meanings: Vec<Meaning>,
}

/// In the order of the text.
pub(super) fn occurrences(document: &Document) -> Vec<Occurrence> {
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

/// The one that contains an offset, or else ends at it. The `@` of a label counts as part of it.
pub(super) fn at<'a>(document: &Document, all: &'a [Occurrence], offset: TextSize) -> Option<&'a Occurrence> {
    let is_at_sign = document.text.get(offset.into()..).is_some_and(|rest| rest.starts_with('@'));
    let offset = offset + TextSize::new(is_at_sign.into());
    all.iter().rfind(|occurrence| occurrence.range.contains_inclusive(offset))
}

/// Meanings that have to be spelled alike.
#[derive(Default)]
pub(super) struct Links(FxHashMap<Meaning, Meaning>);

impl Links {
    /// A name that a macro captures is one with the names around its uses.
    pub fn through_macros(document: &Document) -> Self {
        let (program, mut links) = (document.program, Self::default());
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
        let (one, other) = (self.leader(one), self.leader(other));
        if one != other {
            self.0.insert(other, one);
        }
    }

    /// The same for all that are linked.
    pub fn leader(&mut self, mut meaning: Meaning) -> Meaning {
        while let Some(&parent) = self.0.get(&meaning) {
            let Some(&grandparent) = self.0.get(&parent) else { return parent };
            self.0.insert(meaning, grandparent);
            meaning = grandparent;
        }
        meaning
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

/// Whether a name gets its value from elsewhere.
pub(super) fn is_variable(document: &Document, binder: BinderId) -> bool {
    matches!(document.program.binders[binder].kind, BinderKind::Received(_) | BinderKind::Parameter(_))
}
