//! Pieces of sentences, which serve both as the text of a diagnostic and as the markup of a hover.

use std::fmt;

use mobilens_syntax::TextRange;

/// How many items a sentence lists. A reader loses the thread of a longer list.
const LISTED: usize = 4;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Inline {
    Text(String),
    /// A name or a piece of the model, on one line.
    Code(String),
    /// Code that stands for a place in the same file. Whoever shows it adds the line: "`new key` (line 3)".
    Link {
        code: String,
        target: TextRange,
    },
}

/// A piece of a sentence. It prints as plain text, with code between backticks.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Phrase(Vec<Inline>);

/// Joins strings and phrases.
#[doc(hidden)]
#[macro_export]
macro_rules! join_phrases {
    ($($part:expr),* $(,)?) => {
        $crate::phrase::Phrase::default()$(.then($part))*
    };
}
pub use join_phrases as phrase;

pub fn code(text: impl Into<String>) -> Phrase {
    Phrase(vec![Inline::Code(text.into())])
}

pub fn link(text: impl Into<String>, target: TextRange) -> Phrase {
    Phrase(vec![Inline::Link { code: text.into(), target }])
}

/// Reads a plain text back, with its code between backticks.
pub fn from_plain(text: &str) -> Phrase {
    let parts = text.split('`').enumerate().filter(|(_, part)| !part.is_empty());
    parts.fold(Phrase::default(), |all, (index, part)| all.then(if index % 2 == 1 { code(part) } else { part.into() }))
}

/// Joins items as "a, b and c", or as "a, b, c, d and 12 more".
pub fn list(items: impl ExactSizeIterator<Item = Phrase>, conjunction: &str) -> Phrase {
    let (shown, more) = cut(items.len(), LISTED);
    let items = items.take(shown).chain((more > 0).then(|| format!("{more} more").into()));
    let last = (shown + usize::from(more > 0)).saturating_sub(1);
    items.enumerate().fold(Phrase::default(), |list, (index, item)| match index {
        0 => item,
        _ if index == last => phrase![list, " ", conjunction, " ", item],
        _ => phrase![list, ", ", item],
    })
}

/// How many of `total` items to show, and how many are left. One left over takes no more room than "1 more".
pub fn cut(total: usize, most: usize) -> (usize, usize) {
    if total <= most + 1 { (total, 0) } else { (most, total - most) }
}

/// Counts a noun: "no names", "1 name", "2 names".
pub fn quantity(count: usize, noun: &str) -> String {
    match count {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{count} {noun}s"),
    }
}

impl Phrase {
    pub fn then(mut self, next: impl Into<Phrase>) -> Phrase {
        for part in next.into().0 {
            match (self.0.last_mut(), part) {
                (Some(Inline::Text(last)), Inline::Text(text)) => last.push_str(&text),
                (_, part) => self.0.push(part),
            }
        }
        self
    }

    pub fn into_inlines(self) -> Vec<Inline> {
        self.0
    }

    /// The text alone, with no backticks.
    pub fn into_plain(self) -> String {
        self.0
            .into_iter()
            .map(|(Inline::Text(text) | Inline::Code(text) | Inline::Link { code: text, .. })| text)
            .collect()
    }

    pub fn unlinked(self) -> Phrase {
        self.keep_links(|_| false)
    }

    /// Turns the links that `keeps` rejects into plain code.
    pub fn keep_links(self, keeps: impl Fn(TextRange) -> bool) -> Phrase {
        let parts = self.0.into_iter().map(|part| match part {
            Inline::Link { code, target } if !keeps(target) => Inline::Code(code),
            part => part,
        });
        Phrase(parts.collect())
    }

    pub fn links(&self) -> impl Iterator<Item = TextRange> {
        self.0.iter().filter_map(|part| match part {
            Inline::Link { target, .. } => Some(*target),
            Inline::Text(_) | Inline::Code(_) => None,
        })
    }
}

impl From<String> for Phrase {
    fn from(text: String) -> Self {
        Phrase(vec![Inline::Text(text)])
    }
}

impl From<&str> for Phrase {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl fmt::Display for Phrase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|part| match part {
            Inline::Text(text) => f.write_str(text),
            Inline::Code(code) | Inline::Link { code, .. } => write!(f, "`{code}`"),
        })
    }
}
