//! Compartments and paired capabilities.

use mobilens_syntax::{TextRange, ast};

use crate::program::{BinderKind, Prefix, Process, ProcessId};
use crate::resolver::scopes::Resolver;

impl Resolver {
    /// Its name is apart from all channels, so no binder captures it.
    pub(in crate::resolver) fn compartment(&mut self, compartment: &ast::Ambient, id: ProcessId) -> Process {
        let nowhere = TextRange::empty(self.source.process_range(id).start());
        let (text, range) = compartment.name().map_or((String::new(), nowhere), |name| (name.text(), name.range()));
        let word = self.word(text);
        let binder = self.words[word].compartment.unwrap_or_else(|| self.binder(word, BinderKind::Compartment, range));
        self.words[word].compartment = Some(binder);
        let name = self.use_binder(binder, range, id);
        Process::Ambient { name, body: self.enclosed_part(compartment.body(), id) }
    }

    pub(in crate::resolver) fn paired(&mut self, paired: &ast::Paired, id: ProcessId) -> Option<Process> {
        let (channel, next) = (self.name(paired.channel(), id), self.part(paired.continuation(), id));
        Some(Process::Prefix { prefix: Prefix::Paired { kind: paired.kind()?, channel: channel? }, next })
    }
}
