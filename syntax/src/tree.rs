//! A green tree that knows how much stack it needs.

use std::fmt;

use rowan::{GreenNode, GreenNodeData};

use crate::kind::{SyntaxKind, SyntaxNode};

/// A green tree that is compared and freed on a stack that is large enough for it.
#[derive(Clone)]
pub(crate) struct Tree {
    /// `None` only while it is dropped.
    green: Option<GreenNode>,
    /// An upper bound, so equal trees may differ in it.
    pub(crate) height: usize,
}

impl Tree {
    pub(crate) fn new(green: GreenNode, height: usize) -> Tree {
        Tree { green: Some(green), height }
    }

    pub(crate) fn green(&self) -> &GreenNodeData {
        self.green.as_ref().expect("a tree has its node until it is dropped")
    }

    pub(crate) fn root(&self) -> SyntaxNode {
        let empty = || GreenNode::new(SyntaxKind::SourceFile.into(), []);
        SyntaxNode::new_root(self.green.clone().unwrap_or_else(empty))
    }

    /// Runs a function that recurses through a tree of this height.
    pub(crate) fn with_room<T>(height: usize, recurse: impl FnOnce() -> T) -> T {
        // Generous for the few frames that Rowan takes for each level, even in a debug build.
        const BYTES_PER_LEVEL: usize = 2048;
        let room = (height + 16) * BYTES_PER_LEVEL;
        stacker::maybe_grow(room, room, recurse)
    }
}

impl PartialEq for Tree {
    fn eq(&self, other: &Tree) -> bool {
        Tree::with_room(self.height.min(other.height), || self.green == other.green)
    }
}

impl Eq for Tree {}

impl Drop for Tree {
    fn drop(&mut self) {
        Tree::with_room(self.height, || self.green = None);
    }
}

impl fmt::Debug for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tree").field("height", &self.height).finish_non_exhaustive()
    }
}
