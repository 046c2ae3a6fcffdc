//! `unused`: nothing uses a name or calls a definition.

use mobilens_db::{Code, Document};
use mobilens_resolve::{BinderId, BinderKind, DefinitionId};
use mobilens_syntax::TextRange;

use crate::diagnostic::Diagnostic;
use crate::quote::Quote;

pub(super) fn name(document: &Document, range: TextRange, binder: BinderId) -> Diagnostic {
    let verb = match document.program.binders[binder].kind {
        BinderKind::Restricted(_) => "restricted",
        _ => "declared",
    };
    let message = format!("{} is {verb} but never used.", document.name(binder));
    Diagnostic::new(Code::Unused, range, "Unused name", message).label("never used")
}

pub(super) fn definition(document: &Document, range: TextRange, definition: DefinitionId) -> Diagnostic {
    let name = document.definition_link(definition);
    let message = format!("The system never calls {name}, so it is not analysed.");
    Diagnostic::new(Code::Unused, range, "Unused definition", message).label("never called")
}
