//! Terms, patterns, `let` and events.

use mobilens_syntax::ast::{self, AstNode};
use mobilens_syntax::{Calculus, TextRange};

use crate::finding::{AssertionFault, DuplicateKind};
use crate::program::{
    BinderId, BinderKind, Compound, EventKind, Expression, ExpressionId, Function, Owner, Pattern, PatternId, Prefix,
    Process, ProcessId, Property, Term,
};
use crate::resolver::scopes::Resolver;
use crate::stack::deep;

/// The patterns of one `let` or input, as far as they are read.
struct Matching {
    /// The `let` or the input, as written.
    binder: ProcessId,
    /// The `let` that does the matching.
    process: ProcessId,
    names: Vec<BinderId>,
}

impl Resolver {
    pub(in crate::resolver) fn has_events(&self) -> bool {
        self.program.calculus == Calculus::Spi
    }

    pub(in crate::resolver) fn binding(&mut self, binding: &ast::Let, id: ProcessId) -> Option<Process> {
        let value = binding.value().and_then(|value| self.expression(value, id));
        let mut matching = Matching { binder: id, process: id, names: Vec::new() };
        let pattern = binding.pattern().and_then(|pattern| self.pattern(pattern, &mut matching));
        let (then, otherwise) = (binding.then_branch(), binding.else_branch());
        let then = if otherwise.is_some() { self.enclosed_part(then, id) } else { self.part(then, id) };
        self.unbind(&matching.names);
        let otherwise = self.part(otherwise, id);
        Some(Process::Let {
            matches: vec![(pattern?, value?)],
            names: matching.names,
            of_input: false,
            then,
            otherwise,
        })
    }

    /// The names of an input that has patterns, and the `let` that follows it: `c(=a, y).P` is
    /// `c(x, y).let =a = x in P`.
    pub(in crate::resolver) fn matched_reception(
        &mut self,
        input: &ast::Input,
        id: ProcessId,
    ) -> (Vec<BinderId>, ProcessId) {
        let process = self.reserve(Owner::Process(id), self.source.processes[id]);
        let mut matching = Matching { binder: id, process, names: Vec::new() };
        let (mut received, mut matches) = (Vec::new(), Vec::new());
        for pattern in input.patterns() {
            if let ast::Pattern::Name(name) = pattern {
                received.push(self.received(name, id));
            } else {
                let (part, value) = self.nameless_part(pattern.syntax().text_range(), &matching);
                received.push(part);
                matches.push(self.pattern(pattern, &mut matching).map(|pattern| (pattern, value)));
            }
        }
        let (then, otherwise) = (self.part(input.continuation(), process), self.part(None, process));
        self.unbind(&matching.names);
        self.unbind(&received);
        if let Some(matches) = matches.into_iter().collect() {
            self.program.processes[process] =
                Process::Let { matches, names: matching.names, of_input: true, then, otherwise };
        }
        (received, process)
    }

    /// A name for the part of a message that is matched with the pattern in `range`, and its one use.
    fn nameless_part(&mut self, range: TextRange, matching: &Matching) -> (BinderId, ExpressionId) {
        let (word, nowhere) = (self.word(String::new()), TextRange::empty(range.start()));
        let part = self.bind_word(word, BinderKind::Received(matching.binder), nowhere);
        self.source.patterns.insert(part, range);
        let name = self.use_binder(part, nowhere, matching.process);
        (part, self.program.expressions.push(Expression::Name(name)))
    }

    fn received(&mut self, name: ast::Name, by: ProcessId) -> BinderId {
        self.bind(std::iter::once(name), BinderKind::Received(by), DuplicateKind::Received)[0]
    }

    /// Each name comes into scope as it is read. `None` if a part is broken; the others are resolved all the same.
    fn pattern(&mut self, pattern: ast::Pattern, matching: &mut Matching) -> Option<PatternId> {
        let pattern = match pattern {
            ast::Pattern::Name(name) => {
                let name = self.received(name, matching.binder);
                matching.names.push(name);
                Pattern::Name(name)
            }
            ast::Pattern::EqualPattern(it) => Pattern::Equal(self.expression(it.value()?, matching.process)?),
            ast::Pattern::TuplePattern(it) => {
                let parts: Vec<_> = deep(|| it.parts().map(|part| self.pattern(part, matching)).collect());
                match parts.into_iter().collect::<Option<Vec<_>>>()? {
                    parts if parts.len() > 1 => Pattern::Tuple(parts),
                    only => return only.first().copied(),
                }
            }
        };
        Some(self.program.patterns.push(pattern))
    }

    /// `None` if a destructor has the wrong number of arguments.
    fn expression(&mut self, message: ast::Message, of: ProcessId) -> Option<ExpressionId> {
        let expression = match message {
            ast::Message::NameRef(name) => Expression::Name(self.use_name(&name, of)),
            ast::Message::Path(_) => return None,
            ast::Message::Compound(it) => {
                let args: Vec<_> = deep(|| it.args().map(|arg| self.expression(arg, of)).collect());
                let args = args.into_iter().collect::<Option<Vec<_>>>()?;
                match (it.destructor(), function_of(&it)) {
                    (Some(destructor), _) if args.len() == destructor.arity() => Expression::Destruct(destructor, args),
                    (Some(_), _) => return None,
                    (None, Function::Tuple) if args.len() == 1 => return Some(args[0]),
                    (None, function) => Expression::Construct(function, args),
                }
            }
        };
        Some(self.program.expressions.push(expression))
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

    pub(in crate::resolver) fn compound(&mut self, compound: &ast::Compound, of: ProcessId) -> Term {
        let args = self.terms(compound.args(), of);
        self.apply(function_of(compound), args)
    }

    fn apply(&mut self, function: Function, args: Vec<Term>) -> Term {
        match (function, &args[..]) {
            (Function::Tuple, &[only]) => only,
            _ => Term::Compound(self.program.compounds.push(Compound { function, args })),
        }
    }
}

/// What is no function has had its error, and is read as one that hides its arguments.
fn function_of(compound: &ast::Compound) -> Function {
    compound.function().unwrap_or(Function::Hash)
}
