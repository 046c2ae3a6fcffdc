//! Where a value comes from, and what an answer leaves out.

use mobilens_db::{Analysed, Flaw, Provenance};
use mobilens_resolve::Function;

use crate::phrase::{Phrase, code, link, phrase};
use crate::quote::Quote;

pub fn describe_provenance(analysed: &Analysed, provenance: Provenance) -> Phrase {
    let document = &analysed.document;
    match provenance {
        Provenance::Restriction(binder) => phrase!["a name from ", document.binder_link(binder)],
        Provenance::Public(binder) if analysed.has_context() => {
            phrase!["the public name ", document.binder_link(binder)]
        }
        Provenance::Public(binder) => phrase!["the free name ", document.binder_link(binder)],
        Provenance::Path(path) => {
            let range = document.source.process_range(path);
            phrase!["the path ", link(document.excerpt(range), range)]
        }
        Provenance::Term(Function::Tuple) => "a tuple".into(),
        Provenance::Term(function) => phrase!["a term ", code(format!("{}(…)", function.name()))],
        Provenance::ContextName => "a name that the context made".into(),
        Provenance::ContextPath => "a path that the context built".into(),
    }
}

pub fn caveat(analysed: &Analysed) -> Option<Phrase> {
    Some(match analysed.flaw {
        _ if !analysed.is_finished() => "The analysis ran out of its budget, so it can say no more.".into(),
        Some(Flaw::Error) => "The file has an error: this covers only what could be read.".into(),
        Some(Flaw::UndefinedProcess { name, .. }) => {
            phrase!["This takes the undefined ", code(name), " to do nothing."]
        }
        None => return None,
    })
}
