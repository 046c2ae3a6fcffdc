//! `bad-assertion`: an assertion names something that it cannot speak of.

use mobilens_db::{Code, Document};
use mobilens_resolve::AssertionFault;
use mobilens_syntax::TextRange;

use crate::calculus::vocabulary;
use crate::diagnostic::Diagnostic;
use crate::quote::Quote;
use crate::typos::did_you_mean;
use crate::vocabulary::FaultWords;

pub(super) fn diagnostic(document: &Document, range: TextRange, name: &str, fault: &AssertionFault) -> Diagnostic {
    let error = |title, message: String| Diagnostic::new(Code::BadAssertion, range, title, message);
    match fault {
        AssertionFault::UnknownLabel { nearest } => {
            let guess = did_you_mean("@", nearest.as_deref());
            error("Unknown label", format!("Nothing is labelled `@{name}`.{guess}"))
                .hint(format!("Write `@{name}` before the action or the ambient that you mean."))
        }
        AssertionFault::UnknownName { nearest } => {
            let guess = did_you_mean("", nearest.as_deref());
            error("Unknown name", format!("The model has no restricted or free name `{name}`.{guess}"))
        }
        AssertionFault::NotInScope { label } => {
            error("Name not in scope", format!("`{name}` is not in scope at `@{label}`."))
        }
        AssertionFault::PublicSecret => {
            error("Secret is public", format!("`{name}` is a free name, so it is public and cannot be a secret."))
                .hint(format!("Restrict it with `new {name}.(…)` or `private {name};`."))
        }
        AssertionFault::Variable => {
            let message = format!("`{name}` is received or a parameter; this claim needs a restricted or free name.");
            error("Name is a variable", message).hint(format!("Name the restriction that `{name}` stands for."))
        }
        AssertionFault::NoEnd(place) => error(
            "Label is on no end",
            format!("`agreement` speaks of an `end`, but `@{name}` is on {}.", document.quote(*place)),
        )
        .related_all([(document.focus(*place), "labelled here".to_owned())].into_iter())
        .hint(format!("Write `@{name}` right before the `end(…)` that you mean.")),
        // Any other fault is about what only some calculus has.
        _ => match vocabulary(document).assertion_fault(name, fault) {
            Some(FaultWords { title, message, hint }) => Diagnostic { hint, ..error(title, message) },
            None => {
                let extension = document.program.calculus.extension();
                error("Wrong calculus", format!("`{name}` means nothing in a `.{extension}` file."))
            }
        },
    }
}
