//! The layout of a hover. It must fit under a diagnostic, so sentences share paragraphs and lists are short.

use indexmap::IndexMap;
use mobilens_db::Lines;
use mobilens_report::phrase::{Phrase, cut, list, phrase};
use mobilens_syntax::TextRange;

use crate::common::markup::{Block, Hover};

/// How many items a bulleted list shows. More would push the rest of a hover out of its small window.
const LISTED: usize = 4;
/// How many characters of items a sentence takes, which is about a line. Longer lists are bulleted.
const IN_LINE: usize = 72;

pub(super) struct HoverBuilder<'a> {
    lines: &'a Lines,
    blocks: Vec<PhraseBlock>,
}

/// A [`Block`] that still has all its links.
enum PhraseBlock {
    Paragraph(Phrase),
    List(Vec<Phrase>),
}

impl<'a> HoverBuilder<'a> {
    pub fn new(lines: &'a Lines) -> Self {
        Self { lines, blocks: Vec::new() }
    }

    /// Starts a paragraph.
    pub fn say(&mut self, sentence: impl Into<Phrase>) {
        self.blocks.push(PhraseBlock::Paragraph(sentence.into()));
    }

    /// Goes on with the last paragraph.
    pub fn add(&mut self, sentence: impl Into<Phrase>) {
        match self.blocks.last_mut() {
            Some(PhraseBlock::Paragraph(last)) => *last = phrase![std::mem::take(last), " ", sentence],
            _ => self.say(sentence),
        }
    }

    /// Adds a sentence such as "It can be a or b."
    pub fn alternatives(&mut self, start: impl Into<Phrase>, items: impl Iterator<Item = Phrase>) {
        self.list(start.into(), items, "or");
    }

    /// Adds a sentence such as "It can hold a and b."
    pub fn all(&mut self, start: impl Into<Phrase>, items: impl Iterator<Item = Phrase>) {
        self.list(start.into(), items, "and");
    }

    pub fn bullets(&mut self, start: impl Into<Phrase>, items: impl ExactSizeIterator<Item = Phrase>) {
        let (shown, more) = cut(items.len(), LISTED);
        if shown > 0 {
            self.add(phrase![start, ":"]);
            let items = items.take(shown).chain((more > 0).then(|| format!("and {more} more").into()));
            self.blocks.push(PhraseBlock::List(items.collect()));
        }
    }

    /// A link to what the cursor is on would only be clutter.
    pub fn finish(self, range: TextRange) -> Hover {
        let is_elsewhere = |target: TextRange| !target.contains_range(range) && !range.contains_range(target);
        let inlines = |phrase: Phrase| phrase.keep_links(is_elsewhere).into_inlines();
        let blocks = self.blocks.into_iter().map(|block| match block {
            PhraseBlock::Paragraph(phrase) => Block::Paragraph(inlines(phrase)),
            PhraseBlock::List(items) => Block::List(items.into_iter().map(inlines).collect()),
        });
        Hover { range, blocks: blocks.collect() }
    }

    fn list(&mut self, start: Phrase, items: impl Iterator<Item = Phrase>, conjunction: &str) {
        let items = self.merge(items);
        let width: usize = items.iter().map(|item| item.to_string().chars().count()).sum();
        match items.len() {
            0 => {}
            2.. if width > IN_LINE => self.bullets(start, items.into_iter()),
            _ => self.add(phrase![start, " ", list(items.into_iter(), conjunction), "."]),
        }
    }

    /// Items that would read the same, line and all, become one with a count.
    fn merge(&self, items: impl Iterator<Item = Phrase>) -> Vec<Phrase> {
        let mut merged: IndexMap<_, (Phrase, usize)> = IndexMap::new();
        for item in items {
            let line = item.links().next().map(|target| self.lines.number(target.start()));
            merged.entry((item.to_string(), line)).or_insert((item, 0)).1 += 1;
        }
        let counted = |(item, count)| if count == 1 { item } else { phrase![item, format!(" in {count} places")] };
        merged.into_values().map(counted).collect()
    }
}
