//! The formatter's result as small edits, so that cursors and marks stay where they are.

use mobilens_db::Document;
use mobilens_syntax::{TextRange, TextSize};

use crate::common::files::{Edit, FileId};

pub(crate) fn format(document: &Document, file: FileId) -> Vec<Edit> {
    let Ok(formatted) = mobilens_syntax::format(document.text, document.program.calculus, document.options.dialect)
    else {
        return Vec::new();
    };
    let (mut old, mut new, mut edits) = (document.text, formatted.as_str(), Vec::new());
    while !old.is_empty() || !new.is_empty() {
        let common = old.chars().zip(new.chars()).take_while(|(old, new)| old == new && !old.is_whitespace());
        let common: usize = common.map(|(letter, _)| letter.len_utf8()).sum();
        (old, new) = (&old[common..], &new[common..]);
        let (removed, inserted) = match (space(old), space(new)) {
            // More than white space differs, so the rest is replaced whole.
            ("", "") => (old, new),
            spaces => spaces,
        };
        if removed != inserted {
            let start = TextSize::of(document.text) - TextSize::of(old);
            edits.push(Edit { file, range: TextRange::at(start, TextSize::of(removed)), text: inserted.to_owned() });
        }
        (old, new) = (&old[removed.len()..], &new[inserted.len()..]);
    }
    edits
}

fn space(text: &str) -> &str {
    &text[..text.len() - text.trim_start().len()]
}
