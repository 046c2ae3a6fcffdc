//! Telling the system from the head of a definition whose `:=` is not typed yet.

use mobilens_syntax::ast::{self, AstNode};
use mobilens_syntax::{SyntaxKind, TextSize};
use rustc_hash::FxHashSet;

/// The starts of the items that only look like a further system. Each calls an undefined process, which is reported,
/// so passing over one proves nothing false.
pub(super) fn unfinished_heads(items: &[ast::Item]) -> FxHashSet<TextSize> {
    let (mut defined, mut systems) = (FxHashSet::default(), Vec::new());
    for item in items {
        match item {
            ast::Item::Definition(definition) => defined.extend(definition.name().map(|name| name.text())),
            ast::Item::System(system) => systems.push(system),
            _ => {}
        }
    }
    let is_head = |system: &&&ast::System| head(system).is_some_and(|name| !defined.contains(&name.text()));
    let heads: Vec<_> = systems.iter().filter(is_head).map(|system| system.syntax().text_range().start()).collect();
    let is_the_system = usize::from(heads.len() == systems.len());
    heads.into_iter().skip(is_the_system).collect()
}

/// The name of the call that starts a system, if neither an operator nor `;` follows the call.
fn head(system: &ast::System) -> Option<ast::NameRef> {
    let mut firsts = std::iter::successors(system.syntax().first_child(), |node| node.first_child());
    let call = firsts.find_map(ast::Call::cast)?;
    if call.syntax().text_range().start() != system.syntax().text_range().start() {
        return None;
    }
    let tokens = system.syntax().descendants_with_tokens().filter_map(|element| element.into_token());
    let mut rest = tokens.filter(|it| it.text_range().start() >= call.syntax().text_range().end());
    let next = rest.find(|token| !token.kind().is_trivia()).map(|token| token.kind());
    let is_finished =
        matches!(next, Some(SyntaxKind::Pipe | SyntaxKind::Plus | SyntaxKind::CircledPlus | SyntaxKind::Semicolon));
    call.name().filter(|_| !is_finished)
}
