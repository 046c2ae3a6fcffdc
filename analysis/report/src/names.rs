//! Gives each name of a run a spelling of its own.

use mobilens_db::{AnalysedSystem, Document};
use mobilens_execute::{Stamp, Value};
use mobilens_lower::OriginSource;
use mobilens_model::OriginId;
use mobilens_resolve::BinderKind;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::lexicon::Lexicon;

/// How the names that the context makes up are spelled.
const OF_CONTEXT: &str = "ctx";

pub(crate) struct Names<'a> {
    document: &'a Document<'a>,
    system: AnalysedSystem<'a>,
    /// What a place without a name is called.
    pub nameless_place: Option<&'static str>,
    style: Style<'a>,
    /// The number of each name among those of its spelling. They count from 1 in the order of their first mention.
    numbers: FxHashMap<Value, usize>,
    counts: FxHashMap<&'a str, usize>,
    introduced: FxHashSet<Value>,
    /// The names in the order in which they got their numbers.
    history: Vec<Value>,
}

enum Style<'a> {
    /// Names are `reply#1` and `reply#2`, or just `reply` if there is no other.
    Trace,
    /// Names are `reply` and `reply_2`, which can be parsed and never change. They avoid these spellings of the file.
    Notation(FxHashSet<&'a str>),
}

impl<'a> Names<'a> {
    pub fn for_trace(document: &'a Document<'a>, system: AnalysedSystem<'a>, lexicon: &Lexicon) -> Self {
        let (numbers, counts, introduced, history) = Default::default();
        Self {
            document,
            system,
            nameless_place: lexicon.nameless_place,
            style: Style::Trace,
            numbers,
            counts,
            introduced,
            history,
        }
    }

    pub fn for_notation(document: &'a Document<'a>, system: AnalysedSystem<'a>, lexicon: &Lexicon) -> Self {
        let written = document.program.binders.ids().map(|binder| document.source.binder_name(binder));
        let mut names =
            Self { style: Style::Notation(written.collect()), ..Self::for_trace(document, system, lexicon) };
        // Definitions mention these, so they must keep their spelling.
        for origin in system.model.origins.ids() {
            if names.is_global(origin) {
                names.spell(Value::name(origin, Stamp::ROOT));
            }
        }
        names
    }

    /// Whether it is a name that no `new` binds.
    pub fn is_global(&self, origin: OriginId) -> bool {
        let kind = self.system.binder(origin).map(|binder| self.document.program.binders[binder].kind);
        kind.is_some_and(|kind| !matches!(kind, BinderKind::Restricted(_)))
    }

    /// Whether the pattern of a rule binds it, so that it needs no `new`.
    pub fn is_defined_by_rules(&self, origin: OriginId) -> bool {
        self.system.binder(origin).is_some_and(|binder| self.document.is_defined_by_rules(binder))
    }

    /// The spelling of an origin without a number, or `None` if its values are no names.
    pub fn stem(&self, origin: OriginId) -> Option<&'a str> {
        match self.system.map.origin(origin) {
            OriginSource::Name(binder) => Some(self.document.source.binder_name(binder)),
            OriginSource::ContextName => Some(OF_CONTEXT),
            OriginSource::ContextAmbient => self.nameless_place,
            _ => None,
        }
    }

    pub fn spell(&mut self, value: Value) -> Option<String> {
        let stem = self.stem(value.origin)?;
        if self.system.binder(value.origin).is_some_and(|binder| self.document.only_names_places(binder)) {
            return Some(stem.to_owned());
        }
        let count = self.counts.entry(stem).or_default();
        let number = *self.numbers.entry(value.clone()).or_insert_with(|| {
            self.history.push(value);
            *count += 1;
            *count
        });
        Some(match &self.style {
            Style::Trace if *count > 1 => format!("{stem}#{number}"),
            Style::Notation(written) if number > 1 => {
                let mut spelling = format!("{stem}_{number}");
                while written.contains(spelling.as_str()) {
                    spelling.push('\'');
                }
                spelling
            }
            _ => stem.to_owned(),
        })
    }

    /// Whether this is a name of the context that no step has mentioned yet.
    pub fn introduce(&mut self, value: Value) -> bool {
        let is_new = match self.style {
            Style::Trace => self.introduced.insert(value.clone()),
            Style::Notation(_) => !self.numbers.contains_key(&value),
        };
        is_new && self.system.map.origin(value.origin) == OriginSource::ContextName
    }

    pub fn start_again(&mut self) {
        self.introduced.clear();
    }

    /// The present point in the numbering, to go back to with [`Self::forget_since`].
    pub fn mark(&self) -> usize {
        self.history.len()
    }

    /// Frees the numbers of names that only a step not taken would have made.
    pub fn forget_since(&mut self, mark: usize) {
        for value in self.history.split_off(mark) {
            self.numbers.remove(&value);
            if let Some(count) = self.stem(value.origin).and_then(|stem| self.counts.get_mut(stem)) {
                *count -= 1;
            }
        }
    }
}
