//! Who takes a step: a role, and one of its runs.
//!
//! A *run* is one call of a definition or one copy of a replication, with all the threads that follow from that in its
//! text. It goes on through a recursive call, and through a call that is all that is left of it. Its *role* is the
//! definition that it started in.

use mobilens_db::{AnalysedSystem, Document};
use mobilens_execute::{Step, StepNumber, ThreadId};
use mobilens_lower::{ActionSource, Cause, PointSource};
use mobilens_model::{ActionId, PointId, Role as PointRole, Spawn};
use mobilens_resolve::{DefinitionId, Process, ProcessId};
use rustc_hash::FxHashMap;

use crate::phrase::{Phrase, code, phrase};
use crate::quote::Quote;

pub(crate) struct Roles<'a> {
    document: &'a Document<'a>,
    system: AnalysedSystem<'a>,
    /// The run of each thread that has one.
    runs: FxHashMap<ThreadId, Run>,
    /// The number of each run among those of its role. They count from 1 in the order in which they start, so the
    /// system's own calls are numbered as they are written.
    numbers: FxHashMap<Run, usize>,
    counts: FxHashMap<Role, usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Role {
    Definition(DefinitionId),
    /// A replication outside all definitions.
    Replication(ProcessId),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Run {
    role: Role,
    started_by: Turn,
    /// Tells apart the calls of one definition that one action makes, from 1. It is 0 for the run that takes the action.
    nth: usize,
}

/// One thread's share of one step.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Turn {
    step: StepNumber,
    component: usize,
}

/// What the first threads have in place of the turn that started them.
const START: Turn = Turn { step: 0, component: 0 };

impl<'a> Roles<'a> {
    pub fn new(document: &'a Document<'a>, system: AnalysedSystem<'a>) -> Self {
        let (runs, numbers, counts) = Default::default();
        let mut roles = Self { document, system, runs, numbers, counts };
        roles.spawn(START, 0, &system.model.start, None);
        roles
    }

    /// Follows the runs through steps that are taken, the hidden ones too.
    pub fn follow(&mut self, steps: &[Step]) {
        let model = self.system.model;
        for step in steps {
            let runs = self.runs_in(step.number, &step.components);
            for (&run, action) in runs.iter().zip(step.actions()) {
                // A copy that only makes calls is never named.
                if let Some(run) = run.filter(|_| !matches!(self.system.map.action(action), ActionSource::Copy(_))) {
                    self.number(run);
                }
            }
            let mut spawned = 0;
            for (component, (run, action)) in runs.into_iter().zip(step.actions()).enumerate() {
                let (turn, spawns) = (Turn { step: step.number, component }, &model.actions[action].spawns);
                // Where a path is written says nothing about who follows it.
                if model.point_of(action).role != PointRole::Data
                    && (run.is_some() || self.written_in(action).is_none())
                {
                    self.spawn(turn, spawned, spawns, run.map(|run| (run, action)));
                }
                spawned += spawns.len() as u32;
            }
        }
    }

    /// Names whoever plays each component of a step, as in "`Resp` #2". The step need not have been followed.
    pub fn names(&self, step: StepNumber, components: &[(ThreadId, ActionId)]) -> Vec<Option<Phrase>> {
        let mut unborn: FxHashMap<Role, usize> = FxHashMap::default();
        let mut name = |run: Run| {
            let count = self.counts.get(&run.role).copied().unwrap_or(0);
            let next = || count + *unborn.entry(run.role).and_modify(|it| *it += 1).or_insert(1);
            let number = self.numbers.get(&run).copied().unwrap_or_else(next);
            let suffix = (count.max(number) > 1).then(|| format!(" #{number}"));
            match run.role {
                Role::Definition(it) => {
                    Some(phrase![code(self.document.source.definition_name(it)), suffix.unwrap_or_default()])
                }
                // The line alone says which replication it is.
                Role::Replication(it) => Some(phrase![self.document.quote(it).unlinked(), suffix?]),
            }
        };
        self.runs_in(step, components).into_iter().map(|run| name(run?)).collect()
    }

    /// Names a thread that offers this action once all steps have been followed.
    pub fn name(&self, thread: ThreadId, action: ActionId) -> Option<Phrase> {
        self.names(StepNumber::MAX, &[(thread, action)]).pop()?
    }

    fn runs_in(&self, step: StepNumber, components: &[(ThreadId, ActionId)]) -> Vec<Option<Run>> {
        let run = |(component, &(thread, action)): (usize, &(ThreadId, ActionId))| {
            let new = |role| Run { role, started_by: Turn { step, component }, nth: 0 };
            let (point, definition) = (self.system.model.actions[action].point, self.written_in(action));
            if self.makes_copies(point) {
                let goes_on = !self.system.model.actions[action].spawns.is_empty();
                let replication = self.system.process_at(point).filter(|_| goes_on).map(Role::Replication);
                return definition.map(Role::Definition).or(replication).map(new);
            }
            // A choice among calls has none of its own until it takes the first action of one.
            let chosen = || definition.filter(|_| self.definition_at(point).is_none()).map(Role::Definition).map(new);
            self.runs.get(&thread).copied().or_else(chosen)
        };
        components.iter().enumerate().map(run).collect()
    }

    fn number(&mut self, run: Run) {
        self.numbers.entry(run).or_insert_with(|| *self.counts.entry(run.role).and_modify(|it| *it += 1).or_insert(1));
    }

    /// Notes the threads of one action. `first` is the position of the first among those of its step.
    fn spawn(&mut self, turn: Turn, first: u32, spawns: &[Spawn], parent: Option<(Run, ActionId)>) {
        // One call starts each place of its text once, so a second thread there belongs to a second call.
        let mut seen: FxHashMap<PointSource, usize> = FxHashMap::default();
        // The first action of a copy also starts the threads beside it, and has passed the places around it.
        let copying = parent.filter(|&(_, action)| self.makes_copies(self.system.model.actions[action].point));
        if let Some(process) = copying.and_then(|(_, action)| self.system.process(action)) {
            let passed = self.document.program.ancestors(process).chain([process]);
            seen.extend(passed.map(|it| (PointSource::Process(it), 1)));
        }
        let call = |spawn: &Spawn| {
            let nth = *seen.entry(self.system.map.point(spawn.point)).and_modify(|it| *it += 1).or_insert(1);
            let definition = self.definition_at(spawn.point);
            let is_own = |(_, action)| nth == 1 && definition == self.written_in(action);
            let is_call = self.entry_behind(spawn.point).is_some() || !parent.is_some_and(is_own);
            Some(Run { role: Role::Definition(definition.filter(|_| is_call)?), started_by: turn, nth })
        };
        let calls: Vec<Option<Run>> = spawns.iter().map(call).collect();
        let heir = parent.and_then(|(run, action)| self.heir(run, action, &calls));
        for (nth, (spawn, call)) in (first..).zip(spawns.iter().zip(calls)) {
            let is_outside = self.definition_at(spawn.point).is_none();
            let own = parent.map(|(run, _)| run).filter(|run| !is_outside || matches!(run.role, Role::Replication(_)));
            let Some(run) = call.filter(|_| call != heir).or(own) else { continue };
            self.runs.insert(ThreadId { step: turn.step, nth }, run);
            let acts = !matches!(self.system.model.points[spawn.point].role, PointRole::Data | PointRole::Record);
            if acts && !self.makes_copies(spawn.point) {
                self.number(run);
            }
        }
    }

    /// The call in which a run goes on after this action. `calls` has the call, if any, of each thread that it starts.
    fn heir(&self, run: Run, action: ActionId, calls: &[Option<Run>]) -> Option<Run> {
        let spawned = self.system.model.actions[action].spawns.iter().zip(calls);
        let recursive = spawned.filter(|(spawn, _)| self.is_recursion(action, spawn.point)).filter_map(|it| *it.1);
        let only = || {
            let program = self.document.program;
            let forks = |it| matches!(program.processes[it], Process::Parallel(_) | Process::Replication(_));
            let is_alone = match self.system.map.action(action) {
                ActionSource::Entry(_) | ActionSource::Arguments(_) => true,
                source => source.process().is_some_and(|it| !program.ancestors(it).chain([it]).any(forks)),
            };
            calls.first().copied()?.filter(|_| is_alone && calls.iter().all(|call| *call == calls[0]))
        };
        recursive.min_by_key(|call| call.role != run.role).or_else(only)
    }

    fn is_recursion(&self, action: ActionId, point: PointId) -> bool {
        let Some(entry) = self.entry_behind(point) else { return false };
        let is_it = |cause: &Cause| {
            matches!(*cause, Cause::Call { call, launched_by, recursive: true }
                if launched_by == Some(action) || self.system.process_at(point) == Some(call))
        };
        self.system.model.points[entry].actions.iter().flat_map(|&it| self.system.map.causes_of(it)).any(is_it)
    }

    /// The entry of a definition that a point is, or builds the arguments for.
    fn entry_behind(&self, point: PointId) -> Option<PointId> {
        let model = self.system.model;
        let &action = model.points[point].actions.first()?;
        match (self.system.map.point(point), self.system.map.action(action)) {
            (PointSource::Entry(_), _) => Some(point),
            (_, ActionSource::Arguments(_)) => Some(model.actions[action].spawns.first()?.point),
            _ => None,
        }
    }

    /// A reaction rule makes none: it belongs to the call that defined it.
    fn makes_copies(&self, point: PointId) -> bool {
        self.system.model.points[point].role == PointRole::Replication
            && self.system.process_at(point).is_some_and(|it| self.document.pattern(it).is_empty())
    }

    fn definition_at(&self, point: PointId) -> Option<DefinitionId> {
        match self.system.map.point(self.entry_behind(point).unwrap_or(point)) {
            PointSource::Process(process) => self.document.program.definition_around(process),
            PointSource::Entry(definition) => Some(definition),
            PointSource::Context => None,
        }
    }

    fn written_in(&self, action: ActionId) -> Option<DefinitionId> {
        match self.system.map.action(action) {
            ActionSource::Entry(definition) => Some(definition),
            source => self.document.program.definition_around(source.process()?),
        }
    }
}
