//! The formatter.
//!
//! Only ASCII white space changes: in a file of an unknown code page, what reads as a no-break space may be a letter.
//! The author's line breaks stay: they end items, and `allow` comments count them.

mod indent;
mod spacing;

use rowan::TextRange;

use self::indent::Indenter;
use crate::calculus::Calculus;
use crate::dialect::table::Dialect;
use crate::error::{ErrorKind, SyntaxError};
use crate::full_parse::parse_as;
use crate::kind::SyntaxKind::Whitespace;
use crate::kind::SyntaxToken;
use crate::parse::Parse;
use crate::spelling::is_line_break;

pub(crate) const BYTE_ORDER_MARK: &str = "\u{FEFF}";

/// Normalises spacing, indentation and blank lines. `setting` is as for [`parse_as`].
///
/// # Errors
/// The first syntax error, if the text has any.
pub fn format(text: &str, calculus: Calculus, setting: Option<Dialect>) -> Result<String, SyntaxError> {
    let parse = parse_whole(text, calculus, setting)?;
    let (tokens, last_gap) = tokens(&parse);
    let mut out = String::from(if text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK } else { "" });
    let mut indenter = Indenter::default();
    let mut next_code = 0;
    for (index, SpacedToken { gap, token }) in tokens.iter().enumerate() {
        while next_code < index || tokens.get(next_code).is_some_and(|it| it.token.kind().is_trivia()) {
            next_code += 1;
        }
        let previous = index.checked_sub(1).map(|previous| &tokens[previous].token);
        let space = match previous {
            Some(previous) if !gap.contains(is_line_break) => {
                " ".repeat(spacing::is_spaced(previous, token, parse.dialect()).into())
            }
            _ => {
                let indent = indenter.start_line(token, tokens.get(next_code).map(|it| &it.token));
                previous.map(|_| line_breaks(gap)).unwrap_or_default() + &" ".repeat(indent)
            }
        };
        out += if is_blank(gap) { &space } else { gap };
        out += token.text().trim_ascii_end();
        indenter.pass(token);
    }
    if !is_blank(&last_gap) {
        out += &last_gap;
    } else if !tokens.is_empty() {
        out += line_end(if out.contains(is_line_break) { &out } else { text });
    }
    if !ink(&out).eq(ink(text)) {
        let message = "formatting would change more than white space, which is a bug in mobilens".to_owned();
        return Err(SyntaxError { kind: ErrorKind::Syntax, message, range: TextRange::default() });
    }
    Ok(out)
}

/// The bytes that formatting must keep.
fn ink(text: &str) -> impl Iterator<Item = u8> {
    text.bytes().filter(|byte| !byte.is_ascii_whitespace())
}

fn is_blank(gap: &str) -> bool {
    ink(gap).next().is_none()
}

pub(crate) fn parse_whole(text: &str, calculus: Calculus, setting: Option<Dialect>) -> Result<Parse, SyntaxError> {
    let parse = parse_as(text, calculus, setting);
    parse.errors().first().cloned().map_or(Ok(parse), Err)
}

/// A token or a comment, with the white space before it.
struct SpacedToken {
    /// What the parser took for white space. It stays as it is, unless all of it is ASCII white space.
    gap: String,
    token: SyntaxToken,
}

/// The tokens and comments of a file, and the gap after the last one. A byte-order mark is in no gap.
fn tokens(parse: &Parse) -> (Vec<SpacedToken>, String) {
    let (mut tokens, mut gap) = (Vec::new(), String::new());
    for token in parse.syntax().descendants_with_tokens().filter_map(|element| element.into_token()) {
        if token.kind() == Whitespace {
            let is_first = token.text_range().start() == 0.into();
            gap += token.text().strip_prefix(BYTE_ORDER_MARK).filter(|_| is_first).unwrap_or(token.text());
        } else {
            tokens.push(SpacedToken { gap: std::mem::take(&mut gap), token });
        }
    }
    (tokens, gap)
}

/// The line breaks of a gap, but no more than make one blank line.
fn line_breaks(gap: &str) -> String {
    // With one spelling for both, a CR and an LF never come to stand together as one break.
    line_end(gap).repeat(gap.replace("\r\n", "\n").matches(is_line_break).count().min(2))
}

/// The first line break of a text, or else LF.
pub(crate) fn line_end(text: &str) -> &'static str {
    let rest = text.trim_start_matches(|c| !is_line_break(c));
    ["\r\n", "\r"].into_iter().find(|end| rest.starts_with(end)).unwrap_or("\n")
}
