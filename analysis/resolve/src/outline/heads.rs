//! What a process does before its first action.

use std::collections::BTreeMap;

use mobilens_model::Table;
use rustc_hash::FxHashSet;

use super::calls::components;
use crate::program::{DefinitionId, Owner, Prefix, Process, ProcessId, Program};
use crate::stack::deep;

pub struct Heads {
    summands: Table<ProcessId, Option<bool>>,
    /// The processes that the textbook reading of a choice has no rule for.
    opaque: Table<ProcessId, bool>,
    unguarded: FxHashSet<DefinitionId>,
}

impl Heads {
    pub fn new(program: &Program) -> Self {
        let unguarded =
            cyclic_calls(program, |process| matches!(process, Process::Parallel(_) | Process::Ambient { .. }));
        let mut heads = Heads {
            summands: program.processes.map(|_| None),
            opaque: opaque(program),
            unguarded: unguarded.into_iter().map(|(definition, _)| definition).collect(),
        };
        // Unfolding these calls into a choice would never end. Ruling them out first also ends the recursion below.
        for (_, call) in cyclic_calls(program, |process| matches!(process, Process::Choice(_))) {
            heads.summands[call] = Some(false);
        }
        for process in program.processes.ids().rev() {
            heads.classify(program, process);
        }
        heads
    }

    /// Whether it is a choice of actions, once restrictions, tests and calls are looked through.
    pub fn could_be_summand(&self, process: ProcessId) -> bool {
        self.summands[process] == Some(true)
    }

    /// Whether it is made of actions, once compositions and replications are looked through as well.
    pub fn could_be_textbook_summand(&self, process: ProcessId) -> bool {
        !self.opaque[process]
    }

    /// Whether a choice offers the first actions of one of its summands. If not, a silent step leads to the summand.
    pub fn offers_first_actions(&self, program: &Program, choice: ProcessId, summand: ProcessId) -> bool {
        let is_textbook = program.textbook_choices.binary_search(&choice).is_ok();
        self.could_be_summand(summand) || is_textbook && self.could_be_textbook_summand(summand)
    }

    /// Whether it can call itself with no action in between.
    pub fn is_unguarded(&self, definition: DefinitionId) -> bool {
        self.unguarded.contains(&definition)
    }

    fn classify(&mut self, program: &Program, process: ProcessId) -> bool {
        if let Some(known) = self.summands[process] {
            return known;
        }
        let is_summand = deep(|| match &program.processes[process] {
            Process::Nil | Process::Choice(_) | Process::InternalChoice(_) => true,
            Process::Prefix { prefix, .. } => !matches!(prefix, Prefix::Follow(_)),
            Process::Restriction { body, .. } => self.classify(program, *body),
            Process::Test { then, otherwise, .. } => {
                self.classify(program, *then) && self.classify(program, *otherwise)
            }
            Process::Call { .. } => program
                .callee(process)
                .is_none_or(|(callee, _)| self.classify(program, program.definitions[callee].body)),
            Process::Let { .. }
            | Process::Parallel(_)
            | Process::Replication(_)
            | Process::Ambient { .. }
            | Process::EndOfPath => false,
        });
        *self.summands[process].insert(is_summand)
    }
}

/// Whether each process has, before its first actions, something that is no action and cannot be looked through.
fn opaque(program: &Program) -> Table<ProcessId, bool> {
    let is_opaque = |&process: &ProcessId| {
        matches!(
            program.processes[process],
            Process::Let { .. }
                | Process::Ambient { .. }
                | Process::Prefix { prefix: Prefix::Follow(_) | Prefix::Join { .. }, .. }
        )
    };
    let mut opaque = program.processes.map(|_| false);
    let mut pending: Vec<_> = program.processes.ids().filter(is_opaque).collect();
    while let Some(process) = pending.pop() {
        if std::mem::replace(&mut opaque[process], true) {
            continue;
        }
        match program.owners[process] {
            Owner::Process(parent) => match program.processes[parent] {
                Process::Parallel(_) | Process::Restriction { .. } | Process::Replication(_) | Process::Test { .. } => {
                    pending.push(parent);
                }
                _ => {}
            },
            Owner::Definition(definition) => pending.extend(&program.definitions[definition].calls),
            Owner::System => {}
        }
    }
    opaque
}

/// For each group of definitions that reach themselves with neither an action nor a `|` between, the calls that do so.
pub(crate) fn unguarded_calls(program: &Program) -> Vec<Vec<ProcessId>> {
    let through = |it: &Process| matches!(it, Process::Choice(_) | Process::Ambient { .. } | Process::Replication(_));
    let calls = cyclic_calls(program, through);
    let edges = calls.iter().filter_map(|&(caller, call)| Some((caller, program.callee(call)?.0)));
    let group_of = components(program, edges);
    let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
    calls.into_iter().for_each(|(caller, call)| groups.entry(group_of[caller]).or_default().push(call));
    groups.values_mut().for_each(|calls| calls.sort_unstable());
    groups.into_values().collect()
}

/// The calls, each with its caller, that lie on a cycle through nothing but [`at_head`] positions.
fn cyclic_calls(program: &Program, through: impl Fn(&Process) -> bool) -> Vec<(DefinitionId, ProcessId)> {
    let mut edges = Vec::new();
    for (caller, definition) in program.definitions.iter() {
        let heads = at_head(program, definition.body, &through);
        edges.extend(heads.filter_map(|call| Some((caller, call, program.callee(call)?.0))));
    }
    let component = components(program, edges.iter().map(|&(caller, _, callee)| (caller, callee)));
    edges.retain(|&(caller, _, callee)| component[caller] == component[callee]);
    edges.into_iter().map(|(caller, call, _)| (caller, call)).collect()
}

/// The processes found by looking through restrictions, tests, and the other forms that `through` picks.
pub(super) fn at_head(
    program: &Program,
    start: ProcessId,
    through: impl Fn(&Process) -> bool,
) -> impl Iterator<Item = ProcessId> {
    let mut pending = vec![start];
    std::iter::from_fn(move || {
        loop {
            let process = pending.pop()?;
            let form = &program.processes[process];
            match form {
                Process::Restriction { body, .. } => pending.push(*body),
                Process::Test { then, otherwise, .. } | Process::Let { then, otherwise, .. } => {
                    pending.extend([then, otherwise])
                }
                Process::Parallel(parts) | Process::Choice(parts) if through(form) => pending.extend(parts),
                Process::Ambient { body, .. } | Process::Replication(body) if through(form) => pending.push(*body),
                _ => return Some(process),
            }
        }
    })
}
