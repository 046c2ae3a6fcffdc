//! Moves the answers about a unit to the offsets of its file.

use mobilens_db::Placement;
use mobilens_report::Relocate;
use mobilens_syntax::TextRange;

use crate::common::markup::{Block, Hover, NavigationTarget};
use crate::inlay_hints::InlayHint;
use crate::references::Reference;

impl Relocate for Hover {
    fn relocate(&mut self, placement: Placement) {
        self.range.relocate(placement);
        for block in &mut self.blocks {
            match block {
                Block::Paragraph(inlines) => inlines.relocate(placement),
                Block::List(items) => items.relocate(placement),
            }
        }
    }
}

impl Relocate for NavigationTarget {
    fn relocate(&mut self, placement: Placement) {
        self.range.relocate(placement);
        self.focus.relocate(placement);
    }
}

impl Relocate for Reference {
    fn relocate(&mut self, placement: Placement) {
        self.place.range.relocate(placement);
    }
}

impl Relocate for InlayHint {
    fn relocate(&mut self, placement: Placement) {
        self.offset = placement.to_file(TextRange::empty(self.offset)).start();
    }
}
