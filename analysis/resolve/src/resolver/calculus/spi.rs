//! Terms, `let` and events.

use mobilens_syntax::{Calculus, ast};

use crate::finding::{AssertionFault, DuplicateKind};
use crate::program::{BinderKind, Compound, EventKind, Function, Prefix, Process, ProcessId, Property, Term};
use crate::resolver::scopes::Resolver;

impl Resolver {
    pub(in crate::resolver) fn has_events(&self) -> bool {
        self.program.calculus == Calculus::Spi
    }

    pub(in crate::resolver) fn binding(&mut self, binding: &ast::Let, id: ProcessId) -> Option<Process> {
        let (destructor, args) = match binding.value() {
            Some(ast::Message::Compound(it)) if it.destructor().is_some() => {
                (it.destructor(), self.terms(it.args(), id))
            }
            value => (None, self.terms(value.into_iter(), id)),
        };
        let names = self.bind(binding.names(), BinderKind::Received(id), DuplicateKind::Received);
        let (then, otherwise) = (binding.then_branch(), binding.else_branch());
        let then = if otherwise.is_some() { self.enclosed_part(then, id) } else { self.part(then, id) };
        self.unbind(&names);
        let otherwise = self.part(otherwise, id);
        let is_whole = !names.is_empty() && args.len() == destructor.map_or(1, |it| it.arity());
        is_whole.then_some(Process::Let { names, destructor, args, then, otherwise })
    }

    pub(in crate::resolver) fn event(&mut self, event: &ast::Event, id: ProcessId) -> Option<Process> {
        let args = self.terms(event.args(), id);
        let term = (!args.is_empty()).then(|| self.apply(Function::Tuple, args));
        let next = self.part(event.continuation(), id);
        Some(Process::Prefix { prefix: Prefix::Event { kind: event.kind(), term: term? }, next })
    }

    pub(in crate::resolver) fn agreement(&mut self, agreement: &ast::Agreement) -> Option<Property> {
        let injective = agreement.is_injective();
        let Some(written) = agreement.label() else { return Some(Property::Agreement { injective, label: None }) };
        let label = self.known_label(Some(written.clone()))?;
        match self.program.labels[label].places.iter().find(|&&it| !self.program.is_event(it, EventKind::End)) {
            Some(&place) => self.fault(written.range(), written.name()?.text(), AssertionFault::NoEnd(place)),
            None => Some(Property::Agreement { injective, label: Some(label) }),
        }
    }

    /// What is no function has had its error, and is read as one that hides its arguments.
    pub(in crate::resolver) fn compound(&mut self, compound: &ast::Compound, of: ProcessId) -> Term {
        let args = self.terms(compound.args(), of);
        self.apply(compound.function().unwrap_or(Function::Hash), args)
    }

    fn apply(&mut self, function: Function, args: Vec<Term>) -> Term {
        match (function, &args[..]) {
            (Function::Tuple, &[only]) => only,
            _ => Term::Compound(self.program.compounds.push(Compound { function, args })),
        }
    }
}
