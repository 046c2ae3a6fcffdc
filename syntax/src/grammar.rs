//! The grammar that the calculi share, one function for each production. Keywords are words that a production
//! recognises where they stand, so the same words remain free as names everywhere else.

mod assertions;
mod items;
pub(crate) mod lookahead;
pub(crate) mod names;
pub(crate) mod prefixes;
pub(crate) mod processes;

use crate::parser::cursor::{Parser, Reading};

pub(crate) fn source_file(mut parser: Parser<'_>) -> Reading {
    let p = &mut parser;
    while p.begin_item() {
        let before = p.position();
        items::item(p);
        // The guard against a stuck parser.
        if p.position() == before {
            p.unexpected("an item");
            p.skip(1);
        }
        p.end_item(before);
    }
    parser.finish()
}
