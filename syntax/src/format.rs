//! The formatter, and the converter to native notation.
//!
//! Only ASCII white space changes: in a file of an unknown code page, what reads as a no-break space may be a letter.
//! The author's line breaks stay: they end items, and `allow` comments count them.

mod choice;
mod indent;
mod native;
mod spacing;

use self::indent::Indenter;
pub use self::native::to_native;
use crate::SyntaxKind::Whitespace;
use crate::spelling::is_line_break;
use crate::{Calculus, Dialect, ErrorKind, Parse, SyntaxError, SyntaxToken, TextRange, parse_as};

const BYTE_ORDER_MARK: &str = "\u{FEFF}";

/// Normalises spacing, indentation and blank lines. `setting` is as for [`parse_as`].
///
/// # Errors
/// The first syntax error, if the text has any.
pub fn format(text: &str, calculus: Calculus, setting: Option<Dialect>) -> Result<String, SyntaxError> {
    let parse = parse_whole(text, calculus, setting)?;
    let (pieces, last_gap) = pieces(&parse);
    let mut out = String::from(if text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK } else { "" });
    let mut indenter = Indenter::default();
    let mut next_code = 0;
    for (index, Piece { gap, token }) in pieces.iter().enumerate() {
        while next_code < index || pieces.get(next_code).is_some_and(|it| it.token.kind().is_trivia()) {
            next_code += 1;
        }
        let previous = index.checked_sub(1).map(|previous| &pieces[previous].token);
        let space = match previous {
            Some(previous) if !gap.contains(is_line_break) => {
                " ".repeat(spacing::is_spaced(previous, token, parse.dialect()).into())
            }
            _ => {
                let indent = indenter.start_line(token, pieces.get(next_code).map(|it| &it.token));
                previous.map(|_| line_breaks(gap)).unwrap_or_default() + &" ".repeat(indent)
            }
        };
        out += if is_blank(gap) { &space } else { gap };
        out += token.text().trim_ascii_end();
        indenter.pass(token);
    }
    if !is_blank(&last_gap) {
        out += &last_gap;
    } else if !pieces.is_empty() {
        out += line_end(if out.contains(is_line_break) { &out } else { text });
    }
    if !ink(&out).eq(ink(text)) {
        let message = "formatting would change more than white space, which is a bug in mobilens".to_owned();
        return Err(SyntaxError { kind: ErrorKind::Syntax, message, range: TextRange::default() });
    }
    Ok(out)
}

/// What formatting must keep.
fn ink(text: &str) -> impl Iterator<Item = u8> {
    text.bytes().filter(|byte| !byte.is_ascii_whitespace())
}

fn is_blank(gap: &str) -> bool {
    ink(gap).next().is_none()
}

fn parse_whole(text: &str, calculus: Calculus, setting: Option<Dialect>) -> Result<Parse, SyntaxError> {
    let parse = parse_as(text, calculus, setting);
    parse.errors().first().cloned().map_or(Ok(parse), Err)
}

/// A token or a comment.
struct Piece {
    /// What the parser took for white space before it. It stays as it is, unless all of it is ASCII white space.
    gap: String,
    token: SyntaxToken,
}

/// Also the gap after the last one. A byte-order mark is in no gap.
fn pieces(parse: &Parse) -> (Vec<Piece>, String) {
    let (mut pieces, mut gap) = (Vec::new(), String::new());
    for token in parse.syntax().descendants_with_tokens().filter_map(|element| element.into_token()) {
        if token.kind() == Whitespace {
            let is_first = token.text_range().start() == 0.into();
            gap += token.text().strip_prefix(BYTE_ORDER_MARK).filter(|_| is_first).unwrap_or(token.text());
        } else {
            pieces.push(Piece { gap: std::mem::take(&mut gap), token });
        }
    }
    (pieces, gap)
}

/// Those of a gap, for at most one blank line.
fn line_breaks(gap: &str) -> String {
    // With one spelling for both, a CR and an LF never come to stand together as one break.
    line_end(gap).repeat(gap.replace("\r\n", "\n").matches(is_line_break).count().min(2))
}

/// The first line break of a text, or else LF.
fn line_end(text: &str) -> &'static str {
    let rest = text.trim_start_matches(|c| !is_line_break(c));
    ["\r\n", "\r"].into_iter().find(|end| rest.starts_with(end)).unwrap_or("\n")
}
