//! The bytes of a UTF-8 file that are not UTF-8, as when a comment was pasted in from another code page.

use std::char::REPLACEMENT_CHARACTER;
use std::ops::Range;

use mobilens_ide::{Calculus, Code, Diagnostic, Dialect, Severity, TextRange, TextSize};
use mobilens_syntax::parse_as;

/// What each U+FFFD of a text stands for, in order. It is empty if the file has no stray byte.
#[derive(Debug, Default)]
pub struct Strays {
    replaced: Vec<Replaced>,
}

#[derive(Debug)]
struct Replaced {
    /// The offset of the U+FFFD in the text.
    offset: usize,
    /// The first `length` of these are the bytes that the file has there.
    bytes: [u8; 3],
    length: u8,
}

impl Replaced {
    fn new(offset: usize, original: &[u8]) -> Self {
        // An invalid sequence has at most three bytes.
        let mut bytes = [0; 3];
        bytes[..original.len()].copy_from_slice(original);
        Self { offset, bytes, length: original.len() as u8 }
    }

    fn bytes(&self) -> &[u8] {
        &self.bytes[..self.length.into()]
    }

    /// A file can also hold U+FFFD itself.
    fn is_stray(&self) -> bool {
        str::from_utf8(self.bytes()).is_err()
    }
}

impl Strays {
    pub fn decode(bytes: &[u8]) -> (String, Self) {
        if let Ok(text) = str::from_utf8(bytes) {
            return (text.into(), Self::default());
        }
        let (mut text, mut replaced) = (String::with_capacity(bytes.len()), Vec::new());
        for chunk in bytes.utf8_chunks() {
            let written = chunk.valid().match_indices(REPLACEMENT_CHARACTER);
            replaced.extend(written.map(|(offset, it)| Replaced::new(text.len() + offset, it.as_bytes())));
            text += chunk.valid();
            if !chunk.invalid().is_empty() {
                replaced.push(Replaced::new(text.len(), chunk.invalid()));
                text.push(REPLACEMENT_CHARACTER);
            }
        }
        (text, Self { replaced })
    }

    /// Puts the bytes back, unless the text has gained or lost a U+FFFD.
    pub fn encode(&self, text: &str) -> Option<Vec<u8>> {
        if self.replaced.is_empty() {
            return Some(text.into());
        }
        let mut parts = text.split(REPLACEMENT_CHARACTER);
        let mut bytes = Vec::from(parts.next()?);
        for replaced in &self.replaced {
            bytes.extend(replaced.bytes().iter().chain(parts.next()?.as_bytes()));
        }
        parts.next().is_none().then_some(bytes)
    }

    /// The offset of the first stray byte outside the comments.
    ///
    /// The settings are not known here, so the comments of any dialect will do. If the text is then read in another
    /// one, the parser refuses the U+FFFD.
    pub fn first_in_code(&self, text: &str, calculus: Calculus) -> Option<usize> {
        self.strays().next()?;
        let first_as = |dialect| {
            let comments = comments(text, calculus, dialect);
            self.strays().map(|it| it.offset).find(|&offset| !covers(&comments, offset))
        };
        let first = first_as(None)?;
        let mut dialects = Dialect::ALL.into_iter().filter(|_| calculus == Calculus::Pi);
        dialects.all(|dialect| first_as(Some(dialect)).is_some()).then_some(first)
    }

    pub fn hint(&self) -> Option<Diagnostic> {
        let first = self.strays().next()?;
        let others = match self.strays().map(|it| it.bytes().len()).sum::<usize>() - 1 {
            0 => String::new(),
            1 => ", nor is one more after it".to_owned(),
            count => format!(", nor are {count} more after it"),
        };
        Some(Diagnostic {
            code: Code::Syntax,
            severity: Severity::Hint,
            certainty: None,
            title: "Stray byte".into(),
            message: format!("The byte 0x{:02X} in this comment is not UTF-8{others}.", first.bytes[0]),
            range: TextRange::at(TextSize::new(first.offset as u32), TextSize::of(REPLACEMENT_CHARACTER)),
            label: String::new(),
            related: Vec::new(),
            hint: Some("Type the character again.".into()),
            faded: false,
            gist: None,
            trace: None,
        })
    }

    fn strays(&self) -> impl Iterator<Item = &Replaced> {
        self.replaced.iter().filter(|it| it.is_stray())
    }
}

/// Whether a character beyond ASCII stands outside the comments.
pub fn has_wide_code(text: &str, calculus: Calculus) -> bool {
    let comments = comments(text, calculus, None);
    text.char_indices().any(|(offset, it)| !it.is_ascii() && it != REPLACEMENT_CHARACTER && !covers(&comments, offset))
}

fn comments(text: &str, calculus: Calculus, dialect: Option<Dialect>) -> Vec<Range<usize>> {
    let parse = parse_as(text, calculus, dialect);
    let tokens = parse.syntax().descendants_with_tokens().filter(|it| it.kind().is_comment());
    tokens.map(|it| it.text_range().into()).collect()
}

fn covers(sorted: &[Range<usize>], offset: usize) -> bool {
    sorted.get(sorted.partition_point(|it| it.end <= offset)).is_some_and(|it| it.contains(&offset))
}
