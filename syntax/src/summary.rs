//! What is remembered of a file so that an edit needs only the text around it to be parsed again.

use std::sync::Arc;

use rowan::TextSize;
use rustc_hash::FxHashSet;

use crate::bars;
use crate::calculus::Calculus;
use crate::dialect::marks::Marks;
use crate::dialect::table::Dialect;
use crate::error::{Faults, SyntaxError};
use crate::lexer::{self, Token};
use crate::limits::MAX_TOKENS;
use crate::outline::Definitions;

#[derive(Debug)]
pub(crate) struct Summary {
    pub(crate) calculus: Calculus,
    pub(crate) setting: Option<Dialect>,
    /// The marks of the file, if they decide its dialect.
    pub(crate) marks: Option<Marks>,
    pub(crate) definitions: Arc<Definitions>,
    /// At least the names whose reading depends on whether they are defined.
    pub(crate) looked_up: Arc<FxHashSet<String>>,
    pub(crate) sure_starts: Vec<TextSize>,
    /// The tokens beside the places where the grammar does not fit. Text that is free of them has balanced brackets.
    pub(crate) misfits: Vec<TextSize>,
    /// The errors as the grammar words them, with no note on the dialect.
    pub(crate) errors: Vec<SyntaxError>,
}

/// Whether a file, or a passage of it, is free of all that acts at any distance and that a [`Summary`] does not follow:
/// the Workbench's commands and nested comments, an unclosed comment, binary data, barred words and the limits.
pub(crate) fn is_enough_for(text: &str, tokens: &[Token], dialect: Dialect, faults: &Faults) -> bool {
    let may_be_binary = !faults.errors.is_empty() && tokens.iter().any(|token| lexer::is_binary(text, token));
    dialect != Dialect::Mwb
        && !text.contains("(*")
        && lexer::unclosed_comment(text, tokens, dialect).is_none()
        && !may_be_binary
        && !bars::has_partly_barred_word(text, tokens)
        && text.len() < MAX_TOKENS
        && faults.are_within_limits()
}
