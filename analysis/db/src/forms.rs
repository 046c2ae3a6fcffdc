//! Questions about the structure of a process, so that whoever asks need not know which calculus has such a form.

use mobilens_resolve::{BinderId, BinderKind, EventKind, PairedKind, Prefix, Process, ProcessId, UseId};

use crate::document::Document;

impl<'a> Document<'a> {
    /// The processes directly within this one, without the paths that it sends.
    pub fn subprocesses(&self, process: ProcessId) -> Vec<ProcessId> {
        match &self.program.processes[process] {
            Process::Nil | Process::EndOfPath | Process::Call { .. } => Vec::new(),
            Process::Parallel(operands) | Process::Choice(operands) | Process::InternalChoice(operands) => {
                operands.clone()
            }
            Process::Restriction { body, .. } | Process::Replication(body) | Process::Ambient { body, .. } => {
                vec![*body]
            }
            Process::Test { then, otherwise, .. } | Process::Let { then, otherwise, .. } => vec![*then, *otherwise],
            Process::Prefix { next, .. } => vec![*next],
        }
    }

    /// Where a test or a `let` goes on if it succeeds.
    pub fn then_branch(&self, process: ProcessId) -> Option<ProcessId> {
        match self.program.processes[process] {
            Process::Test { then, .. } | Process::Let { then, .. } => Some(then),
            _ => None,
        }
    }

    /// The names that a process binds to values which it computes, as `let` does.
    pub fn computed_names(&self, process: ProcessId) -> Option<&'a [BinderId]> {
        match &self.program.processes[process] {
            Process::Let { names, .. } => Some(names),
            _ => None,
        }
    }

    /// The `x` of `x.P`.
    pub fn followed_path(&self, process: ProcessId) -> Option<UseId> {
        match self.prefix(process)? {
            Prefix::Follow(path) => Some(*path),
            _ => None,
        }
    }

    /// Whether it is an action that happens without a partner.
    pub fn acts_alone(&self, process: ProcessId) -> bool {
        matches!(self.prefix(process), Some(Prefix::Silent | Prefix::Event { .. }))
    }

    /// Whether it waits on a channel for an output or a capability to meet it.
    pub fn is_counterpart(&self, process: ProcessId) -> bool {
        match self.prefix(process) {
            Some(Prefix::Input { channel, .. }) => channel.is_some(),
            Some(Prefix::Paired { kind, .. }) => {
                matches!(kind, PairedKind::Accept | PairedKind::Expel | PairedKind::Absorb)
            }
            _ => false,
        }
    }

    /// Whether it is an event that `agreement` speaks of as having to follow another.
    pub fn is_end_event(&self, process: ProcessId) -> bool {
        matches!(self.prefix(process), Some(Prefix::Event { kind: EventKind::End, .. }))
    }

    /// Whether a name gets its value from elsewhere.
    pub fn is_variable(&self, binder: BinderId) -> bool {
        matches!(self.program.binders[binder].kind, BinderKind::Received(_) | BinderKind::Parameter(_))
    }

    /// Whether a name only identifies places, and is no channel.
    pub fn only_names_places(&self, binder: BinderId) -> bool {
        self.program.binders[binder].kind == BinderKind::Compartment
    }
}
