//! Expands the forms that all calculi share. A [`Calculus`] expands its own actions.

use std::collections::VecDeque;

use mobilens_model::{OriginKind, Role, Table};
use mobilens_resolve::{
    BinderId, BinderKind, Compound, DefinitionId, Outline, Prefix, Process, ProcessId, Program, Root, Term, UseId, deep,
};
use rustc_hash::FxHashMap;

use super::claims;
use super::draft::{Atom, Call, Condition, CopyId, Draft, Launch, NodeId, Renaming, SILENT, Signature, Step};
use crate::calculus::Calculus;
use crate::map::{Holder, Multimap};
use crate::{ActionSource, Cause, OriginSource, PointSource};

pub(crate) struct Expander<'a> {
    pub program: &'a Program,
    pub outline: &'a Outline,
    pub draft: Draft,
    calculus: &'static dyn Calculus,
    /// What each name holds in the expansion at hand. One table is enough: no definition is expanded within itself.
    values: Table<BinderId, Atom>,
    globals: Vec<BinderId>,
    probed: Multimap<ProcessId, BinderId>,
    entries: FxHashMap<(Instance, DefinitionId, bool), NodeId>,
    unexpanded: VecDeque<Entry>,
    instances: u32,
}

/// What surrounds the process being expanded.
#[derive(Clone, Copy)]
pub(crate) struct Scope {
    pub place: Option<Atom>,
    /// The innermost copy, which makes the names.
    pub copy: Option<CopyId>,
    /// Within a path, where its end returns to.
    pub return_address: Option<Atom>,
    instance: Instance,
}

/// One expansion of a group of definitions.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Instance {
    Shared,
    Own(u32),
}

/// An entry whose body is still to be expanded.
struct Entry {
    node: NodeId,
    definition: DefinitionId,
    instance: Instance,
    replicated_by: Option<ProcessId>,
}

impl Scope {
    /// The scope of what follows a step.
    pub fn after_step(self) -> Scope {
        Scope { place: self.place.map(|_| Atom::Here), ..self }
    }

    pub fn at(self, place: Atom) -> Scope {
        Scope { place: Some(place), ..self }
    }

    pub fn in_copy(self, copy: CopyId) -> Scope {
        Scope { copy: Some(copy), ..self }
    }

    pub fn returning_to(self, address: Atom) -> Scope {
        Scope { return_address: Some(address), ..self }
    }
}

impl<'a> Expander<'a> {
    pub fn new(program: &'a Program, outline: &'a Outline, calculus: &'static dyn Calculus) -> Self {
        let of_kind = |kind| program.binders.iter().filter(move |(_, it)| it.kind == kind).map(|(id, _)| id);
        Expander {
            program,
            outline,
            draft: Draft::new(),
            calculus,
            values: program.binders.map(|_| Atom::Known),
            globals: [BinderKind::Free, BinderKind::Private, BinderKind::Compartment]
                .into_iter()
                .flat_map(of_kind)
                .collect(),
            probed: claims::probed_names(program),
            entries: FxHashMap::default(),
            unexpanded: VecDeque::new(),
            instances: 0,
        }
    }

    pub fn system(&mut self, root: Root) -> Draft {
        for &name in &self.globals {
            let kind = match self.program.binders[name].kind {
                BinderKind::Free => OriginKind::Public,
                BinderKind::Compartment => OriginKind::Internal,
                _ => OriginKind::Private,
            };
            self.values[name] = self.draft.make(kind, OriginSource::Name(name), None);
        }
        self.draft.top_level = self
            .program
            .calculus
            .has_ambients()
            .then(|| self.draft.make(OriginKind::Internal, OriginSource::TopLevel, None));
        let scope = Scope { place: self.draft.top_level, copy: None, return_address: None, instance: Instance::Shared };
        let mut start = Vec::new();
        match root {
            Root::System(process) => self.process(process, scope, &mut start),
            Root::Definition(definition) => {
                let public = |&name| self.draft.make(OriginKind::Public, OriginSource::Name(name), None);
                let args = self.program.definitions[definition].params.iter().map(public).collect();
                self.run(definition, args, None, None, scope, &mut start);
            }
        }
        self.draft.start = start;
        while let Some(entry) = self.unexpanded.pop_front() {
            self.entry_body(entry, scope.after_step());
        }
        self.entries = FxHashMap::default();
        std::mem::replace(&mut self.draft, Draft::new())
    }

    /// Adds to `out` the threads that a process starts as.
    pub fn process(&mut self, process: ProcessId, scope: Scope, out: &mut Vec<Launch>) {
        let program = self.program;
        deep(|| match &program.processes[process] {
            Process::Nil => {}
            Process::Parallel(parts) => parts.iter().for_each(|&part| self.process(part, scope, out)),
            Process::Restriction { names, body } => {
                for &name in names {
                    self.values[name] = self.draft.make(OriginKind::Private, OriginSource::Name(name), scope.copy);
                }
                self.process(*body, scope, out);
            }
            Process::Choice(parts) | Process::InternalChoice(parts) => {
                let is_external = matches!(program.processes[process], Process::Choice(_));
                let node = self.thread(process, Role::Thread, scope, out);
                for &part in parts {
                    let mut step = self.draft.silent(ActionSource::Branch(part));
                    step.unfolds = is_external && self.outline.heads.offers_first_actions(program, process, part);
                    self.continue_as(node, step, part, scope);
                }
            }
            &Process::Test { left, right, equal, then, otherwise } => {
                let node = self.thread(process, Role::Transient, scope, out);
                let [left, right] = [left, right].map(|term| self.term(term, scope, out));
                for (branch, taken) in [(then, true), (otherwise, false)] {
                    let mut step = self.draft.silent(ActionSource::Test { test: process, then: taken });
                    step.guards.push(Condition { left, right, equal: equal == taken });
                    self.continue_as(node, step, branch, scope);
                }
            }
            Process::Replication(body) => self.replicate(*body, process, scope, out),
            Process::Call { .. } => self.call(process, None, scope, out),
            Process::Prefix { prefix: Prefix::Silent, next } => {
                let node = self.thread(process, Role::Thread, scope, out);
                let step = self.prefix_step(process, SILENT, Vec::new());
                self.continue_as(node, step, *next, scope);
            }
            Process::Prefix { .. } | Process::Let { .. } | Process::Ambient { .. } | Process::EndOfPath => {
                self.calculus.expand(self, process, scope, out);
            }
        });
    }

    fn replicate(&mut self, process: ProcessId, bang: ProcessId, scope: Scope, out: &mut Vec<Launch>) {
        let (program, outline) = (self.program, self.outline);
        let is_summand = outline.heads.could_be_summand(process);
        let distributes = |(callee, _)| {
            let unfolds_from_entry = is_summand && outline.sharing.is_shared(&outline.calls, callee);
            !outline.calls.is_recursive(callee) && !unfolds_from_entry
        };
        deep(|| match &program.processes[process] {
            Process::Nil => {}
            Process::Parallel(parts) => parts.iter().for_each(|&part| self.replicate(part, bang, scope, out)),
            Process::Replication(body) => self.replicate(*body, process, scope, out),
            Process::Call { .. } if program.callee(process).is_none_or(distributes) => {
                self.call(process, Some(bang), scope, out);
            }
            _ => {
                let node = self.thread(bang, Role::Replication, scope, out);
                let mut step = self.draft.silent(ActionSource::Copy(bang));
                let copy = self.draft.start_copy(&mut step, OriginSource::Copies(bang));
                let causes = vec![Cause::Replication(bang)];
                let step = Step { unfolds: is_summand, stays: true, repeats: true, causes, ..step };
                self.continue_as(node, step, process, scope.in_copy(copy));
            }
        });
    }

    fn call(&mut self, call: ProcessId, replicated_by: Option<ProcessId>, scope: Scope, out: &mut Vec<Launch>) {
        let Some((callee, args)) = self.program.callee(call) else { return };
        let args = args.iter().map(|&arg| self.term(arg, scope, out)).collect();
        let call = Call { process: call, recursive: self.outline.calls.is_recursive_call(call, callee) };
        self.run(callee, args, Some(call), replicated_by, scope, out);
    }

    /// Expands a definition in place, or else launches its entry.
    fn run(
        &mut self,
        definition: DefinitionId,
        args: Vec<Atom>,
        call: Option<Call>,
        replicated_by: Option<ProcessId>,
        scope: Scope,
        out: &mut Vec<Launch>,
    ) {
        let Outline { calls, sharing, .. } = self.outline;
        let instance = if call.is_some_and(|call| call.recursive) {
            scope.instance
        } else if sharing.is_shared(calls, definition) {
            self.draft.over_budget = true;
            Instance::Shared
        } else if calls.is_recursive(definition) {
            self.instances += 1;
            Instance::Own(self.instances)
        } else {
            return self.body(definition, args, replicated_by, scope, out);
        };
        let node = self.entry(definition, instance, replicated_by);
        let builder = call.filter(|_| args.iter().any(|arg| matches!(arg, Atom::Term(_))));
        let renaming = Renaming(self.draft.nodes[node].params.iter().copied().zip(args).collect());
        let launch = Launch { node, place: scope.place, renaming, call };
        let Some(Call { process, .. }) = builder else { return out.push(launch) };
        // The step before cannot build a term out of what it receives.
        let builder = self.thread(process, Role::Transient, scope, out);
        let step = Step { launches: vec![launch], ..self.draft.silent(ActionSource::Arguments(process)) };
        self.draft.offer(builder, step);
    }

    fn body(
        &mut self,
        definition: DefinitionId,
        args: Vec<Atom>,
        replicated_by: Option<ProcessId>,
        scope: Scope,
        out: &mut Vec<Launch>,
    ) {
        let definition = &self.program.definitions[definition];
        definition.params.iter().zip(args).for_each(|(&param, arg)| self.assign(param, arg));
        match replicated_by {
            Some(bang) => self.replicate(definition.body, bang, scope, out),
            None => self.process(definition.body, scope, out),
        }
    }

    fn entry(&mut self, definition: DefinitionId, instance: Instance, replicated_by: Option<ProcessId>) -> NodeId {
        *self.entries.entry((instance, definition, replicated_by.is_some())).or_insert_with(|| {
            let role = if self.outline.heads.is_unguarded(definition) { Role::Thread } else { Role::Transient };
            let node = self.draft.node(PointSource::Entry(definition), role);
            let params = self.program.definitions[definition].params.iter().map(|_| self.draft.variable()).collect();
            self.draft.nodes[node].params = params;
            self.unexpanded.push_back(Entry { node, definition, instance, replicated_by });
            node
        })
    }

    fn entry_body(&mut self, Entry { node, definition, instance, replicated_by }: Entry, top: Scope) {
        let mut step = self.draft.silent(ActionSource::Entry(definition));
        step.repeats = self.outline.calls.is_recursive(definition);
        let copy = self.draft.start_copy(&mut step, OriginSource::Calls(definition));
        let args = self.draft.nodes[node].params.iter().copied().map(Atom::Variable).collect();
        self.body(definition, args, replicated_by, Scope { instance, ..top.in_copy(copy) }, &mut step.launches);
        self.draft.offer(node, step);
    }

    /// Launches a new node for a process.
    pub fn thread(&mut self, process: ProcessId, role: Role, scope: Scope, out: &mut Vec<Launch>) -> NodeId {
        let node = self.draft.node(PointSource::Process(process), role);
        out.push(Launch::new(node, scope.place));
        node
    }

    /// The step that stands for a written action.
    pub fn prefix_step(&mut self, process: ProcessId, signature: Signature, params: Vec<Atom>) -> Step {
        Step { probed: self.probed_at(process), ..self.draft.step(ActionSource::Prefix(process), signature, params) }
    }

    pub fn probed_at(&self, process: ProcessId) -> Vec<(BinderId, Atom)> {
        self.probed.get(&process).iter().map(|&name| (name, self.values[name])).collect()
    }

    /// Lets a node offer a step, after which it goes on as `next`.
    pub fn continue_as(&mut self, node: NodeId, mut step: Step, next: ProcessId, scope: Scope) {
        self.process(next, scope.after_step(), &mut step.launches);
        self.draft.offer(node, step);
    }

    /// Gives a received name or a parameter its value.
    pub fn assign(&mut self, name: BinderId, value: Atom) {
        self.values[name] = value;
        self.draft.feed(Holder::Binder(name), value);
    }

    pub fn name(&self, name: UseId) -> Atom {
        self.values[self.program.uses[name].binder]
    }

    /// The value of a term. A path adds to `out` the thread that gives it its meaning.
    pub fn term(&mut self, term: Term, scope: Scope, out: &mut Vec<Launch>) -> Atom {
        match term {
            Term::Name(name) => self.name(name),
            Term::Path(path) => self.calculus.structure(self, path, scope, out),
            Term::Compound(compound) => {
                let Compound { function, args } = &self.program.compounds[compound];
                let args = deep(|| args.iter().map(|&arg| self.term(arg, scope, out)).collect());
                self.draft.term(*function, args)
            }
        }
    }
}
