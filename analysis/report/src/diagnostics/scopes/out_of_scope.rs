//! `out-of-scope`: a free name is spelled like a restriction that was likely meant to cover it.

use mobilens_db::{Code, Document};
use mobilens_resolve::{BinderId, Outside, UseId};
use mobilens_syntax::TextRange;

use crate::diagnostic::Diagnostic;
use crate::quote::Quote;

pub(super) fn diagnostic(
    document: &Document,
    range: TextRange,
    restriction: BinderId,
    uses: &[UseId],
    outside: Outside,
) -> Diagnostic {
    let (name, new) = (document.name(restriction), document.binder_link(restriction));
    let warning = |why: String| {
        let message = format!("This {name} is a free name, not the one from {new}: {why}.");
        Diagnostic::new(Code::OutOfScope, range, "Name out of scope", message)
            .label("a free name")
            .related(document.source.binder_range(restriction), format!("another {name} is restricted here"))
    };
    let diagnostic = match outside {
        Outside::After { widen } => warning("that restriction ends before it".to_owned()).hint(format!(
            "A restriction covers only the process right after its dot. Put parentheses around `{}`.",
            document.excerpt(widen)
        )),
        Outside::InDefinition { definition, call } => {
            let definition = document.definition_link(definition);
            warning(format!("{definition} does not see the names around its calls"))
                .related(document.focus(call), format!("{definition} is called here"))
                .hint(format!("Pass {name} to {definition} as an argument, or make it `private` for the whole file."))
        }
    };
    let others = uses.iter().skip(1).map(|&other| document.source.use_range(other));
    diagnostic.related_all(others.map(|other| (other, "free here too".to_owned())))
}
