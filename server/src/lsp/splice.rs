//! How an edit moves the ranges of a text.

use std::ops::Range;

/// An edit, in bytes.
pub struct Splice {
    pub removed: Range<usize>,
    pub inserted: usize,
}

impl Splice {
    /// The one edit that keeps the common start and end of two texts.
    pub fn between(old: &str, new: &str) -> Self {
        let start = old.bytes().zip(new.bytes()).take_while(|(old, new)| old == new).count();
        let (old, new) = (&old.as_bytes()[start..], &new.as_bytes()[start..]);
        let end = old.iter().rev().zip(new.iter().rev()).take_while(|(old, new)| old == new).count();
        Self { removed: start..start + old.len() - end, inserted: new.len() - end }
    }

    /// Where a range is after the edit, or nothing if all of its text is gone.
    pub fn moved(&self, range: Range<usize>) -> Option<Range<usize>> {
        let Range { start, end } = self.removed;
        let shifted = |offset: usize| offset - self.removed.len() + self.inserted;
        if range.start >= end {
            Some(shifted(range.start)..shifted(range.end))
        } else if range.end <= start {
            Some(range)
        } else if start <= range.start && range.end <= end {
            None
        } else {
            let new_start = if range.start < start { range.start } else { shifted(end) };
            Some(new_start..if range.end > end { shifted(range.end) } else { start })
        }
    }
}
