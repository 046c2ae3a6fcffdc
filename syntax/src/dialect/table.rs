//! The dialects, and the few questions that the grammar asks of them.

use std::fmt;

/// The notation of one tool. Files of other calculi than `.pi` are always native.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Dialect {
    #[default]
    Native,
    Pifra,
    Mwb,
    Piexplorer,
    PiSa,
}

impl Dialect {
    pub const ALL: [Dialect; 5] = [Dialect::Native, Dialect::Pifra, Dialect::Mwb, Dialect::Piexplorer, Dialect::PiSa];

    /// The dialect with this name, in either case.
    pub fn from_name(name: &str) -> Option<Dialect> {
        Dialect::ALL.into_iter().find(|it| it.name().eq_ignore_ascii_case(name))
    }

    pub fn name(self) -> &'static str {
        match self {
            Dialect::Native => "native",
            Dialect::Pifra => "pifra",
            Dialect::Mwb => "mwb",
            Dialect::Piexplorer => "piexplorer",
            Dialect::PiSa => "pi-sa",
        }
    }

    pub(crate) fn starts_definition(self, word: &str) -> bool {
        word == "def" || self == Dialect::Mwb && word == "agent"
    }

    pub(crate) fn starts_import(self, word: &str) -> bool {
        word == "import" || self == Dialect::Mwb && word == "input"
    }

    pub(crate) fn capitalises_definitions(self) -> bool {
        matches!(self, Dialect::Native | Dialect::Mwb)
    }

    /// Whether a summand that starts with no action offers the first actions of its parts.
    pub(crate) fn has_textbook_choice(self) -> bool {
        matches!(self, Dialect::Pifra | Dialect::Mwb | Dialect::Piexplorer)
    }

    /// Whether `(*` starts a comment rather than a replication in brackets.
    pub(crate) fn has_starred_comments(self) -> bool {
        self == Dialect::Mwb
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
