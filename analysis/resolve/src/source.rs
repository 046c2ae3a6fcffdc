//! Where the parts of a [`Program`](crate::program::Program) are in the text, and how they are spelled.

use mobilens_model::Table;
use mobilens_syntax::{TextRange, TextSize};
use rustc_hash::FxHashMap;

use crate::program::{AssertionId, BinderId, DefinitionId, LabelId, ProcessId, UseId};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Source {
    pub(crate) processes: Table<ProcessId, Span>,
    pub(crate) binders: Table<BinderId, Spelled>,
    /// For each part of a message that an input receives without a name, the pattern that it is matched with.
    pub(crate) patterns: FxHashMap<BinderId, TextRange>,
    pub(crate) uses: Table<UseId, TextRange>,
    pub(crate) definitions: Table<DefinitionId, Spelled>,
    pub(crate) definition_items: Table<DefinitionId, TextRange>,
    pub(crate) labels: Table<LabelId, Spelled>,
    pub(crate) assertions: Table<AssertionId, Span>,
    /// The names that are neither a use nor a binder nor the name of a definition.
    pub(crate) mentions: Vec<(TextRange, Element)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    pub head: TextRange,
    pub whole: TextRange,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Spelled {
    pub text: String,
    pub range: TextRange,
}

/// Something that the cursor can be on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Element {
    Use(UseId),
    /// Where a name is bound or declared, or a name in an assertion.
    Binder(BinderId),
    /// The name of a definition, there or in a call.
    Definition(DefinitionId),
    /// A label, at its place or in an assertion.
    Label(LabelId),
}

impl Source {
    /// The name that contains this offset or ends at it.
    pub fn element_at(&self, offset: TextSize) -> Option<(Element, TextRange)> {
        let touching = self.elements().filter(|(_, range)| range.contains_inclusive(offset));
        touching.min_by_key(|(_, range)| range.end() == offset)
    }

    /// Every name that is written. One that stands for several things is listed once for each.
    pub fn elements(&self) -> impl Iterator<Item = (Element, TextRange)> {
        // Uses come first: a free name that nothing declares is its own binder.
        let uses = self.uses.iter().map(|(id, &range)| (Element::Use(id), range));
        let binders = self.binders.iter().map(|(id, name)| (Element::Binder(id), name.range));
        let definitions = self.definitions.iter().map(|(id, name)| (Element::Definition(id), name.range));
        let mentions = self.mentions.iter().map(|&(range, element)| (element, range));
        uses.chain(binders).chain(definitions).chain(mentions).filter(|(_, range)| !range.is_empty())
    }

    /// The innermost process whose [head](Self::head_range) contains this offset or ends at it. Compositions and `0`
    /// are never found.
    pub fn process_at(&self, program: &crate::program::Program, offset: TextSize) -> Option<ProcessId> {
        use crate::program::Process::{Choice, EndOfPath, InternalChoice, Nil, Parallel};
        let has_head =
            |id| !matches!(program.processes[id], Nil | EndOfPath | Parallel(_) | Choice(_) | InternalChoice(_));
        let touching = self.processes.iter().filter(|&(id, span)| span.head.contains_inclusive(offset) && has_head(id));
        touching.min_by_key(|(_, span)| (span.head.end() == offset, span.head.len())).map(|(id, _)| id)
    }

    pub fn assertion_at(&self, offset: TextSize) -> Option<AssertionId> {
        self.assertions.iter().find(|(_, span)| span.whole.contains(offset)).map(|(id, _)| id)
    }

    /// An action without its continuation (`net<key>`), `new x, y`, `!`, a test, a call, or the name of an ambient.
    pub fn head_range(&self, process: ProcessId) -> TextRange {
        self.processes[process].head
    }

    /// The whole process, without labels or parentheses around it. Empty for a `0` that is left out.
    pub fn process_range(&self, process: ProcessId) -> TextRange {
        self.processes[process].whole
    }

    pub fn binder_name(&self, binder: BinderId) -> &str {
        &self.binders[binder].text
    }

    /// For a free name: where `public` lists it, or else its first use.
    /// The pattern that an input has in place of this name, which has no spelling.
    pub fn pattern_range(&self, binder: BinderId) -> Option<TextRange> {
        self.patterns.get(&binder).copied()
    }

    pub fn binder_range(&self, binder: BinderId) -> TextRange {
        self.binders[binder].range
    }

    /// Empty for a name that a macro captures at a call.
    pub fn use_range(&self, name: UseId) -> TextRange {
        self.uses[name]
    }

    pub fn definition_name(&self, definition: DefinitionId) -> &str {
        &self.definitions[definition].text
    }

    pub fn definition_name_range(&self, definition: DefinitionId) -> TextRange {
        self.definitions[definition].range
    }

    /// The whole item.
    pub fn definition_range(&self, definition: DefinitionId) -> TextRange {
        self.definition_items[definition]
    }

    /// Without the `@`.
    pub fn label_name(&self, label: LabelId) -> &str {
        &self.labels[label].text
    }

    /// The whole item.
    pub fn assertion_range(&self, assertion: AssertionId) -> TextRange {
        self.assertions[assertion].whole
    }

    /// What follows `assert`, without the `;`.
    pub fn property_range(&self, assertion: AssertionId) -> TextRange {
        self.assertions[assertion].head
    }
}
