//! Fixes for a name that nothing declares or defines.

use mobilens_db::Lines;
use mobilens_syntax::ast::{self, AstNode};
use mobilens_syntax::{SyntaxKind, SyntaxNode, TextRange, TextSize};

use super::fixer::{Fix, Fixer};
use crate::common::notation;

impl Fixer<'_> {
    pub(super) fn respell(&self, range: TextRange, sign: &str, nearest: Option<&str>) -> Option<Fix> {
        let name = format!("{sign}{}", nearest?);
        let edit = self.replace(range, notation::respelled(self.document, range, &name));
        Some(Fix::new(format!("Change to `{name}`"), vec![edit]).preferred())
    }

    pub(super) fn declare_public(&self, name: &str) -> Option<Fix> {
        let lists = self.document.parse.syntax().children().filter_map(ast::Public::cast);
        let last = lists.filter_map(|list| list.names().last()).last()?;
        Some(Fix::new(format!("Declare `{name}` public"), vec![self.insert(last.range().end(), format!(", {name}"))]))
    }

    /// Adds a definition before the item with the call, since some dialects want the system last.
    pub(super) fn define(&self, called: TextRange, name: &str) -> Option<Fix> {
        let call = notation::nodes_around(self.document, called).find_map(ast::Call::cast)?;
        let item = call.syntax().ancestors().find(|node| ast::Item::can_cast(node.kind()))?;
        let mut parameters: Vec<String> = Vec::new();
        for argument in call.args() {
            let written = ast::NameRef::cast(argument.syntax().clone()).filter(|it| !it.is_integer());
            let numbered = (parameters.len() + 1..).map(|number| format!("x{number}"));
            let mut candidates = written.map(|it| it.text()).into_iter().chain(numbered);
            parameters.push(candidates.find(|it| !parameters.contains(it))?);
        }
        let head = notation::applied(self.document, name, &parameters);
        let text = notation::definition(self.document.parse.dialect(), &head, "0") + &self.line_break().repeat(2);
        Some(Fix::new(format!("Define `{head}`"), vec![self.insert(self.start_with_comments(&item), text)]))
    }

    /// The comments on the lines right above an item belong to it.
    fn start_with_comments(&self, item: &SyntaxNode) -> TextSize {
        let (lines, mut start) = (Lines::new(self.document.text), item.text_range().start());
        let earlier = std::iter::successors(item.prev_sibling_or_token(), |it| it.prev_sibling_or_token());
        for element in earlier.filter(|element| element.kind() != SyntaxKind::Whitespace) {
            let range = element.text_range();
            let is_attached = lines.number(range.end()) + 1 >= lines.number(start);
            let before = &self.document.text[TextRange::new(self.line_start(range.start()), range.start())];
            if !(element.kind().is_comment() && is_attached && before.trim().is_empty()) {
                break;
            }
            start = range.start();
        }
        start
    }
}
