//! Compartments and paired capabilities.

use mobilens_syntax::{Calculus, TextRange, ast};

use crate::finding::AssertionFault;
use crate::program::{BinderId, BinderKind, Prefix, Process, ProcessId};
use crate::resolver::scopes::Resolver;

impl Resolver {
    pub(in crate::resolver) fn has_compartments(&self) -> bool {
        self.program.calculus == Calculus::BioAmbients
    }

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

    /// The ambients or the compartments that a name in an assertion stands for.
    pub(in crate::resolver) fn ambients_named(&mut self, name: &ast::NameRef) -> Option<Vec<BinderId>> {
        if !self.has_compartments() {
            return self.origins_named(name);
        }
        let word = self.word(name.text());
        let Some(compartment) = self.words[word].compartment else {
            let names = self.words.values().filter(|it| it.compartment.is_some()).map(|it| it.text.as_str());
            let nearest = self.speller.nearest(&name.text(), names);
            return self.fault(name.range(), name.text(), AssertionFault::UnknownCompartment { nearest });
        };
        self.mention(name, std::iter::once(compartment));
        Some(vec![compartment])
    }

    /// One spelling can be both a channel and a compartment.
    pub(in crate::resolver) fn channels_and_ambients(&mut self, name: &ast::NameRef) -> Option<Vec<BinderId>> {
        let word = self.word(name.text());
        let word = &self.words[word];
        match word.compartment {
            Some(_) if word.global.is_none() && word.locals.is_empty() => self.ambients_named(name),
            compartment => Some(self.origins_named(name)?.into_iter().chain(compartment).collect()),
        }
    }
}
