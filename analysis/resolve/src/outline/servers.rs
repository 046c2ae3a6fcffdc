//! Inputs at the head of a definition that, on every branch, call it again with unchanged arguments.

use rustc_hash::FxHashMap;

use super::calls::Calls;
use super::heads::at_head;
use crate::program::{BinderKind, DefinitionId, Prefix, Process, ProcessId, Program, Term};
use crate::stack::deep;

/// How many processes of helper definitions all the searches together may visit. Each definition of a ring has all the
/// others as helpers.
const MOST_VISITS: usize = 400_000;

/// An input that is not listed is no server.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Serving {
    Surely,
    /// The visits ran out, so a race over it can be neither ruled out nor confirmed.
    Perhaps,
}

pub(super) fn find(program: &Program, calls: &Calls) -> FxHashMap<ProcessId, Serving> {
    let recursive = || program.definitions.iter().filter(|&(id, _)| calls.is_recursive(id));
    let allowance = (MOST_VISITS / recursive().count().max(1)).max(32);
    let is_composition = |process: &Process| matches!(process, Process::Parallel(_) | Process::Choice(_));

    let mut servers = FxHashMap::default();
    for (target, definition) in recursive() {
        let mut search = Search { program, calls, target, helpers: FxHashMap::default(), allowance, has_news: false };
        let unchanged: Arguments = (0..definition.params.len()).map(Some).collect();
        for process in at_head(program, definition.body, is_composition) {
            if let Process::Prefix { prefix: Prefix::Input { .. }, next } = program.processes[process]
                && let Some(serving) = search.judge(next, &unchanged)
            {
                servers.insert(process, serving);
            }
        }
    }
    servers
}

/// For each parameter of a definition, the parameter of the target that it holds, if any.
type Arguments = Vec<Option<usize>>;

struct Search<'a> {
    program: &'a Program,
    calls: &'a Calls,
    target: DefinitionId,
    helpers: FxHashMap<(DefinitionId, Arguments), bool>,
    allowance: usize,
    /// Whether a helper was found to come back. While it was being looked at, it was taken not to.
    has_news: bool,
}

impl Search<'_> {
    fn judge(&mut self, next: ProcessId, held: &Arguments) -> Option<Serving> {
        loop {
            let comes_back = self.comes_back(next, held);
            // A helper that calls such a one may have been judged too early.
            let is_stale = std::mem::take(&mut self.has_news);
            if is_stale {
                self.helpers.retain(|_, &mut comes_back| comes_back);
            }
            match (comes_back, self.allowance, is_stale) {
                (true, _, _) => return Some(Serving::Surely),
                (false, 0, _) => return Some(Serving::Perhaps),
                (false, _, false) => return None,
                (false, _, true) => {}
            }
        }
    }

    fn comes_back(&mut self, process: ProcessId, held: &Arguments) -> bool {
        if self.calls.homes[process] != Some(self.target) {
            let Some(left) = self.allowance.checked_sub(1) else { return false };
            self.allowance = left;
        }
        let program = self.program;
        deep(|| match &program.processes[process] {
            Process::Prefix { next: rest, .. } | Process::Restriction { body: rest, .. } => {
                self.comes_back(*rest, held)
            }
            Process::Parallel(parts) => parts.iter().any(|&part| self.comes_back(part, held)),
            Process::Choice(parts) | Process::InternalChoice(parts) => {
                !parts.is_empty() && parts.iter().all(|&part| self.comes_back(part, held))
            }
            Process::Test { then, otherwise, .. } | Process::Let { then, otherwise, .. } => {
                self.comes_back(*then, held) && self.comes_back(*otherwise, held)
            }
            Process::Call { .. } => program.callee(process).is_some_and(|(callee, args)| {
                let passed = args.iter().map(|&arg| self.holds(arg, held)).collect();
                self.calls.is_recursive_call(process, callee) && self.call_comes_back(callee, passed)
            }),
            Process::Nil | Process::Replication(_) | Process::Ambient { .. } | Process::EndOfPath => false,
        })
    }

    fn call_comes_back(&mut self, callee: DefinitionId, passed: Arguments) -> bool {
        if callee == self.target {
            return passed.iter().enumerate().all(|(position, &held)| held == Some(position));
        }
        let key = (callee, passed);
        if let Some(&known) = self.helpers.get(&key) {
            return known;
        }
        // A branch that loops among helpers never comes back.
        self.helpers.insert(key.clone(), false);
        let comes_back = self.comes_back(self.program.definitions[callee].body, &key.1);
        self.helpers.insert(key, comes_back);
        self.has_news |= comes_back;
        comes_back
    }

    fn holds(&self, arg: Term, held: &Arguments) -> Option<usize> {
        let Term::Name(name) = arg else { return None };
        let binder = self.program.uses[name].binder;
        let BinderKind::Parameter(definition) = self.program.binders[binder].kind else { return None };
        held[self.program.definitions[definition].params.binary_search(&binder).ok()?]
    }
}
