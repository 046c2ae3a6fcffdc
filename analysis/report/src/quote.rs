//! How to speak of the parts of a file in the user's own words.

use mobilens_db::Document;
use mobilens_resolve::{BinderId, BinderKind, DefinitionId, Prefix, Process, ProcessId, UseId};
use mobilens_syntax::TextRange;
use rustc_hash::FxHashSet;

use crate::phrase::{Phrase, code, link, list};

/// How many characters of the model a sentence quotes in one piece.
const QUOTED: usize = 48;

/// The parts of a file as phrases.
pub trait Quote {
    /// A piece of the text on one line, cut if it is long.
    fn excerpt(&self, range: TextRange) -> String;

    /// `net<key>`, `!go()`, `box[…]`, `a() + …`.
    fn quote(&self, process: ProcessId) -> Phrase;

    /// Each spelling once, so that a sentence does not repeat itself.
    fn quote_all(&self, processes: &[ProcessId]) -> Phrase;

    fn name(&self, binder: BinderId) -> Phrase;

    fn used_name(&self, name: UseId) -> Phrase;

    /// `new key`, `private key`, or the bare name where it is bound or first seen.
    fn binder_link(&self, binder: BinderId) -> Phrase;

    fn definition_link(&self, definition: DefinitionId) -> Phrase;
}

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
            Process::Prefix { prefix: Prefix::Join { .. }, .. } => format!("{} |> …", spell(self, process)),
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
        code(self.source.binder_name(binder))
    }

    fn used_name(&self, name: UseId) -> Phrase {
        self.name(self.program.uses[name].binder)
    }

    fn binder_link(&self, binder: BinderId) -> Phrase {
        let keyword = match self.program.binders[binder].kind {
            BinderKind::Restricted(_) if self.is_defined_by_rules(binder) => "def ",
            BinderKind::Restricted(_) => "new ",
            BinderKind::Private => "private ",
            BinderKind::Free | BinderKind::Compartment | BinderKind::Received(_) | BinderKind::Parameter(_) => "",
        };
        link(format!("{keyword}{}", self.source.binder_name(binder)), self.source.binder_range(binder))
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
    let mut text = document.excerpt(document.source.head_range(first));
    // That is the head of a compartment without a name.
    if text == "[" {
        text.clear();
    }
    match &document.program.processes[first] {
        Process::Restriction { .. } if text == "def" => text.push_str(" …"),
        Process::Ambient { body, .. } if document.program.processes[*body] == Process::Nil => text.push_str("[]"),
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
    text + match document.program.processes[process] {
        Process::Parallel(_) => " | …",
        Process::Choice(_) => " + …",
        Process::InternalChoice(_) => " (+) …",
        _ => "",
    }
}
