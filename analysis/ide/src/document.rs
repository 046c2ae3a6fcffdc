//! A file with its names resolved, and how to speak of its parts in the user's own words.

use mobilens_lower::{
    Awaited, BinderId, BinderKind, DefinitionId, Finding, LabelId, Prefix, Process, ProcessId, Program, Root, Source,
    Term, UseId,
};
use mobilens_syntax::Parse;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::imports::{Imports, Joined};
use crate::phrase::{Phrase, code, link, list};
use crate::{Calculus, Options, TextRange};

/// How many characters of the model a sentence quotes in one piece.
const QUOTED: usize = 48;

#[derive(Clone, Copy)]
pub(crate) struct Document<'a> {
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

/// Why the model may not be what the user means. Nothing is proved while there is one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw<'a> {
    Error,
    UndefinedProcess { name: &'a str, range: TextRange },
}

impl<'a> Document<'a> {
    /// With the imported files after its own text and tree.
    pub fn whole(&self) -> Self {
        self.joined.map_or(*self, |Joined { text, parse }| Self { text, parse, ..*self })
    }

    pub fn flaw(&self) -> Option<Flaw<'a>> {
        if !self.whole().parse.errors().is_empty()
            || !self.imports.faults.is_empty()
            || self.findings.iter().any(is_error)
        {
            return Some(Flaw::Error);
        }
        self.findings.iter().find_map(|finding| match finding {
            Finding::UndefinedProcess { name, range, .. } => Some(Flaw::UndefinedProcess { name, range: *range }),
            _ => None,
        })
    }

    /// A piece of the text on one line, cut if it is long.
    pub fn excerpt(&self, range: TextRange) -> String {
        let mut after_space = true;
        let mut characters = self.whole().text[range].chars().filter_map(|character| {
            let is_space = character.is_whitespace() || character.is_control();
            let is_repeated = std::mem::replace(&mut after_space, is_space) && is_space;
            (!is_repeated).then_some(if is_space { ' ' } else { character })
        });
        let excerpt: String = characters.by_ref().take(QUOTED).collect();
        if characters.next().is_some() { format!("{}…", excerpt.trim_end()) } else { excerpt }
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

    /// `net<key>`, `!go()`, `box[…]`, `a() + …`.
    pub fn quote(&self, process: ProcessId) -> Phrase {
        let text = match &self.program.processes[process] {
            Process::Replication(body) => format!("!{}", self.spell_tightly(*body)),
            Process::Prefix { prefix: Prefix::Join { .. }, .. } => format!("{} |> …", self.spell(process)),
            // One `tau` looks like any other, so it comes with its label or with what follows it.
            Process::Prefix { prefix: Prefix::Silent, next } => match self.labels.get(&process) {
                Some(&label) => format!("@{} {}", self.source.label_name(label), self.spell(process)),
                None if self.program.processes[*next] == Process::Nil => self.spell(process),
                None => format!("{}.{}", self.spell(process), self.spell_tightly(*next)),
            },
            _ => self.spell(process),
        };
        link(text, self.focus(process))
    }

    /// Each spelling once, so that a sentence does not repeat itself.
    pub fn quote_all(&self, processes: &[ProcessId]) -> Phrase {
        let mut seen = FxHashSet::default();
        let quotes = processes.iter().map(|&process| self.quote(process));
        let distinct: Vec<_> = quotes.filter(|quote| seen.insert(quote.to_string())).collect();
        list(distinct.into_iter(), "and")
    }

    pub fn name(&self, binder: BinderId) -> Phrase {
        code(self.source.binder_name(binder))
    }

    pub fn used_name(&self, name: UseId) -> Phrase {
        self.name(self.program.uses[name].binder)
    }

    /// `new key`, `private key`, or the bare name where it is bound or first seen.
    pub fn binder_link(&self, binder: BinderId) -> Phrase {
        let keyword = match self.program.binders[binder].kind {
            BinderKind::Restricted(_) if self.is_defined_by_rules(binder) => "def ",
            BinderKind::Restricted(_) => "new ",
            BinderKind::Private => "private ",
            BinderKind::Free | BinderKind::Compartment | BinderKind::Received(_) | BinderKind::Parameter(_) => "",
        };
        link(format!("{keyword}{}", self.source.binder_name(binder)), self.source.binder_range(binder))
    }

    /// Whether a `def` of `.join` binds it. The pattern that does so is also a use.
    pub fn is_defined_by_rules(&self, binder: BinderId) -> bool {
        let is_binding = |&name: &UseId| self.source.use_range(name) == self.source.binder_range(binder);
        self.program.calculus == Calculus::Join
            && self.program.binders[binder].kind.is_restriction()
            && self.program.binders[binder].uses.iter().any(is_binding)
    }

    pub fn definition_link(&self, definition: DefinitionId) -> Phrase {
        link(self.source.definition_name(definition), self.source.definition_name_range(definition))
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

    fn spell_tightly(&self, process: ProcessId) -> String {
        if self.is_composition(process) { format!("({})", self.spell(process)) } else { self.spell(process) }
    }

    fn spell(&self, process: ProcessId) -> String {
        let first = self.first_operand(process);
        let mut text = self.excerpt(self.source.head_range(first));
        // That is the head of a compartment without a name.
        if text == "[" {
            text.clear();
        }
        match &self.program.processes[first] {
            Process::Restriction { .. } if text == "def" => text.push_str(" …"),
            Process::Ambient { body, .. } if self.program.processes[*body] == Process::Nil => text.push_str("[]"),
            Process::Ambient { .. } => text.push_str("[…]"),
            Process::Restriction { .. } => text.push_str(".…"),
            Process::Replication(_) => text.push('…'),
            Process::Let { .. } => text.truncate(text.trim_end_matches(" in").len()),
            // The Workbench lists several tests in one pair of brackets.
            Process::Test { .. } if text.ends_with([',', ']']) => {
                text = format!("[{}]", text.trim_matches(['[', ',', ']']))
            }
            Process::Test { .. } => text.truncate(text.trim_end_matches(" then").len()),
            _ => {}
        }
        text + match self.program.processes[process] {
            Process::Parallel(_) => " | …",
            Process::Choice(_) => " + …",
            Process::InternalChoice(_) => " (+) …",
            _ => "",
        }
    }

    fn is_composition(&self, process: ProcessId) -> bool {
        !self.operands(process).is_empty()
    }

    fn first_operand(&self, mut process: ProcessId) -> ProcessId {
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
