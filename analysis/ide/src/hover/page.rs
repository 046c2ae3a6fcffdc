//! The layout of a hover. It must fit under a diagnostic, so sentences share paragraphs and lists are short.

use mobilens_db::Lines;
use mobilens_report::phrase::{Phrase, cut, list, phrase};
use rustc_hash::FxHashMap;

use crate::{Block, Hover, TextRange};

/// How many items a bulleted list shows.
const LISTED: usize = 4;
/// How many characters of items a sentence takes. Longer lists are bulleted.
const IN_LINE: usize = 72;

pub(super) struct Page<'a> {
    lines: &'a Lines,
    parts: Vec<Part>,
}

enum Part {
    Paragraph(Phrase),
    List(Vec<Phrase>),
}

impl<'a> Page<'a> {
    pub fn new(lines: &'a Lines) -> Self {
        Self { lines, parts: Vec::new() }
    }

    /// Starts a paragraph.
    pub fn say(&mut self, sentence: impl Into<Phrase>) {
        self.parts.push(Part::Paragraph(sentence.into()));
    }

    /// Goes on with the last paragraph.
    pub fn add(&mut self, sentence: impl Into<Phrase>) {
        match self.parts.last_mut() {
            Some(Part::Paragraph(last)) => *last = phrase![std::mem::take(last), " ", sentence],
            _ => self.say(sentence),
        }
    }

    /// "It can be a or b."
    pub fn alternatives(&mut self, start: impl Into<Phrase>, items: impl Iterator<Item = Phrase>) {
        self.list(start.into(), items, "or");
    }

    /// "It can hold a and b."
    pub fn all(&mut self, start: impl Into<Phrase>, items: impl Iterator<Item = Phrase>) {
        self.list(start.into(), items, "and");
    }

    pub fn bullets(&mut self, start: impl Into<Phrase>, items: impl ExactSizeIterator<Item = Phrase>) {
        let (shown, more) = cut(items.len(), LISTED);
        if shown > 0 {
            self.add(phrase![start, ":"]);
            let items = items.take(shown).chain((more > 0).then(|| format!("and {more} more").into()));
            self.parts.push(Part::List(items.collect()));
        }
    }

    /// A link to what the cursor is on would only be clutter.
    pub fn finish(self, range: TextRange) -> Hover {
        let is_elsewhere = |target: TextRange| !target.contains_range(range) && !range.contains_range(target);
        let inlines = |phrase: Phrase| phrase.keep_links(is_elsewhere).into_inlines();
        let blocks = self.parts.into_iter().map(|part| match part {
            Part::Paragraph(phrase) => Block::Paragraph(inlines(phrase)),
            Part::List(items) => Block::List(items.into_iter().map(inlines).collect()),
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
        let mut merged: Vec<(Phrase, usize)> = Vec::new();
        let mut positions = FxHashMap::default();
        for item in items {
            let line = item.links().next().map(|target| self.lines.number(target.start()));
            let position = *positions.entry((item.to_string(), line)).or_insert(merged.len());
            match merged.get_mut(position) {
                Some((_, count)) => *count += 1,
                None => merged.push((item, 1)),
            }
        }
        let counted = |(item, count)| if count == 1 { item } else { phrase![item, format!(" in {count} places")] };
        merged.into_iter().map(counted).collect()
    }
}
