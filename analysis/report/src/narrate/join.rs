//! The firing of a reaction rule.

use mobilens_resolve::ProcessId;
use mobilens_search::{Event, Played};

use super::Narrator;
use crate::phrase::{Phrase, code, list, phrase};

impl Narrator<'_> {
    pub(super) fn reaction(&mut self, event: &Event, rule: ProcessId) -> Phrase {
        let messages: Vec<_> = event.components[1..].iter().map(|part| self.taken(part)).collect();
        phrase!["the rule of ", self.line(rule), " takes ", list(messages.into_iter(), "and")]
    }

    /// "`job<ctx>` from the context".
    fn taken(&mut self, message: &Played) -> Phrase {
        let names: Vec<_> = message.params.iter().filter_map(|value| self.names.spell(value.clone())).collect();
        let Some((channel, sent)) = names.split_first() else { return Phrase::default() };
        message.params.iter().for_each(|value| _ = self.names.introduce(value.clone()));
        let sender = self.system.process(message.action).map_or("the context".to_owned(), |output| self.line(output));
        phrase![code(format!("{channel}<{}>", sent.join(", "))), " from ", sender]
    }
}
