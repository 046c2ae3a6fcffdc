//! Labels, and the places that they name.

use mobilens_syntax::ast::{self, AstNode};
use rustc_hash::FxHashMap;

use super::scopes::Resolver;
use crate::finding::{Finding, LabelFault};
use crate::program::{DefinitionId, Label, Owner, Process, ProcessId, Program};
use crate::source::{Element, Spelled};
use crate::stack::deep;

/// How many processes all the labelled calls together may start as. Those are copied, to tell them from other calls'.
const MOST_STARTED: usize = 200_000;

impl Resolver {
    pub(super) fn label(&mut self, label: &ast::Label, owner: Owner) -> ProcessId {
        let end = label.syntax().text_range().end();
        let Some(name) = label.name() else { return self.process(label.body(), owner, end) };
        let word = self.word(name.text());
        let id = *self.words[word].label.get_or_insert_with(|| {
            self.source.labels.push(Spelled { text: name.text(), range: name.range() });
            self.program.labels.push(Label::default())
        });
        self.source.mentions.push((name.range(), Element::Label(id)));

        let body = self.process(label.body(), owner, end);
        let place = self.first_action(body);
        if matches!(self.program.processes[place], Process::Prefix { .. } | Process::Ambient { .. }) {
            self.program.labels[id].places.push(place);
        } else if matches!(self.program.processes[place], Process::Call { .. }) {
            self.labelled_calls.push((id, place, name.range()));
        } else if !self.broken.contains(&place) && !self.source.process_range(place).is_empty() {
            self.findings.push(Finding::MisplacedLabel {
                range: name.range(),
                name: name.text(),
                fault: LabelFault::NoAction,
            });
        }
        body
    }

    /// A label reaches past what leaves no doubt about the action meant, as in `@l !a(x)`.
    fn first_action(&self, mut process: ProcessId) -> ProcessId {
        loop {
            process = match self.program.processes[process] {
                Process::Restriction { body, .. } | Process::Replication(body) => body,
                Process::Test { then, otherwise, .. } | Process::Let { then, otherwise, .. }
                    if self.program.processes[otherwise] == Process::Nil =>
                {
                    then
                }
                _ => return process,
            }
        }
    }

    /// Once the calls are linked, makes places of the labelled ones whose first actions can be listed.
    pub(super) fn place_labelled_calls(&mut self) {
        let mut starts = Starts { program: &self.program, of_definitions: FxHashMap::default() };
        let calls = std::mem::take(&mut self.labelled_calls);
        let starts: Vec<_> = calls.iter().map(|&(_, call, _)| starts.of(call)).collect();
        let mut left = MOST_STARTED;
        for ((label, call, range), start) in calls.into_iter().zip(starts) {
            let fault = match start {
                None => LabelFault::Endless,
                Some(Start { has_action: false, .. }) => LabelFault::EmptyCall,
                Some(Start { size, .. }) if size > left => LabelFault::TooMany,
                Some(Start { size, .. }) => {
                    left -= size;
                    self.program.labels[label].places.push(call);
                    continue;
                }
            };
            self.findings.push(Finding::MisplacedLabel {
                range,
                name: self.source.label_name(label).to_owned(),
                fault,
            });
        }
    }
}

/// What a process is made of, up to its first actions.
#[derive(Clone, Copy)]
struct Start {
    size: usize,
    has_action: bool,
}

struct Starts<'a> {
    program: &'a Program,
    of_definitions: FxHashMap<DefinitionId, Option<Start>>,
}

impl Starts<'_> {
    /// `None` if it leads to a definition that calls itself before any action.
    fn of(&mut self, process: ProcessId) -> Option<Start> {
        let program = self.program;
        deep(|| match &program.processes[process] {
            Process::Nil | Process::EndOfPath => self.of_all(&[]),
            Process::Parallel(parts) | Process::Choice(parts) => self.of_all(parts),
            Process::Restriction { body, .. } | Process::Replication(body) => self.of_all(&[*body]),
            Process::Test { then, otherwise, .. } | Process::Let { then, otherwise, .. } => {
                self.of_all(&[*then, *otherwise])
            }
            // A call that runs no definition has an error or a warning of its own.
            Process::Call { .. } | Process::Prefix { .. } | Process::InternalChoice(_) | Process::Ambient { .. } => {
                match program.callee(process) {
                    Some((callee, _)) => self.of_definition(callee),
                    None => Some(Start { size: 1, has_action: true }),
                }
            }
        })
    }

    fn of_all(&mut self, parts: &[ProcessId]) -> Option<Start> {
        parts.iter().try_fold(Start { size: 1, has_action: false }, |sum, &part| {
            let part = self.of(part)?;
            Some(Start { size: sum.size.saturating_add(part.size), has_action: sum.has_action || part.has_action })
        })
    }

    fn of_definition(&mut self, definition: DefinitionId) -> Option<Start> {
        if let Some(&known) = self.of_definitions.get(&definition) {
            return known;
        }
        self.of_definitions.insert(definition, None);
        let start = self.of_all(&[self.program.definitions[definition].body]);
        self.of_definitions.insert(definition, start);
        start
    }
}
