//! Builds the green tree from the bottom up.
//!
//! Rowan's own builder hashes whole subtrees by recursion when its cache grows, which is quadratic on a long chain of
//! actions and can overflow the stack. This one shares only tokens and the nodes that wrap a single token.

use rowan::{GreenNode, GreenToken, NodeOrToken};
use rustc_hash::FxHashMap;

use crate::kind::{Language, SyntaxKind};

type Element = NodeOrToken<GreenNode, GreenToken>;

#[derive(Default)]
pub(crate) struct Builder<'t> {
    /// The elements that have no parent yet.
    pending: Vec<Element>,
    tokens: FxHashMap<(SyntaxKind, &'t str), GreenToken>,
    leaves: FxHashMap<(SyntaxKind, &'t str), GreenNode>,
}

/// A place where a node may turn out to start. It can be used several times, or not at all.
#[derive(Clone, Copy)]
pub(crate) struct Checkpoint(usize);

impl<'t> Builder<'t> {
    pub(crate) fn checkpoint(&self) -> Checkpoint {
        Checkpoint(self.pending.len())
    }

    pub(crate) fn token(&mut self, kind: SyntaxKind, text: &'t str) {
        let token = self.tokens.entry((kind, text)).or_insert_with(|| GreenToken::new(kind.into(), text));
        self.pending.push(token.clone().into());
    }

    pub(crate) fn leaf(&mut self, node: SyntaxKind, token: SyntaxKind, text: &'t str) {
        let build = || GreenNode::new(node.into(), [GreenToken::new(token.into(), text).into()]);
        self.pending.push(self.leaves.entry((node, text)).or_insert_with(build).clone().into());
    }

    /// Wraps what came after `checkpoint`, leading trivia aside. No node is ever empty.
    pub(crate) fn wrap(&mut self, checkpoint: Checkpoint, kind: SyntaxKind) {
        let is_trivia = |element: &Element| <Language as rowan::Language>::kind_from_raw(element.kind()).is_trivia();
        if let Some(first) = self.pending[checkpoint.0..].iter().position(|element| !is_trivia(element)) {
            let node = GreenNode::new(kind.into(), self.pending.drain(checkpoint.0 + first..));
            self.pending.push(node.into());
        }
    }

    pub(crate) fn finish(self) -> GreenNode {
        GreenNode::new(SyntaxKind::SourceFile.into(), self.pending)
    }
}
