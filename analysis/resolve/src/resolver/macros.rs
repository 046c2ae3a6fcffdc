//! The names that a macro captures, as parameters and arguments that are not written.

use mobilens_syntax::TextRange;
use mobilens_syntax::ast::{self, AstNode};
use rustc_hash::FxHashMap;

use super::scopes::Resolver;
use crate::program::{BinderId, BinderKind, DefinitionId, ProcessId, Term};

impl Resolver {
    /// Brings them into scope. Like a free name, each is placed where it is first written, or else nowhere.
    pub(super) fn captured_parameters(&mut self, definition: &ast::Definition, id: DefinitionId) -> Vec<BinderId> {
        let names = self.captures.of(self.source.definition_name(id)).to_vec();
        if names.is_empty() {
            return Vec::new();
        }
        let mut first_uses = FxHashMap::default();
        for name in definition.syntax().descendants().filter_map(ast::NameRef::cast) {
            first_uses.entry(name.text()).or_insert(name.range());
        }
        let nowhere = TextRange::empty(self.source.definition_name_range(id).end());
        let bind = |name: String| {
            let range = first_uses.get(&name).copied().unwrap_or(nowhere);
            let word = self.word(name);
            let binder = self.binder(word, BinderKind::Parameter(id), range);
            self.words[word].bound.push(binder);
            self.words[word].locals.push(binder);
            binder
        };
        names.into_iter().map(bind).collect()
    }

    pub(super) fn captured_arguments(&mut self, callee: &str, call: ProcessId) -> Vec<Term> {
        let nowhere = TextRange::empty(self.source.process_range(call).end());
        let names = self.captures.of(callee).to_vec();
        let pass = |name| {
            let word = self.word(name);
            Term::Name(self.use_word(word, nowhere, call))
        };
        names.into_iter().map(pass).collect()
    }
}
