//! Terms as they are written.

use mobilens_lower::OriginSource;
use mobilens_search::Value;

use super::Narrator;
use crate::phrase::{Phrase, code, list, phrase};

/// After this many bytes of a term, what is left of each list is cut.
const LONGEST: usize = 200;

impl Narrator<'_> {
    pub(super) fn term(&mut self, term: &Value) -> Phrase {
        let (mut text, mut made_up) = (String::new(), Vec::new());
        self.write(term, &mut text, &mut made_up);
        match made_up.len() {
            0 => code(text),
            1 => phrase![code(text), " (", made_up.remove(0), " is a new name)"],
            _ => phrase![code(text), " (", list(made_up.into_iter(), "and"), " are new names)"],
        }
    }

    fn write(&mut self, value: &Value, text: &mut String, made_up: &mut Vec<Phrase>) {
        let OriginSource::Term(function) = self.system.map.origin(value.origin) else {
            let is_new = self.names.introduce(value.clone());
            let name = self.names.spell(value.clone()).unwrap_or_default();
            *text += &name;
            return made_up.extend(is_new.then(|| code(name)));
        };
        *text += function.name();
        for (position, arg) in value.args().iter().enumerate() {
            *text += if position == 0 { "(" } else { ", " };
            if text.len() > LONGEST {
                text.push('…');
                break;
            }
            self.write(arg, text, made_up);
        }
        text.push(')');
    }
}
