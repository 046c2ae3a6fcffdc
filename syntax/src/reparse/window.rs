//! Chooses the text that is parsed again.
//!
//! A window has a margin on each side that does not reach the end of the file. Margins fit the grammar, and there the
//! parser looks only a few tokens or one bracket ahead, so nothing outside a window can see the edit through them.
//! What does reach further is ruled out here or in [`passage`](super::passage): brackets that pair across the window,
//! what holds to the end of a line, and lists of names that are never closed.

use std::ops::Range;

use rowan::{Direction, TextRange, TextSize};

use super::edit::Edit;
use super::units;
use crate::dialect::marks::NEUTRAL_WORDS;
use crate::kind::{SyntaxElement, SyntaxNode};
use crate::summary::Summary;

/// The fewest nodes in a margin. Each has a token, and the longest look ahead is that of a mark, by four tokens.
const MARGIN_NODES: usize = 4;

/// All offsets are those of the old text.
pub(super) struct Window {
    pub(super) range: TextRange,
    /// What lies between the margins.
    pub(super) core: TextRange,
    pub(super) before: Margin,
    pub(super) after: Margin,
}

/// Units that must be read as they were, from the outermost inwards. It is empty at an end of the file.
pub(super) type Margin = Vec<SyntaxElement>;

impl Window {
    /// A window whose core covers `reach`, if it is cut off from the rest of the file and worth the trouble.
    pub(super) fn around(root: &SyntaxNode, reach: TextRange, summary: &Summary, edit: &Edit<'_>) -> Option<Window> {
        let (before, after) = (
            margin(root, reach.start(), Direction::Prev, summary),
            margin(root, reach.end(), Direction::Next, summary),
        );
        let file = root.text_range();
        let range = TextRange::new(
            before.first().map_or(file.start(), |unit| unit.text_range().start()),
            after.first().map_or(file.end(), |unit| unit.text_range().end()),
        );
        let core = TextRange::new(
            before.last().map_or(file.start(), |unit| unit.text_range().end()),
            after.last().map_or(file.end(), |unit| unit.text_range().start()),
        );
        let window = Window { range, core, before, after };
        (!window.is_most_of(file) && window.has_own_brackets(summary) && window.has_own_lines(edit)).then_some(window)
    }

    /// A window is lexed twice and may fail, so a full parse is the better bet for over half of a file.
    fn is_most_of(&self, file: TextRange) -> bool {
        self.range.len() > file.len() - self.range.len()
    }

    /// Brackets pair up, and errors silence others, as far as the sure starts on both sides. Neither crosses the
    /// margins if all up to there fits the grammar.
    fn has_own_brackets(&self, summary: &Summary) -> bool {
        let starts = &summary.sure_starts;
        let from = starts[..starts.partition_point(|&start| start < self.core.start())].last();
        let to = starts.get(starts.partition_point(|&start| start <= self.core.end()));
        !has_any(&summary.misfits, from.copied().unwrap_or_default()..self.range.start())
            && !has_any(&summary.misfits, self.range.end()..to.copied().unwrap_or(TextSize::new(u32::MAX)))
    }

    /// A quote, and a word after which marks do not count, act up to the end of their line. No such line may be cut.
    fn has_own_lines(&self, edit: &Edit<'_>) -> bool {
        let is_harmless = |text: &str, cut: TextSize| {
            let line = text[..cut.into()].rsplit('\n').next().unwrap_or_default();
            !["\"", "“"].iter().chain(&NEUTRAL_WORDS).any(|word| line.contains(word))
        };
        let beyond = self.after.first().into_iter().flat_map(|last| units::walk(last.clone(), Direction::Next));
        let next = beyond.skip(1).find(|unit| !unit.kind().is_trivia()).map(|unit| unit.text_range().start());
        is_harmless(edit.old_text, self.range.start())
            && next.is_none_or(|next| is_harmless(edit.old_text, next) && is_harmless(edit.new_text, edit.shift(next)))
    }

    /// Whether the tree of the window's new text has the same margins.
    pub(super) fn has_margins_of(&self, root: &SyntaxNode) -> bool {
        let depth = |unit: &SyntaxElement| unit.parent().map(|parent| parent.ancestors().count());
        let is_same = |old: &SyntaxElement, new: SyntaxElement| {
            depth(old) == depth(&new)
                && match (old.as_node(), new.as_node()) {
                    (Some(old), Some(new)) => old.green() == new.green(),
                    _ => old.as_token().map(|it| it.green()) == new.as_token().map(|it| it.green()),
                }
        };
        [(&self.before, Direction::Next), (&self.after, Direction::Prev)].into_iter().all(|(margin, inwards)| {
            let mut new = units::walk(root.clone().into(), inwards);
            margin.iter().all(|old| new.next().is_some_and(|new| is_same(old, new)))
        })
    }
}

/// The nearest run of units beyond `offset` that fits the grammar, is long enough, and ends where a file could.
fn margin(root: &SyntaxNode, offset: TextSize, outwards: Direction, summary: &Summary) -> Margin {
    let edge = |unit: &SyntaxElement| match outwards {
        Direction::Prev => unit.text_range().start(),
        Direction::Next => unit.text_range().end(),
    };
    let start = units::covering(root, TextRange::empty(offset)).last();
    let units = start.into_iter().flat_map(|unit| units::walk(unit, outwards));
    // The node next to an edit may be drawn into it, as when a `.` is typed at the end of a line.
    let beyond = units.skip_while(|unit| unit.text_range().contains_inclusive(offset) || unit.as_node().is_none());
    let (mut margin, mut nodes) = (Margin::new(), 0);
    for unit in beyond.skip(1) {
        if has_any(&summary.misfits, unit.text_range().start()..unit.text_range().end()) {
            (margin, nodes) = (Margin::new(), 0);
        } else if nodes > 0 || unit.as_node().is_some() {
            nodes += usize::from(unit.as_node().is_some());
            let is_complete = nodes >= MARGIN_NODES
                && !unit.kind().is_trivia()
                && (edge(&unit) == edge(&units::item(&unit)) || units::is_between_bars(&unit));
            margin.push(unit);
            if is_complete {
                margin.reverse();
                return margin;
            }
        }
    }
    Margin::new()
}

/// Whether any of these sorted offsets lies in `range`.
fn has_any(offsets: &[TextSize], range: Range<TextSize>) -> bool {
    offsets.get(offsets.partition_point(|&offset| offset < range.start)).is_some_and(|offset| range.contains(offset))
}
