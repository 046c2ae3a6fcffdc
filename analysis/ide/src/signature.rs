//! Signature help.

use mobilens_db::Document;
use mobilens_syntax::SyntaxKind::{ArgumentList, Comma, NameList, RightAngle, RightBracket, RightParen};
use mobilens_syntax::ast::{self, AstNode};
use mobilens_syntax::{Dialect, SyntaxNode, TextSize};

use crate::common::notation;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    pub name: String,
    pub parameters: Vec<String>,
    /// The argument that the cursor is in, from 0. There may be no such parameter.
    pub active: usize,
}

pub(crate) fn signature(document: &Document, offset: TextSize) -> Option<Signature> {
    let lists = notation::code_before(document, offset)?.parent_ancestors();
    let mut open = lists.filter(|node| matches!(node.kind(), ArgumentList | NameList) && !is_closed(node, offset));
    open.find_map(|list| of_list(document, &list, offset))
}

fn is_closed(list: &SyntaxNode, offset: TextSize) -> bool {
    let last = list.last_child_or_token().map(|last| last.kind());
    list.text_range().end() <= offset && matches!(last, Some(RightParen | RightBracket | RightAngle))
}

fn of_list(document: &Document, list: &SyntaxNode, offset: TextSize) -> Option<Signature> {
    let name = match ast::Process::cast(list.parent()?)? {
        ast::Process::Call(call) => call.name(),
        // Where a definition may have a small letter, `p(a` is an input until it is closed.
        ast::Process::Input(input) if document.parse.dialect() != Dialect::Native => input.channel(),
        _ => None,
    };
    let (name, source) = (name?.text(), document.source);
    let definition = document.program.definitions.ids().find(|&id| source.definition_name(id) == name)?;
    let parameters = notation::parameters(document, definition).iter().map(|&it| source.binder_name(it).to_owned());
    let commas =
        list.children_with_tokens().filter(|element| element.kind() == Comma && element.text_range().end() <= offset);
    Some(Signature { name, parameters: parameters.collect(), active: commas.count() })
}
