//! The errors found so far, and whether another would have a cause of its own.

use rowan::{TextRange, TextSize};

use crate::error::{ErrorKind, Faults, SyntaxError};
use crate::limits::{MAX_DEPTH, MAX_ERRORS};

#[derive(Default)]
pub(super) struct ErrorLog {
    pub(super) list: Vec<SyntaxError>,
    unlisted: usize,
    pub(super) broken_items: Vec<TextRange>,
    pub(super) misfits: Vec<TextSize>,
    pub(super) unclosed_comment: Option<(TextRange, &'static str)>,
    /// The parser has not found its footing since the last error, so another would only be an echo.
    pub(super) recovering: bool,
    pub(super) item_is_broken: bool,
}

impl ErrorLog {
    pub(super) fn new(unclosed_comment: Option<(TextRange, &'static str)>) -> ErrorLog {
        ErrorLog { unclosed_comment, ..ErrorLog::default() }
    }

    pub(super) fn begin_item(&mut self) {
        self.recovering = false;
        self.item_is_broken = false;
    }

    pub(super) fn finish(mut self) -> (Faults, Vec<TextSize>) {
        if let Some((range, closer)) = self.unclosed_comment {
            self.push(ErrorKind::Syntax, range, format!("this comment is never closed: expected `{closer}`"));
        }
        self.list.sort_by_key(|error| error.range.start());
        (Faults { errors: self.list, unlisted: self.unlisted, broken_items: self.broken_items }, self.misfits)
    }

    /// Only the first process that is too deep is reported.
    pub(super) fn too_deep(&mut self, range: TextRange) {
        if self.list.iter().all(|error| error.kind != ErrorKind::Limit) {
            let message = format!(
                "this process is nested more than {MAX_DEPTH} levels deep, which is the most that mobilens reads; \
                 move a part of it into a definition"
            );
            self.push(ErrorKind::Limit, range, message);
        }
        self.recovering = true;
        self.item_is_broken = true;
    }

    pub(super) fn push(&mut self, kind: ErrorKind, range: TextRange, message: String) {
        if self.list.len() < MAX_ERRORS || kind == ErrorKind::Limit {
            self.list.push(SyntaxError { kind, message, range });
        } else {
            self.unlisted += 1;
        }
    }
}
