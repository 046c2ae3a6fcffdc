//! Which role takes a step, and in which of its runs.
//!
//! A *role* is the definition that an action is written in. A *run* of it is one call, or one copy of a replication in
//! it, with all the threads that follow from that in its text.

use mobilens_db::{AnalysedSystem, Document};
use mobilens_execute::{Step, StepNumber, ThreadId};
use mobilens_lower::{ActionSource, PointSource};
use mobilens_model::{ActionId, PointId, Spawn};
use mobilens_resolve::{DefinitionId, ProcessId};
use rustc_hash::FxHashMap;

use crate::phrase::{Phrase, code, phrase};

pub(crate) struct Roles<'a> {
    document: &'a Document<'a>,
    system: AnalysedSystem<'a>,
    /// The run of each thread that a step has started in a role.
    runs: FxHashMap<ThreadId, Run>,
    /// The number of each run among those of its role. They count from 1 in the order of their first mention.
    numbers: FxHashMap<Run, usize>,
    counts: FxHashMap<DefinitionId, usize>,
    /// The runs in the order in which they got their numbers.
    history: Vec<Run>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Run {
    role: DefinitionId,
    started_by: Turn,
    /// Tells apart the runs of one role that one action starts.
    nth: usize,
}

/// One thread's share of one step.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Turn {
    pub step: StepNumber,
    pub component: usize,
}

/// What the first threads have in place of the turn that started them.
const START: Turn = Turn { step: 0, component: 0 };

impl<'a> Roles<'a> {
    pub fn new(document: &'a Document<'a>, system: AnalysedSystem<'a>) -> Self {
        let (runs, numbers, counts, history) = Default::default();
        Self { document, system, runs, numbers, counts, history }
    }

    /// Follows the runs through steps that are taken, the hidden ones too.
    pub fn follow(&mut self, steps: &[Step]) {
        for step in steps {
            let mut spawned = 0;
            for (component, &(thread, action)) in step.components.iter().enumerate() {
                let (turn, spawns) = (Turn { step: step.number, component }, &self.system.model.actions[action].spawns);
                let parent = self.run(turn, thread, action).map(|run| (run, action));
                self.spawn(turn, spawned, spawns, parent);
                spawned += spawns.len() as u32;
            }
        }
    }

    /// Names whoever takes this action, as in "`Resp` #2". There is no number while its role has no other run.
    pub fn name(&mut self, turn: Turn, thread: ThreadId, action: ActionId) -> Option<Phrase> {
        let run = self.run(turn, thread, action)?;
        let count = self.counts.entry(run.role).or_default();
        let number = *self.numbers.entry(run).or_insert_with(|| {
            self.history.push(run);
            *count += 1;
            *count
        });
        let role = code(self.document.source.definition_name(run.role));
        Some(if *count > 1 { phrase![role, format!(" #{number}")] } else { role })
    }

    /// The present point in the numbering, to go back to with [`Self::forget_since`].
    pub fn mark(&self) -> usize {
        self.history.len()
    }

    /// Frees the numbers of runs that only a step not taken would have shown.
    pub fn forget_since(&mut self, mark: usize) {
        for run in self.history.split_off(mark) {
            self.numbers.remove(&run);
            self.counts.entry(run.role).and_modify(|count| *count -= 1);
        }
    }

    fn run(&self, turn: Turn, thread: ThreadId, action: ActionId) -> Option<Run> {
        let role = match self.system.map.action(action) {
            ActionSource::Entry(definition) => definition,
            source => self.document.program.definition_around(source.process()?)?,
        };
        let own = || self.runs.get(&thread).copied().or_else(|| self.first_run(thread));
        let going_on = if self.system.model.actions[action].stays { None } else { own() };
        Some(going_on.filter(|run| run.role == role).unwrap_or(Run { role, started_by: turn, nth: 0 }))
    }

    /// The run of a thread of the first state. It is found on demand, since a trace uses few of a large file's threads.
    fn first_run(&self, thread: ThreadId) -> Option<Run> {
        let spawns = self.system.model.start.get(..=thread.nth as usize).filter(|_| thread.step == START.step)?;
        let point = spawns.last()?.point;
        let (role, place) = (self.role_at(point)?, self.system.map.point(point));
        let nth = spawns.iter().filter(|spawn| self.system.map.point(spawn.point) == place).count();
        Some(Run { role, started_by: START, nth })
    }

    /// Notes the threads of one action. `first` is the position of the first among those of its step.
    fn spawn(&mut self, turn: Turn, first: u32, spawns: &[Spawn], parent: Option<(Run, ActionId)>) {
        // One run starts each place of its text once, so a second thread there belongs to a second call.
        let mut seen: FxHashMap<PointSource, usize> = FxHashMap::default();
        for (position, spawn) in (first..).zip(spawns) {
            let Some(role) = self.role_at(spawn.point) else { continue };
            let inherited = parent.filter(|&(run, action)| run.role == role && self.continues(action, spawn.point));
            let nth = *seen.entry(self.system.map.point(spawn.point)).and_modify(|it| *it += 1).or_insert(1);
            let run = inherited.map_or(Run { role, started_by: turn, nth }, |(run, _)| run);
            self.runs.insert(ThreadId { step: turn.step, nth: position }, run);
        }
    }

    fn role_at(&self, point: PointId) -> Option<DefinitionId> {
        match self.system.map.point(point) {
            PointSource::Process(process) => self.document.program.definition_around(process),
            PointSource::Entry(definition) => Some(definition),
            PointSource::Context => None,
        }
    }

    /// Whether an action leads to a point of its own definition without calling that again.
    fn continues(&self, action: ActionId, point: PointId) -> bool {
        let Some(next) = self.system.process_at(point) else { return false };
        let follows = |process: ProcessId| self.document.program.ancestors(next).any(|around| around == process);
        // The first action of a copy also starts the threads beside it.
        let is_beside = |process| self.system.model.actions[action].stays && process != next;
        self.system.process(action).is_none_or(|process| follows(process) || is_beside(process))
    }
}
