//! The one replacement that turns a text into another.

use rowan::{TextRange, TextSize};

pub(super) struct Edit<'t> {
    pub(super) old_text: &'t str,
    pub(super) new_text: &'t str,
    /// What lies between the common start and the common end, in the old text.
    pub(super) deleted: TextRange,
}

impl<'t> Edit<'t> {
    /// Nothing if a text is too long for offsets.
    pub(super) fn between(old_text: &'t str, new_text: &'t str) -> Option<Edit<'t>> {
        // Comparing slices is many times quicker than comparing bytes, and one block is little to go through again.
        const BLOCK: usize = 256;
        TextSize::try_from(old_text.len().max(new_text.len())).ok()?;
        let (old, new) = (old_text.as_bytes(), new_text.as_bytes());
        let mut start = BLOCK * count_equal(old.chunks_exact(BLOCK), new.chunks_exact(BLOCK));
        start += count_equal(old[start..].iter(), new[start..].iter());
        let (old, new) = (&old[start..], &new[start..]);
        let mut kept = BLOCK * count_equal(old.rchunks_exact(BLOCK), new.rchunks_exact(BLOCK));
        kept += count_equal(old.iter().rev().skip(kept), new.iter().rev().skip(kept));
        // The range may split a character. It is only compared with offsets, and never used to cut the text.
        let deleted = TextRange::new(start.try_into().ok()?, (old_text.len() - kept).try_into().ok()?);
        Some(Edit { old_text, new_text, deleted })
    }

    /// Where an offset after the edit lies in the new text.
    pub(super) fn shift(&self, offset: TextSize) -> TextSize {
        TextSize::of(self.new_text) - (TextSize::of(self.old_text) - offset)
    }

    /// The range of the old text that is as far from its end as this one is from the end of the new text.
    pub(super) fn unshift(&self, range: TextRange) -> Option<TextRange> {
        let start = TextSize::of(self.old_text).checked_sub(TextSize::of(self.new_text) - range.start())?;
        Some(TextRange::at(start, range.len()))
    }
}

fn count_equal<T: PartialEq>(one: impl Iterator<Item = T>, other: impl Iterator<Item = T>) -> usize {
    one.zip(other).take_while(|(one, other)| one == other).count()
}
