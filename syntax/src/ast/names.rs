//! Names, where they are introduced and where they are used.

use rowan::TextRange;
use rowan::ast::support::token;

use crate::kind::{SyntaxKind, SyntaxNode};
use crate::nodes::{Name, NameRef};
use crate::spelling;

impl Name {
    /// The canonical spelling: in NFC and with plain primes.
    pub fn text(&self) -> String {
        canonical_text(&self.0)
    }

    pub fn range(&self) -> TextRange {
        self.0.text_range()
    }
}

impl NameRef {
    /// The canonical spelling: in NFC, with plain primes, and without the marks of an output or leading zeros.
    pub fn text(&self) -> String {
        canonical_text(&self.0)
    }

    /// The name as written, without the quote of `'c`.
    pub fn range(&self) -> TextRange {
        self.0.text_range()
    }

    /// Whether it is written like `ā`, as the channel of an output.
    pub fn has_overbar(&self) -> bool {
        spelling::has_overbar(&self.0.text().to_string())
    }

    pub fn is_integer(&self) -> bool {
        token(&self.0, SyntaxKind::Integer).is_some()
    }
}

fn canonical_text(name: &SyntaxNode) -> String {
    let Some(token) = name.green().children().find_map(|child| child.into_token()) else { return String::new() };
    match token.text().trim_start_matches('0') {
        "" => "0".to_owned(),
        text => spelling::canonical(text),
    }
}
