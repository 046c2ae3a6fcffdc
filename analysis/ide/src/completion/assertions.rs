//! Completion after `assert`.

use mobilens_db::Document;
use mobilens_syntax::SyntaxKind::{self, Comma, Integer, LeftParen, Plus, RightParen, Semicolon};
use mobilens_syntax::ast::{self, AstNode};
use mobilens_syntax::{SyntaxNode, SyntaxToken};

use super::item::{Completion, keyword};
use super::names::{in_scope, labels, names};
use super::words;

/// The items for a stand-in that continues an assertion, or `None` if it does not.
pub(super) fn complete(document: &Document, token: &SyntaxToken, previous: &SyntaxToken) -> Option<Vec<Completion>> {
    let assertion =
        previous.parent_ancestors().find_map(ast::Assertion::cast).filter(|_| previous.kind() != Semicolon)?;
    let Some(property) = assertion.property() else { return Some(words::of_properties(document).collect()) };
    if !assertion.syntax().text_range().contains_range(token.text_range()) {
        return None;
    }
    let made = document.program.binders.ids().filter(|&binder| !document.is_variable(binder));
    let is_named = token.parent().is_some_and(|parent| parent.kind() == SyntaxKind::NameRef);
    let is_origin = token.parent_ancestors().any(|node| node.kind() == SyntaxKind::OriginSet);
    use ast::Property::{
        Agreement, Apart, Bounded, Count, Never, Origin, Progress, Reachable, SameCopy, Secret, Unreachable,
    };
    Some(match (&property, previous.kind()) {
        _ if is_origin => names(document, made).chain([keyword("context")]).collect(),
        (Secret(_), _) if is_named => {
            names(document, made.filter(|&it| document.program.binders[it].kind.is_restriction())).collect()
        }
        (Never(it), _) if is_named && it.inner().is_some_and(|name| token.parent().as_ref() == Some(name.syntax())) => {
            let ambients = made.filter(|_| document.program.calculus.has_ambients());
            names(document, ambients).chain(labels(document, "@")).collect()
        }
        (Count(_) | Apart(_), _) | (Origin(_) | SameCopy(_), Comma) if is_named => {
            at_label(document, property.syntax())
        }
        _ if is_named => names(document, made).collect(),
        (Reachable(_) | Unreachable(_) | Bounded(_) | Apart(_) | Progress(_) | Agreement(_), SyntaxKind::Keyword)
        | (_, LeftParen | Plus) => labels(document, "@").collect(),
        (Count(_), Integer) => vec![keyword("per")],
        (Apart(it), _) if it.sides()[1].is_none() => vec![keyword("with")],
        (Apart(it), _) if it.per().is_none() => vec![keyword("per")],
        (Origin(_), RightParen) => vec![keyword("in")],
        (Never(it), _) if it.outer().is_none() => vec![keyword("inside")],
        (Agreement(_), SyntaxKind::InjectiveKeyword) => vec![keyword("agreement")],
        _ => Vec::new(),
    })
}

/// The names in scope at the first label of a property.
fn at_label(document: &Document, property: &SyntaxNode) -> Vec<Completion> {
    let name = property.children().find_map(ast::LabelRef::cast).and_then(|label| Some(label.name()?.text()));
    let label = document.program.labels.iter().find(|&(id, _)| Some(document.source.label_name(id)) == name.as_deref());
    in_scope(document, label.and_then(|(_, label)| label.places.first().copied())).collect()
}
