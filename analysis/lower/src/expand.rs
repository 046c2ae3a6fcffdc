//! Expands the forms that all calculi share. A [`Calculus`] expands its own actions.

use std::collections::VecDeque;

use mobilens_model::{OriginKind, Role, Table};
use mobilens_resolve::{
    BinderId, BinderKind, Compound, DefinitionId, Outline, Prefix, Process, ProcessId, Program, Root, Term, UseId, deep,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::claims;
use crate::draft::{
    Call, CopyId, Draft, DraftAction, DraftGuard, DraftOperand, DraftPointId, DraftSpawn, Probed, Renaming, SILENT,
    Signature,
};
use crate::heads::{Heads, Mark};
use crate::map::Holder;
use crate::multimap::Multimap;
use crate::sources::{ActionSource, Cause, OriginSource, PointSource};

/// What a calculus adds to the forms that all share.
pub(crate) trait Calculus {
    /// Expands a process that is not common to all calculi.
    fn expand(&self, expander: &mut Expander, process: ProcessId, scope: Scope, out: &mut Vec<DraftSpawn>);

    /// The value of a path. Adds to `out` the thread that gives it its meaning, if it has one here.
    fn path(&self, expander: &mut Expander, term: ProcessId, scope: Scope, _out: &mut Vec<DraftSpawn>) -> DraftOperand {
        expander.draft.make(OriginKind::Internal, OriginSource::Path(term), scope.copy)
    }

    /// Once the system is expanded, adds the rules for its kinds of action and, if it `is_open`, its context.
    fn complete(&self, draft: &mut Draft, is_open: bool);
}

pub(crate) struct Expander<'a> {
    pub program: &'a Program,
    pub outline: &'a Outline,
    pub draft: Draft,
    calculus: &'static dyn Calculus,
    /// What each name holds in the expansion at hand. One table is enough: no definition is expanded within itself.
    values: Table<BinderId, DraftOperand>,
    globals: Vec<BinderId>,
    probed: Multimap<ProcessId, BinderId>,
    labelled_calls: FxHashSet<ProcessId>,
    heads: Heads<'a>,
    entries: FxHashMap<(Instance, DefinitionId, Option<Replicator>), DraftPointId>,
    unexpanded: VecDeque<Entry>,
    instances: u32,
    /// The shared definitions that have been expanded for some `!`.
    replicated: FxHashSet<DefinitionId>,
    /// How many more processes may go into expanding those again for another `!`. It starts at the size of the text, so
    /// that the whole expansion stays linear.
    spare_size: usize,
    /// How many processes have been expanded.
    expanded_size: usize,
}

/// What surrounds the process being expanded.
#[derive(Clone, Copy)]
pub(crate) struct Scope {
    pub place: Option<DraftOperand>,
    /// The innermost copy, which makes the names.
    pub copy: Option<CopyId>,
    /// Within a path, where its end returns to.
    pub return_address: Option<DraftOperand>,
    instance: Instance,
}

/// One expansion of a group of definitions.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Instance {
    Shared,
    Own(u32),
}

/// What replicates a process, and so is blamed if its copies pile up.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Replicator {
    /// This `!`.
    One(ProcessId),
    /// Any of several `!` that share an expansion. Some of them may never run, so none is blamed, and each replicated
    /// process stands for its own replication.
    Several,
}

/// An entry whose body is still to be expanded.
struct Entry {
    point: DraftPointId,
    definition: DefinitionId,
    instance: Instance,
    replicated_by: Option<Replicator>,
    /// The first call that leads to it.
    call: Option<Call>,
}

impl Scope {
    /// The scope of what follows a step.
    pub fn after_step(self) -> Scope {
        Scope { place: self.place.map(|_| DraftOperand::Here), ..self }
    }

    pub fn at(self, place: DraftOperand) -> Scope {
        Scope { place: Some(place), ..self }
    }

    pub fn in_copy(self, copy: CopyId) -> Scope {
        Scope { copy: Some(copy), ..self }
    }

    pub fn returning_to(self, address: DraftOperand) -> Scope {
        Scope { return_address: Some(address), ..self }
    }
}

impl<'a> Expander<'a> {
    pub fn new(program: &'a Program, outline: &'a Outline, calculus: &'static dyn Calculus) -> Self {
        let of_kind = |kind| program.binders.iter().filter(move |(_, it)| it.kind == kind).map(|(id, _)| id);
        let is_call = |&place: &ProcessId| program.callee(place).is_some();
        Expander {
            program,
            outline,
            draft: Draft::new(),
            calculus,
            values: program.binders.map(|_| DraftOperand::Known),
            globals: [BinderKind::Free, BinderKind::Private, BinderKind::Compartment]
                .into_iter()
                .flat_map(of_kind)
                .collect(),
            probed: claims::probed_names(program),
            labelled_calls: program.labels.values().flat_map(|label| &label.places).copied().filter(is_call).collect(),
            heads: Heads::new(outline),
            entries: FxHashMap::default(),
            unexpanded: VecDeque::new(),
            instances: 0,
            replicated: FxHashSet::default(),
            spare_size: outline.sharing.written_size,
            expanded_size: 0,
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
            let is_repeat =
                matches!(entry.replicated_by, Some(Replicator::One(_))) && self.replicated.contains(&entry.definition);
            if is_repeat {
                self.repeat_entry(entry, scope.after_step())
            } else {
                self.entry_body(entry, scope.after_step())
            }
        }
        self.heads.fill_twins(&mut self.draft);
        self.entries = FxHashMap::default();
        self.replicated = FxHashSet::default();
        std::mem::replace(&mut self.draft, Draft::new())
    }

    /// Adds to `out` the threads that a process starts as.
    pub fn process(&mut self, process: ProcessId, scope: Scope, out: &mut Vec<DraftSpawn>) {
        let program = self.program;
        self.expanded_size += 1;
        deep(|| match &program.processes[process] {
            Process::Nil => {}
            Process::Parallel(children) => children.iter().for_each(|&child| self.process(child, scope, out)),
            Process::Restriction { names, body } => {
                for &name in names {
                    self.values[name] = self.draft.make(OriginKind::Private, OriginSource::Name(name), scope.copy);
                }
                self.process(*body, scope, out);
            }
            Process::Choice(children) | Process::InternalChoice(children) => {
                let is_external = matches!(program.processes[process], Process::Choice(_));
                let point = self.thread(process, Role::Thread, scope, out);
                for &child in children {
                    let mut action = self.draft.silent(ActionSource::Branch(child));
                    action.unfolds = is_external && self.outline.heads.offers_first_actions(program, process, child);
                    self.continue_as(point, action, child, scope);
                }
            }
            &Process::Test { left, right, equal, then, otherwise } => {
                let point = self.thread(process, Role::Transient, scope, out);
                let [left, right] = [left, right].map(|term| self.term(term, scope, out));
                for (branch, taken) in [(then, true), (otherwise, false)] {
                    let mut action = self.draft.silent(ActionSource::Test { test: process, then: taken });
                    action.guards.push(DraftGuard { left, right, equal: equal == taken });
                    self.continue_as(point, action, branch, scope);
                }
            }
            Process::Replication(body) => self.replicate(*body, Replicator::One(process), scope, out),
            Process::Call { .. } => self.call(process, None, scope, out),
            Process::Prefix { prefix: Prefix::Silent, next } => {
                let point = self.thread(process, Role::Thread, scope, out);
                let action = self.prefix_action(process, SILENT, Vec::new());
                self.continue_as(point, action, *next, scope);
            }
            Process::Prefix { .. } | Process::Let { .. } | Process::Ambient { .. } | Process::EndOfPath => {
                self.calculus.expand(self, process, scope, out);
            }
        });
    }

    fn replicate(&mut self, process: ProcessId, replicator: Replicator, scope: Scope, out: &mut Vec<DraftSpawn>) {
        let (program, outline) = (self.program, self.outline);
        self.expanded_size += 1;
        let is_summand = outline.heads.could_be_summand(process);
        let distributes = |(callee, _)| {
            let unfolds_from_entry = is_summand && outline.sharing.is_shared(&outline.calls, callee);
            !outline.calls.is_recursive(callee) && !unfolds_from_entry
        };
        deep(|| match &program.processes[process] {
            Process::Nil => {}
            Process::Parallel(children) => {
                children.iter().for_each(|&child| self.replicate(child, replicator, scope, out))
            }
            Process::Replication(body) => self.replicate(*body, Replicator::One(process), scope, out),
            Process::Call { .. } if program.callee(process).is_none_or(distributes) => {
                self.call(process, Some(replicator), scope, out);
            }
            _ => {
                let replication = if let Replicator::One(replication) = replicator { replication } else { process };
                let point = self.thread(replication, Role::Replication, scope, out);
                let mut action = self.draft.silent(ActionSource::Copy(replication));
                let copy = self.draft.start_copy(&mut action, OriginSource::Copies(replication));
                let causes = vec![Cause::Replication(replication)];
                let action = DraftAction { unfolds: is_summand, stays: true, repeats: true, causes, ..action };
                self.continue_as(point, action, process, scope.in_copy(copy));
            }
        });
    }

    fn call(&mut self, call: ProcessId, replicated_by: Option<Replicator>, scope: Scope, out: &mut Vec<DraftSpawn>) {
        let Some((callee, args)) = self.program.callee(call) else { return };
        let args = args.iter().map(|&arg| self.term(arg, scope, out)).collect();
        let (recursive, before) = (self.outline.calls.is_recursive_call(call, callee), out.len());
        self.run(callee, args, Some(Call { process: call, recursive }), replicated_by, scope, out);
        if self.labelled_calls.contains(&call) {
            let probed = self.probed_at(call);
            self.heads.mark(&mut self.draft, &mut out[before..], scope.place, Mark::Call(call), &probed);
        }
    }

    /// Expands a definition in place, or else spawns its entry.
    fn run(
        &mut self,
        definition: DefinitionId,
        args: Vec<DraftOperand>,
        call: Option<Call>,
        replicated_by: Option<Replicator>,
        scope: Scope,
        out: &mut Vec<DraftSpawn>,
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
        let point = self.entry(definition, instance, replicated_by, call);
        let builder = call.filter(|_| args.iter().any(|arg| matches!(arg, DraftOperand::Term(_))));
        let renaming = Renaming(self.draft.points[point].params.iter().copied().zip(args).collect());
        let spawn = DraftSpawn { point, place: scope.place, renaming, call };
        let Some(Call { process, .. }) = builder else { return out.push(spawn) };
        // The action before cannot build a term out of what it receives.
        let builder = self.thread(process, Role::Transient, scope, out);
        let action = DraftAction { spawns: vec![spawn], ..self.draft.silent(ActionSource::Arguments(process)) };
        self.draft.offer(builder, action);
    }

    fn body(
        &mut self,
        definition: DefinitionId,
        args: Vec<DraftOperand>,
        replicated_by: Option<Replicator>,
        scope: Scope,
        out: &mut Vec<DraftSpawn>,
    ) {
        let definition = &self.program.definitions[definition];
        definition.params.iter().zip(args).for_each(|(&param, arg)| self.assign(param, arg));
        match replicated_by {
            Some(replicator) => self.replicate(definition.body, replicator, scope, out),
            None => self.process(definition.body, scope, out),
        }
    }

    fn entry(
        &mut self,
        definition: DefinitionId,
        instance: Instance,
        replicated_by: Option<Replicator>,
        call: Option<Call>,
    ) -> DraftPointId {
        *self.entries.entry((instance, definition, replicated_by)).or_insert_with(|| {
            let role = if self.outline.heads.is_unguarded(definition) { Role::Thread } else { Role::Transient };
            let point = self.draft.point(PointSource::Entry(definition), role);
            let params = self.program.definitions[definition].params.iter().map(|_| self.draft.variable()).collect();
            self.draft.points[point].params = params;
            self.unexpanded.push_back(Entry { point, definition, instance, replicated_by, call });
            point
        })
    }

    fn entry_body(&mut self, Entry { point, definition, instance, replicated_by, .. }: Entry, top: Scope) {
        let mut action = self.draft.silent(ActionSource::Entry(definition));
        action.repeats = self.outline.calls.is_recursive(definition);
        let copy = self.draft.start_copy(&mut action, OriginSource::Calls(definition));
        let args = self.draft.points[point].params.iter().copied().map(DraftOperand::Variable).collect();
        self.replicated.extend(replicated_by.map(|_| definition));
        self.body(definition, args, replicated_by, Scope { instance, ..top.in_copy(copy) }, &mut action.spawns);
        if action.repeats {
            self.heads.mark(&mut self.draft, &mut action.spawns, top.place, Mark::Rest, &Probed::new());
        }
        self.draft.offer(point, action);
    }

    /// Expands a shared definition for one more `!` if there is room. Else its entry leads to the expansion that all
    /// further `!` share.
    fn repeat_entry(&mut self, entry: Entry, top: Scope) {
        if self.spare_size == 0 {
            let mut action = self.draft.silent(ActionSource::Entry(entry.definition));
            // Unfolding expects the action of every entry to start a copy.
            self.draft.start_copy(&mut action, OriginSource::Calls(entry.definition));
            let args = self.draft.points[entry.point].params.iter().copied().map(DraftOperand::Variable).collect();
            self.run(entry.definition, args, entry.call, Some(Replicator::Several), top, &mut action.spawns);
            return self.draft.offer(entry.point, action);
        }
        // The entries that it leads to are expanded at once, so that its whole cost is known before the next `!`.
        let (waiting, before) = (std::mem::replace(&mut self.unexpanded, VecDeque::from([entry])), self.expanded_size);
        while let Some(entry) = self.unexpanded.pop_front() {
            self.entry_body(entry, top);
        }
        self.unexpanded = waiting;
        self.spare_size = self.spare_size.saturating_sub(self.expanded_size - before);
    }

    /// Spawns a new point for a process.
    pub fn thread(&mut self, process: ProcessId, role: Role, scope: Scope, out: &mut Vec<DraftSpawn>) -> DraftPointId {
        let point = self.draft.point(PointSource::Process(process), role);
        out.push(DraftSpawn::new(point, scope.place));
        point
    }

    /// The action that stands for a written prefix.
    pub fn prefix_action(
        &mut self,
        process: ProcessId,
        signature: Signature,
        params: Vec<DraftOperand>,
    ) -> DraftAction {
        DraftAction {
            probed: self.probed_at(process),
            ..self.draft.action(ActionSource::Prefix(process), signature, params)
        }
    }

    pub fn probed_at(&self, process: ProcessId) -> Probed {
        self.probed.get(&process).iter().map(|&name| (name, self.values[name])).collect()
    }

    /// Lets a point offer an action, after which it goes on as `next`.
    pub fn continue_as(&mut self, point: DraftPointId, mut action: DraftAction, next: ProcessId, scope: Scope) {
        self.process(next, scope.after_step(), &mut action.spawns);
        self.draft.offer(point, action);
    }

    /// Gives a received name or a parameter its value.
    pub fn assign(&mut self, name: BinderId, value: DraftOperand) {
        self.values[name] = value;
        self.draft.feed(Holder::Binder(name), value);
    }

    pub fn name(&self, name: UseId) -> DraftOperand {
        self.values[self.program.uses[name].binder]
    }

    /// The value of a term. A path adds to `out` the thread that gives it its meaning.
    pub fn term(&mut self, term: Term, scope: Scope, out: &mut Vec<DraftSpawn>) -> DraftOperand {
        match term {
            Term::Name(name) => self.name(name),
            Term::Path(path) => self.calculus.path(self, path, scope, out),
            Term::Compound(compound) => {
                let Compound { function, args } = &self.program.compounds[compound];
                let args = deep(|| args.iter().map(|&arg| self.term(arg, scope, out)).collect());
                self.draft.term(*function, args)
            }
        }
    }
}
