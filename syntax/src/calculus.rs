//! The table of calculi: what files and editors call each, how its comments are written, and its grammar.
//!
//! Each calculus has a module with its productions and the accessors of its nodes.

pub(crate) mod ambients;
pub(crate) mod bio;
mod join;
pub(crate) mod pi;
pub(crate) mod spi;

use crate::parser::cursor::Grammar;

/// The notation of a file.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Calculus {
    Pi,
    Ambients,
    Spi,
    Join,
    BioAmbients,
}

struct Row {
    extension: &'static str,
    language_id: &'static str,
    comments: Comments,
    grammar: &'static Grammar,
}

struct Comments {
    line: &'static str,
    block: (&'static str, &'static str),
}

const SLASHED: Comments = Comments { line: "//", block: ("/*", "*/") };

impl Calculus {
    pub const ALL: [Calculus; 5] =
        [Calculus::Pi, Calculus::Ambients, Calculus::Spi, Calculus::Join, Calculus::BioAmbients];

    const fn row(self) -> Row {
        let (extension, language_id, comments, grammar) = match self {
            Calculus::Pi => ("pi", "pi", SLASHED, &pi::GRAMMAR),
            Calculus::Ambients => ("amb", "ambients", SLASHED, &ambients::GRAMMAR),
            Calculus::Spi => ("spi", "spi", SLASHED, &spi::GRAMMAR),
            Calculus::Join => ("join", "join", SLASHED, &join::GRAMMAR),
            Calculus::BioAmbients => ("bio", "bioambients", SLASHED, &bio::GRAMMAR),
        };
        Row { extension, language_id, comments, grammar }
    }

    /// The calculus of files with this extension, given without its dot and in either case.
    pub fn from_extension(extension: &str) -> Option<Calculus> {
        Calculus::ALL.into_iter().find(|it| it.extension().eq_ignore_ascii_case(extension))
    }

    /// The calculus that editors know by this id, in either case.
    pub fn from_language_id(id: &str) -> Option<Calculus> {
        Calculus::ALL.into_iter().find(|it| it.language_id().eq_ignore_ascii_case(id))
    }

    pub const fn extension(self) -> &'static str {
        self.row().extension
    }

    /// What editors and the Language Server Protocol call the calculus.
    pub const fn language_id(self) -> &'static str {
        self.row().language_id
    }

    /// What starts a comment that ends with its line.
    pub const fn line_comment(self) -> &'static str {
        self.row().comments.line
    }

    /// What opens and what closes a comment of any length.
    pub const fn block_comment(self) -> (&'static str, &'static str) {
        self.row().comments.block
    }

    /// Whether processes lie within one another, and `name[...]` is such a place.
    pub fn has_ambients(self) -> bool {
        self.grammar().has_ambients
    }

    pub(crate) fn grammar(self) -> &'static Grammar {
        self.row().grammar
    }
}
