//! Says what the grammar expected and what it found, once for each cause.

use rowan::TextRange;

use super::cursor::Parser;
use crate::error::ErrorKind;
use crate::kind::SyntaxKind::*;
use crate::limits::MAX_ERRORS;

/// Half of a terminal's line, so that a pasted blob does not bury the message that quotes it.
const MAX_QUOTED_CHARS: usize = 40;

impl Parser<'_> {
    pub(crate) fn error_at(&mut self, range: TextRange, message: impl FnOnce(&Self) -> String) {
        let cut_short_by_comment = self.errors.unclosed_comment.is_some() && self.tokens[self.position].kind == End;
        if !self.errors.recovering && !cut_short_by_comment {
            let message = if self.errors.list.len() < MAX_ERRORS { message(self) } else { String::new() };
            self.errors.push(ErrorKind::Syntax, range, message);
        }
        self.misfit();
        self.errors.recovering = true;
        self.errors.item_is_broken = true;
    }

    /// Notes that the grammar does not fit here. Every error does that, and so must one that is left unsaid.
    pub(crate) fn misfit(&mut self) {
        let current = (!self.at(End)).then(|| self.range());
        for token in self.previous_range().into_iter().chain(current) {
            if self.errors.misfits.last().is_none_or(|&last| last < token.start()) {
                self.errors.misfits.push(token.start());
            }
        }
    }

    /// An error at the current token.
    pub(crate) fn error(&mut self, message: &str) {
        self.error_at(self.range(), |_| message.to_owned());
    }

    /// Says that `what` should come next. If the line ends first, the error stays on that line.
    pub(crate) fn expected(&mut self, what: &str) {
        let is_missing = self.at(End) || self.at_line_start() && !self.at(Unknown);
        let range = self.previous_range().filter(|_| is_missing).unwrap_or(self.range());
        self.error_at(range, |p| format!("expected {what}, found {}", p.found()));
    }

    /// Says that `what` should stand in place of the current token.
    pub(crate) fn unexpected(&mut self, what: &str) {
        self.error_at(self.range(), |p| format!("expected {what}, found {}", p.found()));
    }

    pub(crate) fn unclosed(&mut self, opener: TextRange, what: &str) {
        self.error_at(opener, |p| {
            format!("this `{}` is not closed: expected {what}, found {}", &p.text[opener], p.found())
        });
    }

    /// After any error the brackets of an item may seem out of balance, so that is only worth saying first.
    pub(crate) fn item_is_broken(&self) -> bool {
        self.errors.item_is_broken
    }

    /// Ends the item whose first token is at `start`.
    pub(crate) fn end_item(&mut self, start: usize) {
        let first = self.tokens[start].range;
        let item = self.previous_range().filter(|_| self.errors.item_is_broken).map(|last| first.cover(last));
        self.errors.broken_items.extend(item);
    }

    /// Marks a point from which an error has a cause of its own.
    pub(crate) fn recovered(&mut self) {
        self.errors.recovering = false;
    }

    fn found(&self) -> String {
        let token = self.tokens[self.position];
        let text = &self.text[token.range];
        match (token.kind, text.chars().find(|&c| is_unprintable(c))) {
            (End, _) => "the end of the file".to_owned(),
            _ if self.at(End) && self.at_definition() => "the next definition".to_owned(),
            _ if self.at(End) => "the next item".to_owned(),
            (Quoted, _) => "quoted text".to_owned(),
            (Unknown, Some(c)) => format!("the character U+{:04X}", u32::from(c)),
            (Unknown, _) if text == "`" => "a backquote".to_owned(),
            _ => match text.char_indices().nth(MAX_QUOTED_CHARS) {
                Some((cut, _)) => format!("`{}…`", &text[..cut]),
                None => format!("`{text}`"),
            },
        }
    }
}

fn is_unprintable(c: char) -> bool {
    !c.is_ascii_graphic() && c.escape_debug().len() > 1
}
