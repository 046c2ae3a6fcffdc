//! Quotes a document. This is apart from the trait because it asks the calculi, which quote in their turn.

use mobilens_db::Document;
use mobilens_resolve::{BinderId, BinderKind, DefinitionId, Prefix, Process, ProcessId, UseId};
use mobilens_syntax::TextRange;
use rustc_hash::FxHashSet;

use crate::calculus::vocabulary;
use crate::phrase::{Phrase, code, link, list};
use crate::quote::Quote;

/// How many characters of the model a sentence quotes in one piece. Two such pieces still fit on a line.
const QUOTED: usize = 48;

impl Quote for Document<'_> {
    fn excerpt(&self, range: TextRange) -> String {
        let mut after_space = true;
        let mut characters = self.whole().text[range].chars().filter_map(|character| {
            let is_space = character.is_whitespace() || character.is_control();
            let is_repeated = std::mem::replace(&mut after_space, is_space) && is_space;
            (!is_repeated).then_some(if is_space { ' ' } else { character })
        });
        let excerpt: String = characters.by_ref().take(QUOTED).collect();
        if characters.next().is_some() { format!("{}…", excerpt.trim_end()) } else { excerpt }
    }

    fn quote(&self, process: ProcessId) -> Phrase {
        let text = match &self.program.processes[process] {
            Process::Replication(body) => format!("!{}", spell_tightly(self, *body)),
            // One `tau` looks like any other, so it comes with its label or with what follows it.
            Process::Prefix { prefix: Prefix::Silent, next } => match self.labels.get(&process) {
                Some(&label) => format!("@{} {}", self.source.label_name(label), spell(self, process)),
                None if self.program.processes[*next] == Process::Nil => spell(self, process),
                None => format!("{}.{}", spell(self, process), spell_tightly(self, *next)),
            },
            _ => spell(self, process),
        };
        link(text, self.focus(process))
    }

    fn quote_all(&self, processes: &[ProcessId]) -> Phrase {
        let mut seen = FxHashSet::default();
        let quotes = processes.iter().map(|&process| self.quote(process));
        let distinct: Vec<_> = quotes.filter(|quote| seen.insert(quote.to_string())).collect();
        list(distinct.into_iter(), "and")
    }

    fn name(&self, binder: BinderId) -> Phrase {
        match self.source.pattern_range(binder) {
            Some(pattern) => code(self.excerpt(pattern)),
            None => code(self.source.binder_name(binder)),
        }
    }

    fn used_name(&self, name: UseId) -> Phrase {
        self.name(self.program.uses[name].binder)
    }

    fn binder_link(&self, binder: BinderId) -> Phrase {
        let name = self.source.binder_name(binder);
        let text = match self.program.binders[binder].kind {
            BinderKind::Restricted(_) => format!("{} {name}", vocabulary(self).restricted_by(self, binder)),
            BinderKind::Private => format!("private {name}"),
            _ => name.to_owned(),
        };
        link(text, self.source.binder_range(binder))
    }

    fn definition_link(&self, definition: DefinitionId) -> Phrase {
        link(self.source.definition_name(definition), self.source.definition_name_range(definition))
    }
}

fn spell_tightly(document: &Document, process: ProcessId) -> String {
    if document.is_composition(process) { format!("({})", spell(document, process)) } else { spell(document, process) }
}

fn spell(document: &Document, process: ProcessId) -> String {
    let first = document.first_operand(process);
    let head = document.excerpt(document.source.head_range(first));
    let text = vocabulary(document).quote(document, first, &head).unwrap_or_else(|| abridge(document, first, head));
    text + match document.program.processes[process] {
        Process::Parallel(_) => " | …",
        Process::Choice(_) => " + …",
        Process::InternalChoice(_) => " (+) …",
        _ => "",
    }
}

/// Quotes a form that the calculi share. `head` is its text before its first subprocess.
fn abridge(document: &Document, process: ProcessId, head: String) -> String {
    match document.program.processes[process] {
        Process::Ambient { body, .. } if document.program.processes[body] == Process::Nil => head + "[]",
        Process::Ambient { .. } => head + "[…]",
        Process::Restriction { .. } => head + ".…",
        Process::Replication(_) => head + "…",
        // The Workbench lists several tests in one pair of brackets.
        Process::Test { .. } if head.ends_with([',', ']']) => format!("[{}]", head.trim_matches(['[', ',', ']'])),
        Process::Test { .. } => head.trim_end_matches(" then").to_owned(),
        _ => head,
    }
}
