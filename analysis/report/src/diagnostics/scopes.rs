//! Words for what name resolution finds.

use mobilens_db::{Code, Document, Flaw, Severity, distinct};
use mobilens_resolve::{
    AssertionFault, BinderId, BinderKind, DefinitionId, DuplicateKind, Finding, Outside, ProcessId, UseId,
};
use mobilens_syntax::TextRange;

use crate::Diagnostic;
use crate::phrase::{list, quantity};
use crate::quote::Quote;

pub(super) fn check(document: &Document) -> impl Iterator<Item = Diagnostic> {
    let has_error = document.flaw() == Some(Flaw::Error);
    let diagnostics = document.findings.iter().map(|finding| describe(document, finding));
    diagnostics.filter(move |diagnostic| !(has_error && diagnostic.severity == Severity::Hint))
}

fn describe(document: &Document, finding: &Finding) -> Diagnostic {
    let range = finding.range();
    match finding {
        Finding::BadCall { definition, expected, found, .. } => {
            bad_call(document, range, *definition, *expected, *found)
        }
        Finding::Duplicate { kind, name, first, .. } => duplicate(range, *kind, name, *first),
        Finding::BadAssertion { name, fault, .. } => bad_assertion(document, range, name, fault),
        Finding::MisplacedLabel { name, .. } => {
            let message = format!("The label `@{name}` must stand directly before an action or an ambient.");
            Diagnostic::new(Code::Syntax, range, "Misplaced label", message)
                .label("no action follows")
                .hint(format!("Move it to the action that you mean, or write `@{name} tau.` to mark this place."))
        }
        Finding::TooLarge { most, found, .. } => {
            let message = format!(
                "The file has {found} actions, restrictions, calls and operators, so it is not analysed. \
                 The most that fit in memory is {most}."
            );
            Diagnostic::new(Code::Limit, range, "Model too large", message)
                .hint("Check a smaller instance of the model, or its parts one by one.")
        }
        Finding::TooManySystems { analysed, found, .. } => {
            let message = format!(
                "The file has no system and {found} definitions that nothing calls. \
                 Only the first {analysed} are analysed."
            );
            Diagnostic::new(Code::Limit, range, "Too many systems", message)
                .label("the first that is left out")
                .hint("Add a system that calls the definitions that you want to check.")
        }
        Finding::UndefinedProcess { name, nearest, .. } => {
            let guess = did_you_mean("", nearest.as_deref());
            let message = format!("`{name}` is not defined, so it is analysed as `0` and nothing is proved.{guess}");
            Diagnostic::new(Code::UndefinedProcess, range, "Undefined process", message)
                .label("not defined")
                .hint(format!("Define it with `{name}(…) := …;`, or correct its spelling."))
        }
        Finding::UndeclaredName { name, nearest, .. } => {
            let guess = did_you_mean("", nearest.as_deref());
            let message = format!("`{name}` is not in scope here, and no `public` line lists it.{guess}");
            Diagnostic::new(Code::UndeclaredName, range, "Undeclared name", message)
                .label("not declared")
                .hint(format!("If it is meant to be a free name, add `public {name};`."))
        }
        Finding::OutOfScope { restriction, uses, outside, .. } => {
            out_of_scope(document, range, *restriction, uses, *outside)
        }
        Finding::UnusedName { binder, .. } => {
            let verb = match document.program.binders[*binder].kind {
                BinderKind::Restricted(_) => "restricted",
                _ => "declared",
            };
            let message = format!("{} is {verb} but never used.", document.name(*binder));
            Diagnostic::new(Code::Unused, range, "Unused name", message).label("never used")
        }
        Finding::UnusedDefinition { definition, .. } => {
            let name = document.definition_link(*definition);
            let message = format!("The system never calls {name}, so it is not analysed.");
            Diagnostic::new(Code::Unused, range, "Unused definition", message).label("never called")
        }
        Finding::SilentSummand { has_textbook_reading, .. } => {
            let message = "This summand starts with no action, so it is read as `tau.` followed by it: \
                           the choice can fall on it without any partner.";
            let hint = match has_textbook_reading {
                true => "Write `tau.` before it, or add `textbook_choice;` to offer the first actions of its parts.",
                false => "Write `tau.` before it, or start it with the action that should decide the choice.",
            };
            Diagnostic::new(Code::ImplicitTau, range, "Implicit tau", message).label("starts with no action").hint(hint)
        }
        Finding::Unguarded { calls, .. } => unguarded(document, range, calls),
    }
}

fn unguarded(document: &Document, range: TextRange, calls: &[ProcessId]) -> Diagnostic {
    let callers = distinct(calls.iter().filter_map(|&call| document.program.definition_around(call)));
    let reaches = if callers.len() == 1 { "calls itself" } else { "call one another" };
    let callers = list(callers.into_iter().map(|caller| document.definition_link(caller)), "and");
    let message = format!("{callers} {reaches} before any action, which can go on for ever without doing anything.");
    let others = calls[1..].iter().map(|&call| (document.focus(call), "nor before this one".to_owned()));
    Diagnostic::new(Code::Unguarded, range, "Unguarded recursion", message)
        .label("no action comes before this call")
        .related_all(others)
        .hint("Put an action before the call. Write `tau.` if a silent loop is what you mean.")
}

pub(super) fn did_you_mean(sigil: &str, nearest: Option<&str>) -> String {
    nearest.map(|nearest| format!(" Did you mean `{sigil}{nearest}`?")).unwrap_or_default()
}

fn bad_call(document: &Document, range: TextRange, callee: DefinitionId, expected: usize, found: usize) -> Diagnostic {
    let name = document.definition_link(callee);
    let (expected, found) = (quantity(expected, "argument"), quantity(found, "argument"));
    let message = format!("{name} takes {expected}, but this call gives it {found}.");
    Diagnostic::new(Code::BadCall, range, "Wrong argument count", message)
        .label(format!("expected {expected}"))
        .related(document.source.definition_name_range(callee), format!("{name} is defined here"))
}

fn duplicate(range: TextRange, kind: DuplicateKind, name: &str, first: TextRange) -> Diagnostic {
    let rename = "Give one of them another name.";
    let (title, message, hint) = match kind {
        DuplicateKind::System => (
            "Second system",
            "A file has one system, and this is a second.".to_owned(),
            "Join them with `|`, or turn one into a definition.",
        ),
        DuplicateKind::Definition => ("Duplicate definition", format!("`{name}` is defined twice."), rename),
        DuplicateKind::Parameter => ("Duplicate parameter", format!("Two parameters are called `{name}`."), rename),
        DuplicateKind::Received => (
            "Duplicate name",
            format!("This input binds `{name}` twice."),
            "To ask for two equal names, receive them as `x` and `y` and test `[x = y]`.",
        ),
        DuplicateKind::Restricted => ("Duplicate name", format!("This `new` restricts `{name}` twice."), rename),
        DuplicateKind::Declared => {
            ("Duplicate name", format!("`{name}` is declared twice."), "Declare it once, as `public` or `private`.")
        }
    };
    Diagnostic::new(Code::Duplicate, range, title, message)
        .label("the second")
        .related(first, "the first is here")
        .hint(hint)
}

fn bad_assertion(document: &Document, range: TextRange, name: &str, fault: &AssertionFault) -> Diagnostic {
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
        AssertionFault::UnknownCompartment { nearest } => {
            let guess = did_you_mean("", nearest.as_deref());
            error("Unknown compartment", format!("No compartment is called `{name}`.{guess}"))
                .hint(format!("Write `{name}[…]` for the compartment that you mean."))
        }
        AssertionFault::Compartment => {
            error("Name is no channel", format!("`{name}` only identifies a compartment; this claim needs a channel."))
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
        AssertionFault::WrongCalculus => {
            let extension = document.program.calculus.extension();
            error("Wrong calculus", format!("`{name}` means nothing in a `.{extension}` file."))
        }
    }
}

fn out_of_scope(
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
