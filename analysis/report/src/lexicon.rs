//! The words of a calculus that are plain data: what completion offers, and what its places are called.

use mobilens_syntax::Dialect;

/// What a calculus adds to the keywords that all have.
pub struct Lexicon {
    /// The keywords that start a process.
    pub processes: &'static [Keyword],
    /// The keywords within a message.
    pub messages: &'static [Keyword],
    /// The keywords that follow `assert`.
    pub properties: &'static [Keyword],
    /// The forms that start with no keyword, as a dialect writes them.
    pub templates: fn(Dialect) -> &'static [Keyword],
    /// What a place is called, in a calculus whose places need no name.
    pub nameless_place: Option<&'static str>,
    /// Whether messages are terms, which the context can build as well.
    pub has_terms: bool,
}

#[derive(Clone, Copy)]
pub struct Keyword {
    pub word: &'static str,
    /// It has tab stops as in TextMate, and is empty if the word alone is inserted.
    pub snippet: &'static str,
    /// What the form does, in a few words.
    pub detail: &'static str,
}

impl Keyword {
    pub const fn new(word: &'static str, snippet: &'static str, detail: &'static str) -> Self {
        Self { word, snippet, detail }
    }
}

impl Lexicon {
    /// The lexicon of the π-calculus, from which the others take what they do not change.
    pub(crate) const PI: Self = Self {
        processes: &[],
        messages: &[],
        properties: &[],
        templates: channel_templates,
        nameless_place: None,
        has_terms: false,
    };
}

/// A native spelling would count against the detection of a dialect, so each gets its own. Those without a `server`
/// write one as a recursive definition.
fn channel_templates(dialect: Dialect) -> &'static [Keyword] {
    const fn send(snippet: &'static str) -> Keyword {
        Keyword::new("send", snippet, "an output")
    }
    const fn receive(snippet: &'static str) -> Keyword {
        Keyword::new("receive", snippet, "an input")
    }
    const fn server(snippet: &'static str) -> Keyword {
        Keyword::new("server", snippet, "a replicated input")
    }
    match dialect {
        Dialect::Native => {
            const { &[send("${1:c}<${2:x}>"), receive("${1:c}(${2:x}).$0"), server("!${1:c}(${2:x}).$0")] }
        }
        Dialect::Pifra => const { &[send("${1:c}'<${2:x}>.$0"), receive("${1:c}(${2:x}).$0")] },
        Dialect::Mwb => const { &[send("'${1:c}<${2:x}>.$0"), receive("${1:c}(${2:x}).$0")] },
        Dialect::Piexplorer => const { &[send("${1:c}!${2:x}.$0"), receive("${1:c}?(${2:x}).$0")] },
        Dialect::PiSa => {
            const { &[send("${1:c}![${2:x}]$0"), receive("${1:c}?[${2:x}]$0"), server("*${1:c}?[${2:x}]$0")] }
        }
    }
}
