//! A file, or one unit of it, with its names resolved.

use mobilens_resolve::{
    Awaited, BinderId, BinderKind, Finding, LabelId, Prefix, Process, ProcessId, Program, Root, Source, Term, UseId,
};
use mobilens_syntax::{Parse, TextRange};
use rustc_hash::FxHashMap;

use crate::imports::files::{Imports, Joined};
use crate::options::Options;

#[derive(Clone, Copy)]
pub struct Document<'a> {
    /// The file's own text and tree, unless this is [`Self::whole`]. All else covers its imports too.
    pub text: &'a str,
    pub parse: &'a Parse,
    pub imports: &'a Imports,
    pub joined: Option<&'a Joined>,
    pub program: &'a Program,
    pub source: &'a Source,
    pub findings: &'a [Finding],
    pub labels: &'a FxHashMap<ProcessId, LabelId>,
    pub options: Options,
}

/// A file as written, with the imported files after its own text and tree. It takes no resolving.
#[derive(Clone, Copy)]
pub struct FileText<'a> {
    pub text: &'a str,
    pub parse: &'a Parse,
    pub imports: &'a Imports,
    pub options: Options,
}

/// Why the model may not be what the user means. Nothing is proved while there is one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw<'a> {
    Error,
    UndefinedProcess { name: &'a str, range: TextRange },
}

impl FileText<'_> {
    pub(crate) fn has_error(&self) -> bool {
        !self.parse.errors().is_empty() || !self.imports.faults.is_empty()
    }
}

impl<'a> Document<'a> {
    /// With the imported files after its own text and tree.
    pub fn whole(&self) -> Self {
        self.joined.map_or(*self, |Joined { text, parse }| Self { text, parse, ..*self })
    }

    pub fn file_text(&self) -> FileText<'a> {
        let Document { text, parse, imports, options, .. } = self.whole();
        FileText { text, parse, imports, options }
    }

    /// That of this text alone. A unit also has the flaws of the rest of its file.
    pub fn flaw(&self) -> Option<Flaw<'a>> {
        if self.file_text().has_error() || self.findings.iter().any(is_error) {
            return Some(Flaw::Error);
        }
        self.findings.iter().find_map(|finding| match finding {
            Finding::UndefinedProcess { name, range, .. } => Some(Flaw::UndefinedProcess { name, range: *range }),
            _ => None,
        })
    }

    /// The few characters that stand for a process.
    pub fn focus(&self, process: ProcessId) -> TextRange {
        let head = self.source.head_range(process);
        match &self.program.processes[process] {
            Process::Replication(body) => {
                let action = self.source.head_range(*body);
                if head.end() == action.start() && !self.is_composition(*body) { head.cover(action) } else { head }
            }
            _ => self.source.head_range(self.first_operand(process)),
        }
    }

    /// Whether the rules that wait on a name also bind it.
    pub fn is_defined_by_rules(&self, binder: BinderId) -> bool {
        let BinderKind::Restricted(restriction) = self.program.binders[binder].kind else { return false };
        let Process::Restriction { body, .. } = self.program.processes[restriction] else { return false };
        self.operands(body).first().is_some_and(|&first| !self.pattern(first).is_empty())
    }

    pub fn start_of(&self, root: Root) -> ProcessId {
        match root {
            Root::System(process) => process,
            Root::Definition(definition) => self.program.definitions[definition].body,
        }
    }

    pub fn prefix(&self, process: ProcessId) -> Option<&'a Prefix> {
        match &self.program.processes[process] {
            Process::Prefix { prefix, .. } => Some(prefix),
            _ => None,
        }
    }

    pub fn channel(&self, process: ProcessId) -> Option<UseId> {
        match self.prefix(process)? {
            Prefix::Output { channel, .. } | Prefix::Input { channel, .. } => *channel,
            _ => None,
        }
    }

    /// The name that an action or an ambient starts with.
    pub fn subject(&self, process: ProcessId) -> Option<UseId> {
        match self.prefix(process) {
            Some(Prefix::Follow(path)) => Some(*path),
            _ => self.channel(process).or_else(|| self.ambient_name(process)),
        }
    }

    /// The ambient that a capability names.
    pub fn target(&self, process: ProcessId) -> Option<UseId> {
        match self.prefix(process)? {
            Prefix::Capability { target, .. } => Some(*target),
            _ => None,
        }
    }

    /// Empty unless it is an output.
    pub fn sent(&self, process: ProcessId) -> &'a [Term] {
        match self.prefix(process) {
            Some(Prefix::Output { message, .. }) => message,
            _ => &[],
        }
    }

    /// Empty unless it is an input or a rule.
    pub fn received(&self, process: ProcessId) -> &'a [BinderId] {
        match self.prefix(process) {
            Some(Prefix::Input { names, .. } | Prefix::Join { names, .. }) => names,
            _ => &[],
        }
    }

    /// Empty unless it is a rule.
    pub fn pattern(&self, process: ProcessId) -> &'a [Awaited] {
        match self.prefix(process) {
            Some(Prefix::Join { pattern, .. }) => pattern,
            _ => &[],
        }
    }

    pub fn ambient_name(&self, process: ProcessId) -> Option<UseId> {
        match self.program.processes[process] {
            Process::Ambient { name, .. } => Some(name),
            _ => None,
        }
    }

    pub fn is_composition(&self, process: ProcessId) -> bool {
        !self.operands(process).is_empty()
    }

    pub fn first_operand(&self, mut process: ProcessId) -> ProcessId {
        while let Some(&first) = self.operands(process).first() {
            process = first;
        }
        process
    }

    fn operands(&self, process: ProcessId) -> &'a [ProcessId] {
        match &self.program.processes[process] {
            Process::Parallel(operands) | Process::Choice(operands) | Process::InternalChoice(operands) => operands,
            _ => &[],
        }
    }
}

fn is_error(finding: &Finding) -> bool {
    match finding {
        Finding::BadCall { .. }
        | Finding::Duplicate { .. }
        | Finding::BadAssertion { .. }
        | Finding::MisplacedLabel { .. }
        | Finding::TooLarge { .. }
        | Finding::TooManySystems { .. } => true,
        Finding::UndefinedProcess { .. }
        | Finding::UndeclaredName { .. }
        | Finding::OutOfScope { .. }
        | Finding::UnusedName { .. }
        | Finding::UnusedDefinition { .. }
        | Finding::Unguarded { .. }
        | Finding::SilentSummand { .. } => false,
    }
}
