//! Reaction rules.

use mobilens_syntax::ast;

use crate::finding::DuplicateKind;
use crate::program::{Awaited, BinderKind, Owner, Prefix, Process, ProcessId};
use crate::resolver::scopes::Resolver;
use crate::source::Span;

impl Resolver {
    /// A name is bound where a pattern first waits on it.
    pub(in crate::resolver) fn reactions(&mut self, reactions: &ast::Reactions, id: ProcessId) -> Process {
        let (kind, mut names) = (BinderKind::Restricted(id), Vec::new());
        for name in reactions.defined() {
            let word = self.word(name.text());
            if self.words[word].bound.last().is_none_or(|&last| self.program.binders[last].kind != kind) {
                names.push(self.bind_word(word, kind, name.range()));
            }
        }
        let whole = self.source.process_range(id);
        let body = self.reserve(Owner::Process(id), Span { head: whole, whole });
        let parts = reactions.rules_and_body().map(|part| self.enclosed_part(Some(part), body)).collect();
        self.program.processes[body] = Process::Parallel(parts);
        self.unbind(&names);
        Process::Restriction { names, body }
    }

    pub(in crate::resolver) fn reaction(&mut self, reaction: &ast::Reaction, id: ProcessId) -> Option<Process> {
        let awaited =
            |it: ast::Awaited| Some(Awaited { channel: self.name(it.channel(), id)?, length: it.params().count() });
        let pattern: Option<Vec<_>> = reaction.pattern().map(awaited).collect();
        let params = reaction.pattern().flat_map(|it| it.params());
        let names = self.bind(params, BinderKind::Received(id), DuplicateKind::Received);
        let next = self.part(reaction.result(), id);
        self.unbind(&names);
        Some(Process::Prefix { prefix: Prefix::Join { pattern: pattern.filter(|it| !it.is_empty())?, names }, next })
    }
}
