//! Processes, paths and calls.

use mobilens_syntax::ast::{self, AstNode};
use mobilens_syntax::{TextRange, TextSize};

use super::scopes::Resolver;
use crate::finding::{DuplicateKind, Finding};
use crate::program::{
    BinderId, BinderKind, CapabilityKind, Definition, Owner, Prefix, Process, ProcessId, Term, UseId,
};
use crate::source::{Element, Span};
use crate::stack::deep;

impl Resolver {
    /// A process that is closed off, as by a bracket, so that its restrictions were not meant to reach further.
    pub(super) fn enclosed(&mut self, process: Option<ast::Process>, owner: Owner, end: TextSize) -> ProcessId {
        let outside = self.ended.len();
        let id = self.process(process, owner, end);
        for word in self.ended.drain(outside..) {
            self.words[word].ended.pop();
        }
        id
    }

    /// A missing process is a `0` at `end`.
    pub(super) fn process(&mut self, process: Option<ast::Process>, owner: Owner, end: TextSize) -> ProcessId {
        deep(|| match process {
            None => {
                let nothing = TextRange::empty(end);
                self.reserve(owner, Span { head: nothing, whole: nothing })
            }
            Some(ast::Process::Paren(paren)) => self.enclosed(paren.body(), owner, paren.syntax().text_range().end()),
            Some(ast::Process::Label(label)) => self.label(&label, owner),
            Some(process) => {
                let id = self.reserve(owner, Span { head: process.head_range(), whole: process.syntax().text_range() });
                match self.form(&process, id) {
                    Some(form) => self.program.processes[id] = form,
                    None => _ = self.broken.insert(id),
                }
                id
            }
        })
    }

    pub(super) fn reserve(&mut self, owner: Owner, span: Span) -> ProcessId {
        self.source.processes.push(span);
        self.program.owners.push(owner);
        self.program.processes.push(Process::Nil)
    }

    pub(super) fn part(&mut self, part: Option<ast::Process>, of: ProcessId) -> ProcessId {
        self.process(part, Owner::Process(of), self.source.process_range(of).end())
    }

    pub(super) fn enclosed_part(&mut self, part: Option<ast::Process>, of: ProcessId) -> ProcessId {
        self.enclosed(part, Owner::Process(of), self.source.process_range(of).end())
    }

    fn parts(&mut self, parts: ast::AstChildren<ast::Process>, of: ProcessId) -> Vec<ProcessId> {
        parts.map(|part| self.part(Some(part), of)).collect()
    }

    pub(super) fn name(&mut self, name: Option<ast::NameRef>, of: ProcessId) -> Option<UseId> {
        name.map(|name| self.use_name(&name, of))
    }

    /// `None` if something essential is missing. The other parts are resolved all the same.
    fn form(&mut self, process: &ast::Process, id: ProcessId) -> Option<Process> {
        Some(match process {
            ast::Process::Nil(_) | ast::Process::Paren(_) | ast::Process::Label(_) => Process::Nil,
            ast::Process::Parallel(it) => Process::Parallel(self.parts(it.operands(), id)),
            ast::Process::Choice(it) => Process::Choice(self.parts(it.operands(), id)),
            ast::Process::InternalChoice(it) => Process::InternalChoice(self.parts(it.operands(), id)),
            ast::Process::Restriction(it) => self.restriction(it, id),
            ast::Process::Replication(it) => Process::Replication(self.part(it.body(), id)),
            ast::Process::Test(it) => self.test(it.condition(), it.body(), None, id)?,
            ast::Process::If(it) => self.test(it.condition(), it.then_branch(), it.else_branch(), id)?,
            ast::Process::Call(it) => {
                let name = it.name()?;
                let word = self.word(name.text());
                self.calls.push((id, word, name.range()));
                let mut args = self.terms(it.args(), id);
                args.extend(self.captured_arguments(&name.text(), id));
                Process::Call { definition: None, args }
            }
            ast::Process::Tau(it) => Process::Prefix { prefix: Prefix::Silent, next: self.part(it.continuation(), id) },
            ast::Process::Output(it) => {
                let prefix = Prefix::Output {
                    direction: it.direction(),
                    channel: self.name(it.channel(), id),
                    message: self.terms(it.args(), id),
                };
                Process::Prefix { prefix, next: self.part(it.continuation(), id) }
            }
            ast::Process::Input(it) => {
                let channel = self.name(it.channel(), id);
                let (names, next) = self.reception(it, id);
                Process::Prefix { prefix: Prefix::Input { direction: it.direction(), channel, names }, next }
            }
            ast::Process::Reactions(it) => self.reactions(it, id),
            ast::Process::Reaction(it) => self.reaction(it, id)?,
            ast::Process::Paired(it) => self.paired(it, id)?,
            ast::Process::Ambient(it) if self.has_compartments() => self.compartment(it, id),
            ast::Process::Ambient(it) => {
                let (name, body) = (self.name(it.name(), id), self.enclosed_part(it.body(), id));
                Process::Ambient { name: name?, body }
            }
            ast::Process::Capability(it) => {
                let (target, next) = (self.name(it.target(), id), self.part(it.continuation(), id));
                Process::Prefix { prefix: Prefix::Capability { kind: it.kind(), target: target? }, next }
            }
            ast::Process::CoCapability(it) => {
                self.program.needs_consent = true;
                let (guest, next) = (self.name(it.guest(), id), self.part(it.continuation(), id));
                let guest = if it.kind() == CapabilityKind::Open { None } else { Some(guest?) };
                Process::Prefix { prefix: Prefix::CoCapability { kind: it.kind(), guest }, next }
            }
            ast::Process::Let(it) => self.binding(it, id)?,
            ast::Process::Event(it) => self.event(it, id)?,
            ast::Process::Follow(it) => {
                let (path, next) = (self.name(it.name(), id), self.part(it.continuation(), id));
                Process::Prefix { prefix: Prefix::Follow(path?), next }
            }
        })
    }

    /// The names of an input, and what follows it.
    fn reception(&mut self, input: &ast::Input, id: ProcessId) -> (Vec<BinderId>, ProcessId) {
        let Some(names) = input.patterns().map(|it| ast::Name::cast(it.syntax().clone())).collect::<Option<Vec<_>>>()
        else {
            return self.matched_reception(input, id);
        };
        let names = self.bind(names.into_iter(), BinderKind::Received(id), DuplicateKind::Received);
        let next = self.part(input.continuation(), id);
        self.unbind(&names);
        (names, next)
    }

    fn restriction(&mut self, restriction: &ast::Restriction, id: ProcessId) -> Process {
        let names = self.bind(restriction.names(), BinderKind::Restricted(id), DuplicateKind::Restricted);
        let written = restriction.body();
        let body_start = written.as_ref().map(|body| body.syntax().text_range().start());
        let body = self.part(written, id);
        self.unbind(&names);
        if let Some(body_start) = body_start {
            for &name in &names {
                let word = self.binder_words[name];
                self.words[word].ended.push((name, body_start));
                self.ended.push(word);
            }
        }
        Process::Restriction { names, body }
    }

    fn test(
        &mut self,
        condition: Option<ast::Condition>,
        then: Option<ast::Process>,
        otherwise: Option<ast::Process>,
        id: ProcessId,
    ) -> Option<Process> {
        let left = condition.as_ref().and_then(ast::Condition::left).map(|left| self.term(left, id));
        let right = condition.as_ref().and_then(ast::Condition::right).map(|right| self.term(right, id));
        let then = if otherwise.is_some() { self.enclosed_part(then, id) } else { self.part(then, id) };
        let otherwise = self.part(otherwise, id);
        Some(Process::Test { left: left?, right: right?, equal: !condition?.is_negated(), then, otherwise })
    }

    pub(super) fn terms(&mut self, messages: impl Iterator<Item = ast::Message>, of: ProcessId) -> Vec<Term> {
        messages.map(|message| self.term(message, of)).collect()
    }

    fn term(&mut self, message: ast::Message, of: ProcessId) -> Term {
        match message {
            ast::Message::NameRef(name) => Term::Name(self.use_name(&name, of)),
            ast::Message::Path(path) => Term::Path(self.path(&path, of)),
            ast::Message::Compound(compound) => deep(|| self.compound(&compound, of)),
        }
    }

    fn path(&mut self, path: &ast::Path, of: ProcessId) -> ProcessId {
        let whole = path.syntax().text_range();
        let first = self.program.processes.next_id();
        let mut owner = of;
        for step in path.steps() {
            let (name, kind) = match &step {
                ast::PathStep::Move(it) => (it.target(), Some(it.kind())),
                ast::PathStep::NameRef(name) => (Some(name.clone()), None),
            };
            let Some(name) = name else { continue };
            let head = step.syntax().text_range();
            owner =
                self.reserve(Owner::Process(owner), Span { head, whole: TextRange::new(head.start(), whole.end()) });
            let target = self.use_name(&name, owner);
            let prefix = kind.map_or(Prefix::Follow(target), |kind| Prefix::Capability { kind, target });
            self.program.processes[owner] = Process::Prefix { prefix, next: self.program.processes.next_id() };
        }
        let end = self.reserve(Owner::Process(owner), Span { head: whole, whole });
        self.program.processes[end] = Process::EndOfPath;
        first
    }

    pub(super) fn link_calls(&mut self) {
        for (call, word, range) in std::mem::take(&mut self.calls) {
            let Some(callee) = self.words[word].definition else {
                let name = self.words[word].text.clone();
                let nearest = self.speller.nearest(&name, self.source.definitions.values().map(|it| it.text.as_str()));
                self.findings.push(Finding::UndefinedProcess { range, name, nearest });
                continue;
            };
            self.source.mentions.push((range, Element::Definition(callee)));
            self.program.definitions[callee].calls.push(call);
            if let Process::Call { definition, args } = &mut self.program.processes[call] {
                *definition = Some(callee);
                let Definition { params, captured, .. } = &self.program.definitions[callee];
                let (expected, found) = (params.len() - captured, args.len() - captured);
                if expected != found {
                    let range = self.source.process_range(call);
                    self.findings.push(Finding::BadCall { range, definition: callee, expected, found });
                }
            }
        }
    }
}
