//! Between the offsets of a unit and those of its file.

use mobilens_syntax::{TextRange, TextSize};

/// Where the text of a unit lies in its file. The default is for a unit that is the whole file.
#[derive(Clone, Copy, Default)]
pub struct Placement<'a>(pub(crate) Option<Pieces<'a>>);

#[derive(Clone, Copy)]
pub(crate) struct Pieces<'a> {
    /// For each piece, where it starts in the unit.
    pub starts: &'a [TextSize],
    /// For each piece, its range in the file.
    pub ranges: &'a [TextRange],
    /// Two ranges of the unit that lie in no piece, and what they stand for: the start of the file's system, and the
    /// call of an undefined process, which may lie in another unit.
    pub stand_ins: [(TextRange, TextRange); 2],
}

impl Placement<'_> {
    pub fn to_file(&self, range: TextRange) -> TextRange {
        let Some(pieces) = &self.0 else { return range };
        if let Some(&(_, meant)) = pieces.stand_ins.iter().find(|(stand_in, _)| *stand_in == range) {
            return meant;
        }
        TextRange::new(pieces.to_file(range.start()), pieces.to_file(range.end()))
    }

    /// Nothing for an offset that touches no piece of this unit.
    pub fn to_unit(&self, offset: TextSize) -> Option<TextSize> {
        self.clip(TextRange::empty(offset)).map(TextRange::start)
    }

    /// The range of the unit that has what it has of a range of the file.
    pub fn clip(&self, range: TextRange) -> Option<TextRange> {
        let Some(Pieces { starts, ranges, .. }) = self.0 else { return Some(range) };
        let first = ranges.partition_point(|piece| piece.end() < range.start());
        let last =
            ranges.partition_point(|piece| piece.start() <= range.end()).checked_sub(1).filter(|&it| it >= first)?;
        let within = |piece: usize, offset: TextSize| {
            starts[piece] + (offset.clamp(ranges[piece].start(), ranges[piece].end()) - ranges[piece].start())
        };
        Some(TextRange::new(within(first, range.start()), within(last, range.end())))
    }

    /// Whether an offset of the file lies in one of the unit's pieces, and not just at its end.
    pub fn contains(&self, offset: TextSize) -> bool {
        self.0.is_none_or(|Pieces { ranges, .. }| {
            ranges
                .get(ranges.partition_point(|piece| piece.end() <= offset))
                .is_some_and(|piece| piece.contains(offset))
        })
    }
}

impl Pieces<'_> {
    /// What lies between two pieces goes with the end of the first.
    fn to_file(self, offset: TextSize) -> TextSize {
        match self.starts.partition_point(|&start| start <= offset).checked_sub(1) {
            Some(piece) => (self.ranges[piece].start() + (offset - self.starts[piece])).min(self.ranges[piece].end()),
            None => self.ranges[0].start(),
        }
    }
}
