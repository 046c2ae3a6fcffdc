//! Go to definition and go to declaration.

use mobilens_db::{Analysed, Document, Provenance};
use mobilens_resolve::{BinderId, BinderKind, Element, LabelId};
use mobilens_syntax::ast::{self, AstNode};
use mobilens_syntax::{TextRange, TextSize};

use crate::common::files::FileId;
use crate::common::markup::NavigationTarget;

/// Only a received name or a parameter has to wait for the analysis.
pub(crate) fn definition<'a>(
    document: &Document,
    file: FileId,
    offset: TextSize,
    analyse: impl FnOnce() -> Analysed<'a>,
) -> Vec<NavigationTarget> {
    let program = document.program;
    let holdings = match document.source.element_at(offset) {
        Some((Element::Use(name), _)) if document.is_variable(program.uses[name].binder) => {
            analyse().holdings(|map| map.values_of_use(program, name))
        }
        Some((Element::Binder(binder), _)) if document.is_variable(binder) => {
            analyse().holdings(|map| map.values_of_binder(binder))
        }
        _ => return declaration(document, file, offset),
    };
    let restrictions = holdings.into_iter().filter_map(|origin| match origin {
        Provenance::Restriction(binder) => Some(binder_target(document, file, binder)),
        _ => None,
    });
    let mut targets: Vec<_> = restrictions.collect();
    targets.sort_by_key(|target| target.focus.start());
    if targets.is_empty() { declaration(document, file, offset) } else { targets }
}

pub(crate) fn declaration(document: &Document, file: FileId, offset: TextSize) -> Vec<NavigationTarget> {
    if let Some(imported) = document.imports.named_at(offset) {
        let focus = TextRange::empty(imported.start);
        return vec![NavigationTarget { file, range: focus, focus }];
    }
    let source = document.source;
    let Some((element, _)) = source.element_at(offset) else { return Vec::new() };
    match element {
        Element::Use(name) => vec![binder_target(document, file, document.program.uses[name].binder)],
        Element::Binder(binder) => vec![binder_target(document, file, binder)],
        Element::Definition(definition) => {
            let focus = source.definition_name_range(definition);
            vec![NavigationTarget { file, range: source.definition_range(definition), focus }]
        }
        Element::Label(label) => label_targets(document, file, label),
    }
}

fn binder_target(document: &Document, file: FileId, binder: BinderId) -> NavigationTarget {
    let focus = document.source.binder_range(binder);
    let range = match document.program.binders[binder].kind {
        BinderKind::Restricted(process) | BinderKind::Received(process) => document.source.head_range(process),
        _ => focus,
    };
    NavigationTarget { file, range: range.cover(focus), focus }
}

fn label_targets(document: &Document, file: FileId, label: LabelId) -> Vec<NavigationTarget> {
    let labels = document.whole().parse.syntax().descendants().filter_map(ast::Label::cast);
    let targets = labels.filter_map(|written| {
        let name = written.name().filter(|name| name.text() == document.source.label_name(label))?;
        Some(NavigationTarget { file, range: ast::Process::Label(written).head_range(), focus: name.range() })
    });
    targets.collect()
}
