//! Whether it matters to a file how a choice is read.

use rustc_hash::FxHashMap;

use crate::ast::{self, AstNode};
use crate::kind::SyntaxKind::{self, *};
use crate::kind::SyntaxNode;

/// Whether some summand may start with no action.
pub(super) fn reading_matters(file: &ast::SourceFile) -> bool {
    let has_imports = file.items().any(|item| matches!(item, ast::Item::Import(_)));
    let guarded = guarded_definitions(file, has_imports);
    let is_guarded = |head: SyntaxNode| match callee(&head) {
        Some(name) => guarded.get(&name).copied().unwrap_or(!has_imports),
        None => !is_several_threads(head.kind()),
    };
    let summands = file.syntax().descendants().filter(|it| it.kind() == Choice).flat_map(|choice| choice.children());
    !summands.flat_map(|summand| heads(summand, false)).all(is_guarded)
}

/// For each definition, whether it comes down to a choice of actions after finitely many calls.
fn guarded_definitions(file: &ast::SourceFile, has_imports: bool) -> FxHashMap<String, bool> {
    let definitions = file.items().filter_map(|item| ast::Definition::cast(item.syntax().clone()));
    let bodies: FxHashMap<_, _> = definitions.filter_map(|it| Some((it.name()?.text(), it.body()?))).collect();

    // A definition waits for each of its heads that is not yet known to be an action.
    let (mut waits, mut callers) = (FxHashMap::default(), FxHashMap::<_, Vec<_>>::default());
    for (name, body) in &bodies {
        let count: &mut usize = waits.entry(name).or_default();
        for head in heads(body.syntax().clone(), true) {
            let callee = callee(&head).filter(|callee| has_imports || bodies.contains_key(callee));
            *count += usize::from(callee.is_some() || is_several_threads(head.kind()));
            callee.into_iter().for_each(|callee| callers.entry(callee).or_default().push(name));
        }
    }
    let mut ready: Vec<_> = waits.iter().filter(|(_, count)| **count == 0).map(|(&name, _)| name).collect();
    while let Some(name) = ready.pop() {
        for caller in callers.remove(name).unwrap_or_default() {
            let count = waits.entry(caller).or_default();
            *count -= 1;
            ready.extend((*count == 0).then_some(caller));
        }
    }
    waits.into_iter().map(|(name, count)| (name.clone(), count == 0)).collect()
}

/// What a process starts with, past brackets, labels, restrictions and tests.
fn heads(process: SyntaxNode, through_choices: bool) -> Vec<SyntaxNode> {
    let (mut heads, mut pending) = (Vec::new(), vec![process]);
    while let Some(node) = pending.pop() {
        if matches!(node.kind(), Paren | Label | Restriction | Test | If) || through_choices && node.kind() == Choice {
            pending.extend(node.children().filter(|child| ast::Process::can_cast(child.kind())));
        } else {
            heads.push(node);
        }
    }
    heads
}

fn callee(node: &SyntaxNode) -> Option<String> {
    Some(ast::Call::cast(node.clone())?.name()?.text())
}

fn is_several_threads(kind: SyntaxKind) -> bool {
    matches!(kind, Parallel | Replication)
}
