//! The names, definitions and labels of the file, as items to complete.

use mobilens_db::Document;
use mobilens_report::{Quote, lexicon};
use mobilens_resolve::{BinderId, BinderKind, ProcessId};

use super::item::{Completion, CompletionKind};
use crate::common::notation;

pub(super) fn in_scope(document: &Document, process: Option<ProcessId>) -> impl Iterator<Item = Completion> {
    let program = document.program;
    let globals = program.binders.iter().filter(|(_, it)| matches!(it.kind, BinderKind::Free | BinderKind::Private));
    names(document, process.into_iter().flat_map(|it| program.bound_at(it)).chain(globals.map(|(id, _)| id)))
}

pub(super) fn names(document: &Document, binders: impl Iterator<Item = BinderId>) -> impl Iterator<Item = Completion> {
    binders.filter_map(|binder| {
        let name = document.source.binder_name(binder);
        let detail = match document.program.binders[binder].kind {
            BinderKind::Free => "public",
            BinderKind::Parameter(_) => "parameter",
            BinderKind::Received(_) => "received",
            BinderKind::Private | BinderKind::Restricted(_) => "private",
            _ => lexicon(document).nameless_place.unwrap_or("place"),
        };
        (!matches!(name, "" | "_") && !notation::is_integer(name))
            .then(|| Completion::new(name, CompletionKind::Name, detail))
    })
}

pub(super) fn definitions(document: &Document) -> impl Iterator<Item = Completion> {
    let source = document.source;
    document.program.definitions.ids().filter(|&id| !source.definition_name(id).is_empty()).map(|id| {
        let (name, parameters) = (source.definition_name(id), notation::parameters(document, id).iter().zip(1..));
        let stops: Vec<_> = parameters.map(|(&it, stop)| format!("${{{stop}:{}}}", source.binder_name(it))).collect();
        let snippet = Some(notation::applied(document, name, &stops)).filter(|snippet| snippet != name);
        Completion { snippet, ..Completion::new(name, CompletionKind::Definition, &notation::head(document, id)) }
    })
}

pub(super) fn labels(document: &Document, sign: &str) -> impl Iterator<Item = Completion> {
    document.program.labels.iter().map(move |(id, label)| {
        let place = label.places.first().map(|&place| document.excerpt(document.source.head_range(place)));
        let name = format!("{sign}{}", document.source.label_name(id));
        Completion::new(&name, CompletionKind::Label, &place.unwrap_or_default())
    })
}
