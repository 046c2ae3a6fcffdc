//! What can be wrong with a text.

use rowan::TextRange;

use crate::limits::MAX_ERRORS;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct SyntaxError {
    pub kind: ErrorKind,
    pub message: String,
    pub range: TextRange,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum ErrorKind {
    /// The text is not in the notation.
    Syntax,
    /// The text may be well formed, but it is too deep or too long.
    Limit,
    /// The text is in another language that has the same extension. It is not read, and this is its only error.
    Foreign,
}

/// All that is wrong with a text.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Faults {
    pub(crate) errors: Vec<SyntaxError>,
    /// How many errors there are beyond [`MAX_ERRORS`].
    pub(crate) unlisted: usize,
    /// The items that have an error, listed or not, in order.
    pub(crate) broken_items: Vec<TextRange>,
}

impl Faults {
    /// Whether every error is listed and none is about a limit.
    pub(crate) fn are_within_limits(&self) -> bool {
        self.errors.len() < MAX_ERRORS && self.errors.iter().all(|error| error.kind == ErrorKind::Syntax)
    }
}
