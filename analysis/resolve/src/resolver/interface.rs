//! What one piece of a file can share with the others, found by resolving it alone.

use std::hash::BuildHasher;

use mobilens_syntax::ast::{self, AstNode};
use mobilens_syntax::{Calculus, Captures, Piece, TextSize};
use rustc_hash::FxBuildHasher;

use super::scopes::{Resolver, WordId};
use crate::program::{BinderKind, Owner, Process};
use crate::source::Element;

/// A spelling as a definition, a label or a name. It is a hash: a collision only keeps more pieces together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Word(pub(crate) u64);

#[derive(Clone, Copy, Hash)]
enum Namespace {
    Definition,
    Label,
    Name,
    /// The text of a whole piece.
    Piece,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Interface {
    /// The words that it defines, declares, calls or mentions. Every piece with one of them belongs with it.
    pub(crate) shared: Vec<Word>,
    /// Those of them that are names which it uses and does not bind.
    pub(crate) unbound: Vec<Word>,
    /// Those of them that it declares `private`.
    pub(crate) private: Vec<Word>,
    /// Those of them that stand for every restriction with that spelling, as in `secret s`.
    pub(crate) asserted: Vec<Word>,
    /// The names that it restricts.
    pub(crate) restricted: Vec<Word>,
    pub(crate) scope: Scope,
    /// How many processes it has, as written.
    pub(crate) size: usize,
    /// Decides its unit, unless it belongs with an earlier piece. Most edits leave it alone.
    pub(crate) key: Word,
}

/// What a piece says of the whole file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scope {
    Nothing,
    Closed,
    ListsPublic,
    /// Its meaning depends on every other piece.
    Everything,
}

impl Word {
    fn new(namespace: Namespace, text: &str) -> Self {
        Word(FxBuildHasher.hash_one((namespace, text)))
    }
}

impl Interface {
    /// One for each piece.
    pub fn of(pieces: &[Piece], calculus: Calculus) -> Vec<Interface> {
        let mut resolver = Resolver::new(calculus, Captures::default(), TextSize::new(0));
        pieces.iter().map(|piece| resolver.interface(piece)).collect()
    }

    fn declare(&mut self, names: impl Iterator<Item = ast::Name>) {
        self.shared.extend(names.map(|name| Word::new(Namespace::Name, &name.text())));
    }

    fn assert(&mut self, property: &ast::Property) {
        // These are read at a label, so they mean what they mean there.
        let at_label = match property {
            ast::Property::Count(it) => [it.per(), None],
            ast::Property::Apart(it) => [it.per(), None],
            ast::Property::Origin(it) => [it.name(), None],
            ast::Property::SameCopy(it) => [it.left(), it.right()],
            // Even with a label, an `agreement` counts each `begin` of the file.
            ast::Property::DeadlockFree(_) | ast::Property::Agreement(_) => return self.scope = Scope::Everything,
            ast::Property::Progress(it) if it.label().is_none() => return self.scope = Scope::Everything,
            ast::Property::Secret(_)
            | ast::Property::Progress(_)
            | ast::Property::Reachable(_)
            | ast::Property::Unreachable(_)
            | ast::Property::Bounded(_)
            | ast::Property::RaceFree(_)
            | ast::Property::Never(_) => [None, None],
        };
        for name in property.syntax().descendants().filter_map(ast::NameRef::cast) {
            let is_label = name.syntax().parent().is_some_and(|parent| ast::LabelRef::can_cast(parent.kind()));
            let word = Word::new(if is_label { Namespace::Label } else { Namespace::Name }, &name.text());
            self.shared.push(word);
            self.asserted.extend((!is_label && !at_label.contains(&Some(name))).then_some(word));
        }
    }
}

impl Resolver {
    /// Nothing is declared to this resolver, so each name that the piece does not bind comes out as free.
    fn interface(&mut self, piece: &Piece) -> Interface {
        let (shared, unbound, private, asserted, restricted) = Default::default();
        let (scope, key) = (Scope::Nothing, Word(0));
        let mut interface = Interface { shared, unbound, private, asserted, restricted, scope, size: 0, key };
        let node = piece.syntax();
        match ast::Item::cast(node.clone()) {
            Some(ast::Item::Definition(definition)) => {
                interface.shared.extend(definition.name().map(|name| Word::new(Namespace::Definition, &name.text())));
                interface.scope = if definition.is_macro() { Scope::Everything } else { Scope::Nothing };
                self.observe(&mut interface, |resolver| resolver.item(&ast::Item::Definition(definition)));
            }
            Some(ast::Item::Private(it)) => {
                interface.declare(it.names());
                interface.private = interface.shared.clone();
            }
            Some(ast::Item::Public(it)) => {
                interface.declare(it.names());
                interface.scope = Scope::ListsPublic;
            }
            Some(ast::Item::Assertion(it)) => it.property().into_iter().for_each(|it| interface.assert(&it)),
            Some(ast::Item::Closed(_)) => interface.scope = Scope::Closed,
            Some(ast::Item::Import(_) | ast::Item::System(_)) => interface.scope = Scope::Everything,
            Some(ast::Item::TextbookChoice(_)) => {}
            None => self.observe(&mut interface, |resolver| {
                resolver.enclosed(ast::Process::cast(node.clone()), Owner::System, node.text_range().end());
            }),
        }
        let by_text = || Word::new(Namespace::Piece, &node.to_string());
        interface.key = interface.shared.first().copied().unwrap_or_else(by_text);
        interface
    }

    /// Adds to an interface what one act of resolving comes across.
    fn observe(&mut self, interface: &mut Interface, resolve: impl FnOnce(&mut Self)) {
        let (processes, binders, uses) =
            (self.program.processes.len(), self.program.binders.len(), self.program.uses.len());
        resolve(self);
        let (program, word) = (&self.program, |namespace, word: WordId| Word::new(namespace, &self.words[word].text));
        interface.size = program.processes.values().skip(processes).filter(|it| **it != Process::Nil).count();
        interface.shared.extend(self.calls.drain(..).map(|(_, callee, _)| word(Namespace::Definition, callee)));
        for (_, element) in std::mem::take(&mut self.source.mentions) {
            let Element::Label(label) = element else { continue };
            interface.shared.push(Word::new(Namespace::Label, self.source.label_name(label)));
        }
        let used = program.uses.values().skip(uses).map(|it| it.binder);
        let unbound = used.filter(|&binder| program.binders[binder].kind == BinderKind::Free);
        interface.unbound.extend(unbound.map(|binder| word(Namespace::Name, self.binder_words[binder])));
        interface.shared.extend(&interface.unbound);
        let bound = program.binders.values().zip(self.binder_words.values()).skip(binders);
        let restricted = bound.filter(|(binder, _)| binder.kind.is_restriction());
        interface.restricted.extend(restricted.map(|(_, &name)| word(Namespace::Name, name)));
    }
}
