//! Removing a name or a definition that nothing uses.

use std::collections::BTreeSet;

use mobilens_report::phrase::{code, list};
use mobilens_resolve::DefinitionId;
use mobilens_syntax::ast::{self, AstNode};
use mobilens_syntax::{SyntaxKind, SyntaxNode, TextRange, TextSize};

use super::fixer::{Fix, Fixer};
use crate::common::files::Edit;
use crate::common::notation::{self, LINE_BREAKS};

impl Fixer<'_> {
    pub(super) fn remove_name(&self, range: TextRange) -> Option<Fix> {
        let name = notation::nodes_around(self.document, range).find_map(ast::Name::cast)?;
        let list = name.syntax().parent().filter(|list| list.kind() == SyntaxKind::NameList)?;
        let owner = list.parent()?;
        let edits = match (name.syntax().prev_sibling(), name.syntax().next_sibling()) {
            (_, Some(next)) => vec![self.remove(&list, TextRange::new(range.start(), next.text_range().start()))],
            (Some(previous), _) => vec![self.remove(&list, TextRange::new(previous.text_range().end(), range.end()))],
            _ if ast::Item::can_cast(owner.kind()) => vec![self.remove_item(owner.text_range())],
            _ => self.remove_restriction(&ast::Restriction::cast(owner)?),
        };
        Some(Fix::new(format!("Remove the unused `{}`", name.text()), edits))
    }

    /// Removes a definition with those that call it, which are just as unused.
    pub(super) fn remove_definition(&self, definition: DefinitionId) -> Fix {
        let (program, source) = (self.document.program, self.document.source);
        let (mut group, mut pending) = (BTreeSet::new(), vec![definition]);
        while let Some(member) = pending.pop() {
            if group.insert(member) {
                let calls = program.definitions[member].calls.iter();
                pending.extend(calls.filter_map(|&call| program.definition_around(call)));
            }
        }
        let names = list(group.iter().map(|&member| code(source.definition_name(member))), "and");
        let edits = group.iter().map(|&member| self.remove_item(source.definition_range(member)));
        Fix::new(format!("Remove the unused {names}"), edits.collect())
    }

    fn remove_restriction(&self, restriction: &ast::Restriction) -> Vec<Edit> {
        let whole = restriction.syntax().text_range();
        let Some(body) = restriction.body() else { return vec![self.replace(whole, "0")] };
        let inner = body.syntax().text_range();
        let mut edits = vec![self.remove(restriction.syntax(), TextRange::new(whole.start(), inner.start()))];
        // `new x in P | Q` reaches further than what is around it may.
        let is_loose =
            matches!(body, ast::Process::Parallel(_) | ast::Process::Choice(_) | ast::Process::InternalChoice(_));
        if is_loose && restriction.syntax().parent().is_some_and(|it| !ast::Item::can_cast(it.kind())) {
            edits[0].text.push('(');
            edits.push(self.insert(inner.end(), ")"));
        } else if self.document.text[..whole.start().into()].ends_with(char::is_alphanumeric) {
            edits[0].text.push(' ');
        }
        edits
    }

    /// Removes a range but for the comments in it.
    fn remove(&self, node: &SyntaxNode, range: TextRange) -> Edit {
        let tokens = node.descendants_with_tokens().filter_map(|element| element.into_token());
        let tokens = tokens.take_while(|token| token.text_range().end() <= range.end());
        let comments = tokens.filter(|token| token.kind().is_comment() && range.contains_range(token.text_range()));
        self.replace(
            range,
            comments.map(|comment| format!(" {}{}", comment.text(), self.line_break())).collect::<String>(),
        )
    }

    /// Removes an item, with its line if it has one to itself.
    fn remove_item(&self, item: TextRange) -> Edit {
        let text = self.document.text;
        let start = self.line_start(item.start());
        let rest = text[item.end().into()..].trim_start_matches([' ', '\t']);
        let next_line = rest.strip_prefix("\r\n").or_else(|| rest.strip_prefix(LINE_BREAKS));
        let (start, rest) = match next_line.filter(|_| text[TextRange::new(start, item.start())].trim().is_empty()) {
            Some(next_line) => (start, next_line),
            None => (item.start(), rest),
        };
        self.replace(TextRange::new(start, TextSize::of(text) - TextSize::of(rest)), "")
    }
}
