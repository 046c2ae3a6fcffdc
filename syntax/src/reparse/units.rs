//! A file as a flat row of units, which are kept or parsed again as wholes.
//!
//! The units are the children of the file, except that an item whose process is a `|` is opened up: its operands, its
//! bars and what stands around them are units of their own.

use rowan::{Direction, TextRange};

use crate::kind::SyntaxKind::*;
use crate::kind::{SyntaxElement, SyntaxNode};

/// Whether this is the file, an item whose process is a `|`, or that `|`. It must not lie within a unit.
pub(super) fn is_opened(node: &SyntaxNode) -> bool {
    match node.kind() {
        SourceFile | Parallel => true,
        System | Definition => node.children().any(|child| child.kind() == Parallel),
        _ => false,
    }
}

/// The elements that cover `range`, from the file down to a unit.
pub(super) fn covering(root: &SyntaxNode, range: TextRange) -> impl Iterator<Item = SyntaxElement> {
    std::iter::successors(Some(root.clone().into()), move |outer: &SyntaxElement| {
        outer.as_node().filter(|node| is_opened(node))?.child_or_token_at_range(range)
    })
}

/// `range` with all of the items that hold its ends.
pub(super) fn cover_items(root: &SyntaxNode, range: TextRange) -> TextRange {
    let ends = [range.start(), range.end()].map(|end| root.child_or_token_at_range(TextRange::empty(end)));
    ends.iter().flatten().fold(range, |range, item| range.cover(item.text_range()))
}

/// The first unit of `element` that a walk in this direction meets, and all those after it in the file.
pub(super) fn walk(element: SyntaxElement, direction: Direction) -> impl Iterator<Item = SyntaxElement> {
    std::iter::successors(enter(element, direction), move |unit| {
        let mut outwards = std::iter::successors(Some(unit.clone()), |inner| inner.parent().map(Into::into));
        enter(outwards.find_map(|it| sibling(&it, direction))?, direction)
    })
}

fn enter(element: SyntaxElement, direction: Direction) -> Option<SyntaxElement> {
    match (element.as_node().filter(|node| is_opened(node)), direction) {
        (Some(node), Direction::Next) => enter(node.first_child_or_token()?, direction),
        (Some(node), Direction::Prev) => enter(node.last_child_or_token()?, direction),
        (None, _) => Some(element),
    }
}

fn sibling(element: &SyntaxElement, direction: Direction) -> Option<SyntaxElement> {
    match direction {
        Direction::Next => element.next_sibling_or_token(),
        Direction::Prev => element.prev_sibling_or_token(),
    }
}

/// Whether this is an operand with a `|` on both sides.
pub(super) fn is_between_bars(unit: &SyntaxElement) -> bool {
    let has_bar = |direction| {
        let mut beside = std::iter::successors(sibling(unit, direction), |it| sibling(it, direction));
        beside.find(|it| !it.kind().is_trivia()).is_some_and(|it| it.kind() == Pipe)
    };
    has_bar(Direction::Prev) && has_bar(Direction::Next)
}

/// The child of the file that holds this unit.
pub(super) fn item(unit: &SyntaxElement) -> SyntaxElement {
    let outer = unit.parent().into_iter().flat_map(|parent| parent.ancestors());
    outer.take_while(|node| node.kind() != SourceFile).last().map_or_else(|| unit.clone(), Into::into)
}
