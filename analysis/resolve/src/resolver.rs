//! From a tree to a program: items, and the scopes of names.

mod assertion;
mod bio;
mod join;
mod lints;
mod macros;
mod process;
mod spelling;
mod spi;
mod systems;

use mobilens_model::{Table, ids};
use mobilens_syntax::ast::{self, AstNode};
use mobilens_syntax::{Calculus, Captures, Parse, TextRange, TextSize};
use rustc_hash::{FxHashMap, FxHashSet};

use self::spelling::Speller;
use crate::outline::Calls;
use crate::source::Spelled;
use crate::{
    Binder, BinderId, BinderKind, Definition, DefinitionId, DuplicateKind, Finding, LabelId, Owner, Process, ProcessId,
    Program, Resolved, Root, Source, Use, UseId,
};

/// Resolves every name of a file. What is missing from a broken tree is read as `0`.
pub fn resolve(parse: &Parse, calculus: Calculus) -> Resolved {
    resolve_with_imports(parse, calculus, parse.syntax().text_range().end())
}

/// The same for a tree in which the imported files follow the file's own text, which ends at `own_end`.
pub fn resolve_with_imports(parse: &Parse, calculus: Calculus, own_end: TextSize) -> Resolved {
    let file = parse.tree();
    let mut resolver = Resolver::new(calculus, Captures::new(&file), own_end);
    let items: Vec<_> = file.items().collect();
    items.iter().for_each(|item| resolver.declare(item));
    resolver.unfinished_heads = systems::unfinished_heads(&items);
    items.iter().for_each(|item| resolver.item(item));
    resolver.link_calls();
    resolver.mark_textbook_choices(parse);
    let calls = Calls::new(&resolver.program);
    resolver.choose_roots(&calls);
    for item in &items {
        if let ast::Item::Assertion(assertion) = item {
            resolver.assertion(assertion);
        }
    }
    resolver.lint(&calls);

    let Resolver { program, source, mut findings, .. } = resolver;
    findings.retain(|finding| finding.range().start() <= own_end || concerns_importers(finding));
    findings.sort_by_key(|finding| finding.range().start());
    Resolved { program, source, findings }
}

/// The others are matters of tidiness, for whoever checks the imported file itself.
fn concerns_importers(finding: &Finding) -> bool {
    use Finding::{SilentSummand, UndeclaredName, UnusedDefinition, UnusedName};
    !matches!(finding, UndeclaredName { .. } | UnusedName { .. } | UnusedDefinition { .. } | SilentSummand { .. })
}

ids! {
    WordId;
}

/// All that one spelling stands for.
#[derive(Default)]
struct Word {
    text: String,
    /// The binders now in scope, innermost last.
    bound: Vec<BinderId>,
    /// The free or `private` name.
    global: Option<BinderId>,
    /// Where `public` first lists it.
    public: Option<TextRange>,
    /// The restrictions that have ended with no bracket closed since, each with the start of its body.
    ended: Vec<(BinderId, TextSize)>,
    /// Every restricted name, received name and parameter.
    locals: Vec<BinderId>,
    is_restricted: bool,
    compartment: Option<BinderId>,
    definition: Option<DefinitionId>,
    label: Option<LabelId>,
}

/// A use of a free name that is no integer.
struct FreeUse {
    name: UseId,
    /// A restriction that ends just before it, and how far it would have to reach.
    after: Option<(BinderId, TextRange)>,
}

struct Resolver {
    program: Program,
    source: Source,
    findings: Vec<Finding>,
    words: Table<WordId, Word>,
    word_ids: FxHashMap<String, WordId>,
    binder_words: Table<BinderId, WordId>,
    /// The words whose [`Word::ended`] has grown, in order.
    ended: Vec<WordId>,
    free_uses: Vec<FreeUse>,
    /// Calls wait until every definition is known.
    calls: Vec<(ProcessId, WordId, TextRange)>,
    /// The processes read as `0` because a part is missing.
    broken: FxHashSet<ProcessId>,
    /// The names that an assertion mentions, or that a use out of their scope was meant for.
    meant: FxHashSet<BinderId>,
    /// The words that `public` and `private` list.
    declared: Vec<WordId>,
    own_end: TextSize,
    /// Whether the file itself has a `public` line.
    lists_public: bool,
    first_system: Option<TextRange>,
    /// Where the items start that read as systems but are definitions in the making.
    unfinished_heads: FxHashSet<TextSize>,
    captures: Captures,
    speller: Speller,
}

impl Resolver {
    fn new(calculus: Calculus, captures: Captures, own_end: TextSize) -> Self {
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

    /// Declarations hold in the whole file, wherever they stand.
    fn declare(&mut self, item: &ast::Item) {
        let (names, is_private): (Vec<_>, _) = match item {
            ast::Item::Public(public) => (public.names().collect(), false),
            ast::Item::Private(private) => (private.names().collect(), true),
            _ => return,
        };
        self.lists_public |= !is_private && item.syntax().text_range().start() <= self.own_end;
        for name in names {
            let word = self.word(name.text());
            self.declared.push(word);
            let as_private = self.words[word].global.map(|binder| self.source.binder_range(binder));
            if let Some(first) = as_private.or(self.words[word].public.filter(|_| is_private)) {
                self.duplicate(DuplicateKind::Declared, name.text(), name.range(), first);
            } else if is_private {
                self.words[word].global = Some(self.binder(word, BinderKind::Private, name.range()));
            } else {
                self.words[word].public.get_or_insert(name.range());
            }
        }
    }

    fn item(&mut self, item: &ast::Item) {
        match item {
            ast::Item::Definition(definition) => self.definition(definition),
            ast::Item::System(system) => self.system(system),
            ast::Item::Closed(_) => self.program.closed = true,
            ast::Item::Public(public) => {
                for name in public.names() {
                    let word = self.word(name.text());
                    self.global(word, name.range());
                }
            }
            ast::Item::Import(_) | ast::Item::Private(_) | ast::Item::TextbookChoice(_) | ast::Item::Assertion(_) => {}
        }
    }

    fn definition(&mut self, definition: &ast::Definition) {
        let id = self.program.definitions.next_id();
        let whole = definition.syntax().text_range();
        let name = match definition.name() {
            Some(name) => Spelled { text: name.text(), range: name.range() },
            None => Spelled { text: String::new(), range: TextRange::empty(whole.start()) },
        };
        if !name.text.is_empty() {
            let word = self.word(name.text.clone());
            let first = *self.words[word].definition.get_or_insert(id);
            if first != id {
                let first = self.source.definition_name_range(first);
                self.duplicate(DuplicateKind::Definition, name.text.clone(), name.range, first);
            }
        }
        self.source.definitions.push(name);
        self.source.definition_items.push(whole);

        let mut params = self.bind(definition.params(), BinderKind::Parameter(id), DuplicateKind::Parameter);
        let captured = self.captured_parameters(definition, id);
        params.extend(&captured);
        let body = self.enclosed(definition.body(), Owner::Definition(id), whole.end());
        self.unbind(&params);
        self.program.definitions.push(Definition { params, captured: captured.len(), body, calls: Vec::new() });
    }

    fn system(&mut self, system: &ast::System) {
        let Some(process) = system.process() else { return };
        let range = process.syntax().text_range();
        let body = self.enclosed(Some(process), Owner::System, range.end());
        match self.first_system {
            _ if self.unfinished_heads.contains(&system.syntax().text_range().start()) => {}
            Some(first) => self.duplicate(DuplicateKind::System, String::new(), range, first),
            None => {
                self.first_system = Some(range);
                self.program.roots.push(Root::System(body));
            }
        }
    }

    fn mark_textbook_choices(&mut self, parse: &Parse) {
        let choices = self.program.processes.iter().filter(|(_, process)| matches!(process, Process::Choice(_)));
        let is_textbook = |&choice: &ProcessId| parse.has_textbook_choice_at(self.source.process_range(choice).start());
        self.program.textbook_choices = choices.map(|(id, _)| id).filter(is_textbook).collect();
    }

    fn word(&mut self, text: String) -> WordId {
        let words = &mut self.words;
        *self.word_ids.entry(text).or_insert_with_key(|text| words.push(Word { text: text.clone(), ..Word::default() }))
    }

    fn binder(&mut self, word: WordId, kind: BinderKind, range: TextRange) -> BinderId {
        self.binder_words.push(word);
        self.source.binders.push(Spelled { text: self.words[word].text.clone(), range });
        self.program.binders.push(Binder { kind, uses: Vec::new() })
    }

    /// Brings a list of names into scope.
    fn bind(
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

    fn bind_word(&mut self, word: WordId, kind: BinderKind, range: TextRange) -> BinderId {
        let binder = self.binder(word, kind, range);
        let word = &mut self.words[word];
        word.bound.push(binder);
        word.locals.push(binder);
        word.is_restricted |= kind.is_restriction();
        binder
    }

    fn unbind(&mut self, binders: &[BinderId]) {
        for &binder in binders {
            self.words[self.binder_words[binder]].bound.pop();
        }
    }

    /// What a word means where nothing binds it.
    fn global(&mut self, word: WordId, range: TextRange) -> BinderId {
        if let Some(binder) = self.words[word].global {
            return binder;
        }
        let binder = self.binder(word, BinderKind::Free, self.words[word].public.unwrap_or(range));
        *self.words[word].global.insert(binder)
    }

    fn use_word(&mut self, word: WordId, range: TextRange, process: ProcessId) -> UseId {
        let binder = self.words[word].bound.last().copied().unwrap_or_else(|| self.global(word, range));
        self.use_binder(binder, range, process)
    }

    fn use_binder(&mut self, binder: BinderId, range: TextRange, process: ProcessId) -> UseId {
        let id = self.program.uses.push(Use { binder, process });
        self.source.uses.push(range);
        self.program.binders[binder].uses.push(id);
        id
    }

    fn use_name(&mut self, name: &ast::NameRef, process: ProcessId) -> UseId {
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

    fn duplicate(&mut self, kind: DuplicateKind, name: String, range: TextRange, first: TextRange) {
        self.findings.push(Finding::Duplicate { range, kind, name, first });
    }
}
