//! Builds the tree of the new text from as many nodes of the old tree as it can.

use rowan::{GreenNode, GreenNodeData, GreenToken, GreenTokenData, NodeOrToken, TextRange, TextSize};

use super::edit::Edit;
use super::units;
use super::window::Window;
use crate::kind::{SyntaxElement, SyntaxKind, SyntaxNode};
use crate::tree::Tree;

type Green = NodeOrToken<GreenNode, GreenToken>;
type Child<'g> = NodeOrToken<&'g GreenNodeData, &'g GreenTokenData>;

/// The tree of a full parse, with the old nodes in place of equal new ones.
pub(super) fn share(old: &Tree, edit: &Edit<'_>, new: &Tree) -> Tree {
    let stock = Stock { root: old.root(), edit };
    Tree::new(Tree::with_room(new.height, || stock.share(&new.root(), TextSize::new(0))), new.height)
}

/// The old tree with `new` in place of the window, whose margins it has.
pub(super) fn graft(old: &Tree, edit: &Edit<'_>, window: &Window, new: &Tree) -> Option<Tree> {
    let (stock, height) = (Stock { root: old.root(), edit }, old.height.max(new.height));
    Tree::with_room(height, || Some(Tree::new(stock.graft(window, &new.root())?, height)))
}

/// The old tree, as a supply of nodes.
struct Stock<'e> {
    root: SyntaxNode,
    edit: &'e Edit<'e>,
}

impl Stock<'_> {
    fn graft(&self, window: &Window, new: &SyntaxNode) -> Option<GreenNode> {
        let mut items: Vec<_> = self.share(new, window.range.start()).children().map(owned).collect();
        let (first, last) = (window.before.first(), window.after.first());
        let (first_item, last_item) = (first.map(units::item), last.map(units::item));
        let (from, to) = (first.filter(|it| units::is_between_bars(it)), last.filter(|it| units::is_between_bars(it)));
        // An item that is cut on both sides may have thousands of operands, so it is built only once.
        if items.len() == 1 {
            complete(items.first_mut()?, from, to)?;
        } else if !items.is_empty() {
            complete(items.first_mut()?, from, None)?;
            complete(items.last_mut()?, None, to)?;
        }
        let root = green(&self.root);
        let start = first_item.map_or(0, |item| item.index());
        let end = last_item.map_or(root.children().len(), |item| item.index() + 1);
        let (before, after) = (root.children().take(start).map(owned), root.children().skip(end).map(owned));
        Some(node(&root, before.chain(items).chain(after)))
    }

    /// `new` with the old nodes in place of equal ones. Its tree starts at `offset` in the new text.
    fn share(&self, new: &SyntaxNode, offset: TextSize) -> GreenNode {
        let shared = new.children_with_tokens().map(|child| match child {
            NodeOrToken::Token(token) => token.green().to_owned().into(),
            NodeOrToken::Node(child) => Green::from(match self.find(&child, child.text_range() + offset) {
                Some(old) => old,
                None if units::is_opened(&child) => self.share(&child, offset),
                None => green(&child),
            }),
        });
        node(&green(new), shared)
    }

    /// An equal old node that is as far from the start of the text, or from its end.
    fn find(&self, new: &SyntaxNode, range: TextRange) -> Option<GreenNode> {
        let mut places = [Some(range), self.edit.unshift(range)];
        if range.end() > self.edit.deleted.start() {
            places.reverse();
        }
        let covering = places.into_iter().flatten().flat_map(|place| units::covering(&self.root, place));
        let mut alike = covering.filter_map(SyntaxElement::into_node).filter(|old| old.kind() == new.kind());
        alike.find(|old| old.green() == new.green()).map(|old| green(&old))
    }
}

/// Gives an item of the window what stood before the old operand `from` in its item, and what stood after `to`.
fn complete(item: &mut Green, from: Option<&SyntaxElement>, to: Option<&SyntaxElement>) -> Option<()> {
    let Some(cut) = from.or(to) else { return Some(()) };
    let old_item = |operand| units::item(operand).as_node().map(green);
    let new = item.as_node()?.clone();
    let new = Composition::of(&new)?;
    let (start, end) = (from.map_or(0, SyntaxElement::index), to.map(|to| to.index() + 1));
    let (first, last) = (old_item(cut)?, old_item(to.unwrap_or(cut))?);
    let (before, after) = (Composition::of(&first)?, Composition::of(&last)?);
    let (head, tail) = (if from.is_some() { &before } else { &new }, if to.is_some() { &after } else { &new });

    // An item that only lent operands to a margin is kept.
    let lent = before.operands().take(end.unwrap_or(usize::MAX)).skip(start);
    let is_as_before =
        head.item.kind() == first.kind() && head.head().eq(before.head()) && tail.tail().eq(before.tail());
    if std::ptr::eq(before.item, after.item) && is_as_before && new.operands().eq(lent) {
        *item = first.clone().into();
        return Some(());
    }
    let rest = after.operands().skip(end.unwrap_or(usize::MAX));
    let operands = node(new.parallel, before.operands().take(start).chain(new.operands()).chain(rest).map(owned));
    *item = node(head.item, head.head().map(owned).chain([operands.into()]).chain(tail.tail().map(owned))).into();
    Some(())
}

/// An item whose process is a `|`.
struct Composition<'g> {
    item: &'g GreenNodeData,
    parallel: &'g GreenNodeData,
    /// Where `parallel` is among the children of the item.
    index: usize,
}

impl<'g> Composition<'g> {
    fn of(item: &'g GreenNodeData) -> Option<Composition<'g>> {
        let (index, parallel) = item.children().enumerate().find(|(_, it)| it.kind() == SyntaxKind::Parallel.into())?;
        Some(Composition { item, parallel: parallel.into_node()?, index })
    }

    fn head(&self) -> impl Iterator<Item = Child<'g>> {
        self.item.children().take(self.index)
    }

    /// The operands, with the bars and trivia between them.
    fn operands(&self) -> impl Iterator<Item = Child<'g>> {
        self.parallel.children()
    }

    fn tail(&self) -> impl Iterator<Item = Child<'g>> {
        self.item.children().skip(self.index + 1)
    }
}

/// A node of the same kind as `like`.
fn node(like: &GreenNodeData, children: impl Iterator<Item = Green>) -> GreenNode {
    GreenNode::new(like.kind(), children.collect::<Vec<_>>())
}

fn green(node: &SyntaxNode) -> GreenNode {
    node.green().to_owned()
}

fn owned(child: Child<'_>) -> Green {
    child.to_owned()
}
