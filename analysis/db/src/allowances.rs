//! What the comments `// mobilens: allow race` and `// mobilens: allow-file race` silence.

use std::collections::BTreeMap;

use mobilens_syntax::{Directive, DirectiveKind, TextRange, TextSize};

use crate::code::Code;
use crate::document::FileText;
use crate::lines::Lines;
use crate::placement::Placement;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Allowances {
    /// For each code, the ranges in which a diagnostic may start unseen. They are in order, and do not overlap.
    allowed: BTreeMap<Code, Vec<TextRange>>,
    /// The comments themselves, faulty or not.
    pub directives: Vec<Directive>,
}

impl Allowances {
    pub fn new(FileText { text, parse, imports, .. }: FileText) -> Self {
        if !text.contains("mobilens:") {
            return Self::default();
        }
        let (lines, directives) = (Lines::new(text), parse.directives(text));
        let mut allowed: BTreeMap<Code, Vec<TextRange>> = BTreeMap::new();
        for directive in &directives {
            let extent = match directive.kind {
                DirectiveKind::Allow => lines.with_next_line(directive.range),
                DirectiveKind::AllowFile => imports.extent_of_file_at(directive.range.start(), text),
                DirectiveKind::Unknown(_) => continue,
            };
            // What is in an imported file can also be allowed at the import.
            let imported = imports.files().iter().filter(|file| extent.contains(file.import.start()));
            let extents =
                Vec::from_iter(imported.map(|file| imports.extent_of_file_at(file.start, text)).chain([extent]));
            let codes = directive.codes.iter().filter_map(|word| Code::from_name(&word.text));
            codes.for_each(|code| allowed.entry(code).or_default().extend(&extents));
        }
        allowed.values_mut().for_each(merge);
        Self { allowed, directives }
    }

    pub fn covers(&self, code: Code, range: TextRange) -> bool {
        let ranges = self.allowed.get(&code).map_or(&[][..], Vec::as_slice);
        let next = ranges.get(ranges.partition_point(|allowed| allowed.end() <= range.start()));
        next.is_some_and(|allowed| allowed.contains(range.start()))
    }

    /// The same in the offsets of a unit.
    pub(crate) fn within(&self, placement: Placement) -> Self {
        // `clip` includes the end of a range, which these leave out.
        let one = TextSize::new(1);
        let clip = |range: &TextRange| {
            let clipped = placement.clip(TextRange::new(range.start(), range.end() - one))?;
            Some(TextRange::new(clipped.start(), clipped.end() + one))
        };
        let allowed =
            self.allowed.iter().map(|(&code, ranges)| (code, ranges.iter().filter_map(clip).collect::<Vec<_>>()));
        Self { allowed: allowed.filter(|(_, ranges)| !ranges.is_empty()).collect(), directives: Vec::new() }
    }
}

fn merge(ranges: &mut Vec<TextRange>) {
    ranges.sort_unstable_by_key(|range| range.start());
    ranges.dedup_by(|next, last| {
        let overlaps = next.start() <= last.end();
        if overlaps {
            *last = last.cover(*next);
        }
        overlaps
    });
}
