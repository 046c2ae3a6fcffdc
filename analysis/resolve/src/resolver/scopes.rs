//! The resolver's state: what each spelling stands for at the place that it has come to.

use mobilens_model::{Table, ids};
use mobilens_syntax::ast::{self, AstNode};
use mobilens_syntax::{Calculus, Captures, TextRange, TextSize};
use rustc_hash::{FxHashMap, FxHashSet};

use super::spelling::Speller;
use crate::finding::{DuplicateKind, Finding};
use crate::program::{Binder, BinderId, BinderKind, DefinitionId, LabelId, ProcessId, Program, Use, UseId};
use crate::source::{Source, Spelled};

ids! {
    pub(super) WordId;
}

/// All that one spelling stands for.
#[derive(Default)]
pub(super) struct Word {
    pub text: String,
    /// The binders now in scope, innermost last.
    pub bound: Vec<BinderId>,
    /// The free or `private` name.
    pub global: Option<BinderId>,
    /// Where `public` first lists it.
    pub public: Option<TextRange>,
    /// The restrictions that have ended with no bracket closed since, each with the start of its body.
    pub ended: Vec<(BinderId, TextSize)>,
    /// Every restricted name, received name and parameter.
    pub locals: Vec<BinderId>,
    pub is_restricted: bool,
    pub compartment: Option<BinderId>,
    pub definition: Option<DefinitionId>,
    pub label: Option<LabelId>,
}

/// A use of a free name that is no integer.
pub(super) struct FreeUse {
    pub name: UseId,
    /// A restriction that ends just before it, and how far it would have to reach.
    pub after: Option<(BinderId, TextRange)>,
}

pub(super) struct Resolver {
    pub program: Program,
    pub source: Source,
    pub findings: Vec<Finding>,
    pub words: Table<WordId, Word>,
    pub word_ids: FxHashMap<String, WordId>,
    pub binder_words: Table<BinderId, WordId>,
    /// The words whose [`Word::ended`] has grown, in order.
    pub ended: Vec<WordId>,
    pub free_uses: Vec<FreeUse>,
    /// Calls wait until every definition is known.
    pub calls: Vec<(ProcessId, WordId, TextRange)>,
    /// So do the labels on calls.
    pub labelled_calls: Vec<(LabelId, ProcessId, TextRange)>,
    /// The processes read as `0` because a part is missing.
    pub broken: FxHashSet<ProcessId>,
    /// The names that an assertion mentions, or that a use out of their scope was meant for.
    pub meant: FxHashSet<BinderId>,
    /// The words that `public` and `private` list.
    pub declared: Vec<WordId>,
    pub own_end: TextSize,
    /// Whether the file itself has a `public` line.
    pub lists_public: bool,
    pub first_system: Option<TextRange>,
    /// Where the items start that read as systems but are definitions in the making.
    pub unfinished_heads: FxHashSet<TextSize>,
    pub captures: Captures,
    pub speller: Speller,
}

impl Resolver {
    pub fn new(calculus: Calculus, captures: Captures, own_end: TextSize) -> Self {
        Resolver {
            program: Program::empty(calculus),
            source: Source::default(),
            findings: Vec::new(),
            words: Table::default(),
            word_ids: FxHashMap::default(),
            binder_words: Table::default(),
            ended: Vec::new(),
            free_uses: Vec::new(),
            calls: Vec::new(),
            labelled_calls: Vec::new(),
            broken: FxHashSet::default(),
            meant: FxHashSet::default(),
            declared: Vec::new(),
            own_end,
            lists_public: false,
            first_system: None,
            unfinished_heads: FxHashSet::default(),
            captures,
            speller: Speller::default(),
        }
    }

    pub fn word(&mut self, text: String) -> WordId {
        let words = &mut self.words;
        *self.word_ids.entry(text).or_insert_with_key(|text| words.push(Word { text: text.clone(), ..Word::default() }))
    }

    pub fn binder(&mut self, word: WordId, kind: BinderKind, range: TextRange) -> BinderId {
        self.binder_words.push(word);
        self.source.binders.push(Spelled { text: self.words[word].text.clone(), range });
        self.program.binders.push(Binder { kind, uses: Vec::new() })
    }

    /// Brings a list of names into scope.
    pub fn bind(
        &mut self,
        names: impl Iterator<Item = ast::Name>,
        kind: BinderKind,
        twice: DuplicateKind,
    ) -> Vec<BinderId> {
        let bind_one = |name: ast::Name| {
            let word = self.word(name.text());
            let shadowed = self.words[word].bound.last().copied();
            if let Some(first) = shadowed.filter(|&first| self.program.binders[first].kind == kind)
                && self.words[word].text != "_"
            {
                self.duplicate(twice, name.text(), name.range(), self.source.binder_range(first));
            }
            self.bind_word(word, kind, name.range())
        };
        names.map(bind_one).collect()
    }

    pub fn bind_word(&mut self, word: WordId, kind: BinderKind, range: TextRange) -> BinderId {
        let binder = self.binder(word, kind, range);
        let word = &mut self.words[word];
        word.bound.push(binder);
        word.locals.push(binder);
        word.is_restricted |= kind.is_restriction();
        binder
    }

    pub fn unbind(&mut self, binders: &[BinderId]) {
        for &binder in binders {
            self.words[self.binder_words[binder]].bound.pop();
        }
    }

    /// What a word means where nothing binds it.
    pub fn global(&mut self, word: WordId, range: TextRange) -> BinderId {
        if let Some(binder) = self.words[word].global {
            return binder;
        }
        let binder = self.binder(word, BinderKind::Free, self.words[word].public.unwrap_or(range));
        *self.words[word].global.insert(binder)
    }

    pub fn use_word(&mut self, word: WordId, range: TextRange, process: ProcessId) -> UseId {
        let binder = self.words[word].bound.last().copied().unwrap_or_else(|| self.global(word, range));
        self.use_binder(binder, range, process)
    }

    pub fn use_binder(&mut self, binder: BinderId, range: TextRange, process: ProcessId) -> UseId {
        let id = self.program.uses.push(Use { binder, process });
        self.source.uses.push(range);
        self.program.binders[binder].uses.push(id);
        id
    }

    pub fn use_name(&mut self, name: &ast::NameRef, process: ProcessId) -> UseId {
        let word = self.word(name.text());
        let id = self.use_word(word, name.range(), process);
        let binder = self.program.uses[id].binder;
        if self.program.binders[binder].kind == BinderKind::Free && !name.is_integer() {
            let after = self.words[word].ended.last().map(|&(restriction, body_start)| {
                let ancestors = name.syntax().ancestors().map(|node| node.text_range());
                let operand = ancestors.take_while(|range| range.start() > body_start).last().unwrap_or(name.range());
                (restriction, TextRange::new(body_start, operand.end()))
            });
            self.free_uses.push(FreeUse { name: id, after });
        }
        id
    }

    pub fn duplicate(&mut self, kind: DuplicateKind, name: String, range: TextRange, first: TextRange) {
        self.findings.push(Finding::Duplicate { range, kind, name, first });
    }
}
