//! Declarations, definitions and the system.

use mobilens_syntax::ast::{self, AstNode};
use mobilens_syntax::{Parse, TextRange};

use super::scopes::Resolver;
use crate::finding::DuplicateKind;
use crate::program::{BinderKind, Definition, Owner, Process, ProcessId, Root};
use crate::source::Spelled;

impl Resolver {
    /// Declarations hold in the whole file, wherever they stand.
    pub(super) fn declare(&mut self, item: &ast::Item) {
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

    pub(super) fn item(&mut self, item: &ast::Item) {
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

    pub(super) fn mark_textbook_choices(&mut self, parse: &Parse) {
        let choices = self.program.processes.iter().filter(|(_, process)| matches!(process, Process::Choice(_)));
        let is_textbook = |&choice: &ProcessId| parse.has_textbook_choice_at(self.source.process_range(choice).start());
        self.program.textbook_choices = choices.map(|(id, _)| id).filter(is_textbook).collect();
    }
}
