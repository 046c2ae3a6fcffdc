//! `unreachable`: the outermost process that never starts.

use mobilens_db::{Code, Document};
use mobilens_model::Table;
use mobilens_resolve::{Finding, Owner, Process, ProcessId, Program, Property, Root, Term};
use rustc_hash::FxHashSet;

use super::reach::Reach;
use crate::diagnostic::Diagnostic;
use crate::quote::Quote;

/// What the actions at the head of a process say about it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Life {
    /// It does nothing, so there is nothing to fade.
    Empty,
    Dead,
    /// It may start. Calls and tests always count as such, since they may leave no action of their own.
    MayStart,
}

pub(super) fn check(document: &Document, reach: &Table<ProcessId, Reach>) -> impl Iterator<Item = Diagnostic> {
    let asserted = around_asserted_places(document.program);
    let dead = outermost_dead(document, reach).into_iter().filter(move |process| !asserted.contains(process));
    dead.map(|process| diagnostic(document, reach, process))
}

fn outermost_dead(document: &Document, reach: &Table<ProcessId, Reach>) -> Vec<ProcessId> {
    let program = document.program;
    let life = life(document, reach);
    let mut pending: Vec<_> = program.roots.iter().map(|&root| document.start_of(root)).collect();
    let mut entered: FxHashSet<_> = pending.iter().copied().collect();
    let mut dead = Vec::new();
    while let Some(process) = pending.pop() {
        if life[process] == Life::Dead {
            dead.push(process);
            continue;
        }
        // A path that nobody follows is only a message, but its later steps can be dead like any other.
        let paths = document.sent(process).iter().filter_map(|term| match *term {
            Term::Path(path) => Some(path).filter(|&path| reach[path] != Reach::Never),
            Term::Name(_) | Term::Compound(_) => None,
        });
        pending.extend(paths);
        match &program.processes[process] {
            Process::Prefix { next, .. } if reach[process] == Reach::Fires => pending.push(*next),
            Process::Prefix { next, .. } => dead.push(program.past_patterns(*next)),
            Process::Call { definition, .. } => {
                pending.extend(definition.map(|it| program.definitions[it].body).filter(|&it| entered.insert(it)));
            }
            _ => pending.extend(document.subprocesses(process)),
        }
    }
    entered.extend(document.findings.iter().filter_map(|finding| match finding {
        Finding::UnusedDefinition { definition, .. } => Some(program.definitions[*definition].body),
        _ => None,
    }));
    dead.extend(program.definitions.values().map(|definition| definition.body).filter(|it| !entered.contains(it)));
    dead.retain(|&process| life[process] != Life::Empty);
    dead
}

fn life(document: &Document, reach: &Table<ProcessId, Reach>) -> Table<ProcessId, Life> {
    let mut life = document.program.processes.map(|_| Life::Empty);
    for (id, process) in document.program.processes.iter().rev() {
        life[id] = match process {
            Process::Prefix { .. } | Process::Ambient { .. } if reach[id] == Reach::Never => Life::Dead,
            Process::Prefix { .. } | Process::Ambient { .. } | Process::Call { .. } => Life::MayStart,
            _ if document.then_branch(id).is_some() => Life::MayStart,
            _ => document.subprocesses(id).into_iter().map(|inner| life[inner]).max().unwrap_or(Life::Empty),
        };
    }
    life
}

/// The places that the user asserts unreachable, and the processes that contain them.
fn around_asserted_places(program: &Program) -> FxHashSet<ProcessId> {
    let labels = program.assertions.values().flat_map(|property| match property {
        Some(Property::Unreachable(label)) => std::slice::from_ref(label),
        Some(Property::Count { labels, most: 0 }) => labels,
        _ => &[],
    });
    let mut around = FxHashSet::default();
    for &place in labels.flat_map(|&label| &program.labels[label].places) {
        for process in std::iter::once(place).chain(program.ancestors(place)) {
            if !around.insert(process) {
                break;
            }
        }
    }
    around
}

fn diagnostic(document: &Document, reach: &Table<ProcessId, Reach>, process: ProcessId) -> Diagnostic {
    let (reason, places) = obstacle(document, reach, process);
    let reason = reason.map(|reason| format!(": {reason}")).unwrap_or_default();
    let message = format!("{} is never reached{reason}.", document.quote(process));
    Diagnostic::new(Code::Unreachable, document.source.process_range(process), "Unreachable process", message)
        .label("never reached")
        .related_all(places.into_iter().map(|place| (document.focus(place), "the way to it leads through here".into())))
}

/// What stands between a dead process and the last thing that does happen.
fn obstacle(document: &Document, reach: &Table<ProcessId, Reach>, dead: ProcessId) -> (Option<String>, Vec<ProcessId>) {
    /// The nearest tests are the likeliest to be at fault, and each takes a line of the diagnostic.
    const MOST_TESTS: usize = 3;
    let program = document.program;
    let (mut inner, mut tests) = (dead, Vec::new());
    while let Some(outer) = program.parent(inner).filter(|_| tests.len() < MOST_TESTS) {
        match program.processes[outer] {
            Process::Prefix { .. } if reach[outer] != Reach::Fires => {
                return (Some(format!("it waits for {}, which never happens", document.quote(outer))), vec![outer]);
            }
            Process::Prefix { .. } | Process::Ambient { .. } => break,
            _ => tests.extend(
                document.then_branch(outer).map(|then| (outer, if then == inner { "never" } else { "always" })),
            ),
        }
        inner = outer;
    }
    let reason = match (&tests[..], program.owners[inner]) {
        ([], Owner::Definition(definition)) if !program.roots.contains(&Root::Definition(definition)) => {
            Some(format!("no call of {} ever runs", document.definition_link(definition)))
        }
        ([], _) => None,
        ([(binding, when)], _) if document.computed_names(*binding).is_some() => {
            Some(format!("{} {when} succeeds", document.quote(*binding)))
        }
        ([(test, when)], _) => Some(format!("the test {} {when} holds", document.quote(*test))),
        _ => Some("the tests before it never lead this way".to_owned()),
    };
    (reason, tests.into_iter().rev().map(|(test, _)| test).collect())
}
