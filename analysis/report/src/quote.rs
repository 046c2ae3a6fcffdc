//! How to speak of the names and processes of a file in the user's own words.

use mobilens_resolve::{BinderId, DefinitionId, ProcessId, UseId};
use mobilens_syntax::TextRange;

use crate::phrase::Phrase;

/// The names and processes of a file as phrases. `quoting` implements it for a document.
pub trait Quote {
    /// A piece of the text on one line, cut if it is long.
    fn excerpt(&self, range: TextRange) -> String;

    /// A process as a link with a short text: `net<key>`, `!go()`, `box[…]`, `a() + …`.
    fn quote(&self, process: ProcessId) -> Phrase;

    /// Lists each spelling once, so that a sentence does not repeat itself.
    fn quote_all(&self, processes: &[ProcessId]) -> Phrase;

    fn name(&self, binder: BinderId) -> Phrase;

    fn used_name(&self, name: UseId) -> Phrase;

    /// A link to a binder: `new key`, `private key`, or the bare name where it is bound or first seen.
    fn binder_link(&self, binder: BinderId) -> Phrase;

    fn definition_link(&self, definition: DefinitionId) -> Phrase;
}
