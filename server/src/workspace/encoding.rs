//! From the bytes of a file to its text, and back. Every file that mobilens reads comes through here.

mod strays;

use encoding_rs::{DecoderResult, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use mobilens_ide::{Calculus, Diagnostic};

use self::strays::Strays;
use super::lines::Lines;
use super::size_limit::MAX_SIZE;

/// How a file was saved.
#[derive(Debug)]
pub struct Encoding {
    scheme: &'static encoding_rs::Encoding,
    has_mark: bool,
    strays: Strays,
}

/// The text without its byte-order mark, and with U+FFFD for the stray bytes of UTF-8. An error reads
/// `LINE:COLUMN: cause`.
pub fn decode(bytes: &[u8]) -> Result<(String, Encoding), String> {
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err("1:1: this file is in UTF-32; save it as UTF-8".into());
    }
    let (scheme, mark) = encoding_rs::Encoding::for_bom(bytes).unwrap_or_else(|| (detect(bytes), 0));
    let (bytes, has_mark) = (&bytes[mark..], mark > 0);
    if scheme == UTF_8 {
        let (text, strays) = Strays::decode(bytes);
        return Ok((text, Encoding { scheme, has_mark, strays }));
    }
    let mut decoder = scheme.new_decoder_without_bom_handling();
    let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
    let mut text = String::with_capacity(room.unwrap_or_default());
    if decoder.decode_to_string_without_replacement(bytes, &mut text, true).0 != DecoderResult::InputEmpty {
        return Err(damaged(&text, text.len(), scheme));
    }
    text.shrink_to_fit();
    Ok((text, Encoding { scheme, has_mark, strays: Strays::default() }))
}

/// Decodes a model, which may have stray bytes only in its comments.
pub fn decode_model(bytes: &[u8], calculus: Calculus) -> Result<(String, Encoding), String> {
    let (text, encoding) = decode(bytes)?;
    if text.len() > MAX_SIZE {
        // It is refused for its size, and the parser would find no comment in it.
        return Ok((text, encoding));
    }
    if encoding.scheme == WINDOWS_1252 && wide_characters(bytes).next().is_some() {
        // A name in UTF-8 outweighs any number of stray bytes in comments.
        let (text, strays) = Strays::decode(bytes);
        if strays.first_in_code(&text, calculus).is_none() && strays::has_wide_code(&text, calculus) {
            return Ok((text, Encoding { scheme: UTF_8, has_mark: false, strays }));
        }
    }
    match encoding.strays.first_in_code(&text, calculus) {
        Some(offset) => Err(damaged(&text, offset, UTF_8)),
        None => Ok((text, encoding)),
    }
}

fn damaged(text: &str, offset: usize, scheme: &'static encoding_rs::Encoding) -> String {
    let (line, column) = Lines::new(text).place(text, offset);
    format!("{line}:{column}: the file is in {}, but this character is not; type it again", scheme.name())
}

fn detect(bytes: &[u8]) -> &'static encoding_rs::Encoding {
    // Much of any model is ASCII, which in UTF-16 has a zero byte, always on the same side.
    let zeros = |side| bytes.iter().skip(side).step_by(2).filter(|&&byte| byte == 0).count();
    let (units, zeros) = (bytes.len() / 2, [zeros(0), zeros(1)]);
    for (scheme, side) in [(UTF_16BE, 0), (UTF_16LE, 1)] {
        let is_lopsided = zeros[side] >= (units / 8).max(units.clamp(1, 2)) && zeros[side] > 4 * zeros[1 - side];
        if is_lopsided && bytes.len().is_multiple_of(2) {
            return scheme;
        }
    }
    // Any bytes are Windows-1252, so binary data reaches the parser, which names it.
    if str::from_utf8(bytes).is_ok() || zeros == [0, 0] && is_damaged_utf8(bytes) { UTF_8 } else { WINDOWS_1252 }
}

/// Read as Windows-1252, such a file would have the name `Î½x` where its author wrote `νx`.
fn is_damaged_utf8(bytes: &[u8]) -> bool {
    let is_notation = |character| matches!(character, '\u{300}'..='\u{3ff}' | '\u{2000}'..='\u{2bff}');
    let strays = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    wide_characters(bytes).any(is_notation) || wide_characters(bytes).count() >= strays
}

/// What reads as UTF-8 and is not ASCII.
fn wide_characters(bytes: &[u8]) -> impl Iterator<Item = char> {
    bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|it| !it.is_ascii())
}

impl Encoding {
    /// Encodes a new version of the decoded text, which has the same comments.
    pub fn encode(&self, text: &str) -> Result<Vec<u8>, String> {
        let text = format!("{}{text}", if self.has_mark { "\u{feff}" } else { "" });
        // encoding_rs only reads UTF-16.
        if self.scheme == UTF_16LE || self.scheme == UTF_16BE {
            let order = if self.scheme == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
            return Ok(text.encode_utf16().flat_map(order).collect());
        }
        if self.scheme == UTF_8 {
            return self.strays.encode(&text).ok_or("the result would lose bytes that are not UTF-8".into());
        }
        match self.scheme.encode(&text) {
            (bytes, _, false) => Ok(bytes.into_owned()),
            _ => Err(format!("the result cannot be written in {}; save the file as UTF-8", self.scheme.name())),
        }
    }

    /// Whether two files in this encoding have the same bytes, apart from ASCII white space.
    pub fn differ_only_in_spacing(&self, old: &[u8], new: &[u8]) -> bool {
        let width = if self.scheme == UTF_16LE || self.scheme == UTF_16BE { 2 } else { 1 };
        let is_ink = |unit: &&[u8]| match (unit, self.scheme == UTF_16BE) {
            ([byte], _) | ([byte, 0], false) | ([0, byte], true) => !byte.is_ascii_whitespace(),
            _ => true,
        };
        old.chunks(width).filter(is_ink).eq(new.chunks(width).filter(is_ink))
    }

    /// Points at the first stray byte, if there is one.
    pub fn hint(&self) -> Option<Diagnostic> {
        self.strays.hint()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    #[test]
    fn spacing_is_told_by_whole_code_units() {
        let is_spacing = |old: &[u8], new: &[u8]| decode(old).unwrap().1.differ_only_in_spacing(old, new);
        assert!(is_spacing(b"a  \xa0", b"a\xa0\r\n"));
        assert!(!is_spacing(b"a\xa0", b"a"));
        assert!(is_spacing(b"\xff\xfea\0 \0", b"\xff\xfea\0\n\0"));
        assert!(!is_spacing(b"\xff\xfea\0\0 ", b"\xff\xfea\0"), "U+2000");
        assert!(!is_spacing(b"\xfe\xff\0a  ", b"\xfe\xff\0a"), "U+2020");
    }

    /// Any bytes for a comment, and often those that are white space in some encoding.
    fn comment() -> impl Strategy<Value = Vec<u8>> {
        let known: [&[u8]; 8] =
            [b" ", b"\xa0", b"\x85", b"\xc2\xa0", b"\xe3\x80\x80", b"\xce\xbd", b"\xef\xbf\xbd", b"\xe2\x82"];
        let byte = (1..=u8::MAX).prop_filter("ends it", |it| !b"\r\n*".contains(it)).prop_map(|it| vec![it]);
        let piece = prop_oneof![byte, prop::sample::select(known.to_vec()).prop_map(Vec::from)];
        prop::collection::vec(piece, 0..6).prop_map(|pieces| pieces.concat())
    }

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(2005), failure_persistence: None, ..Config::default() })]

        #[test]
        fn formatting_keeps_every_byte_of_a_comment(has_mark: bool, block in comment(), line in comment()) {
            let mark: &[u8] = if has_mark { b"\xef\xbb\xbf" } else { b"" };
            let old = [mark, b"a<b>  /*", &block, b"*/|0//", &line, b"\n"].concat();
            let (text, encoding) = decode_model(&old, Calculus::Pi).unwrap();
            let new = encoding.encode(&mobilens_syntax::format(&text, Calculus::Pi, None).unwrap()).unwrap();
            prop_assert_eq!(new, [mark, b"a<b> /*", &block, b"*/ | 0 //", line.trim_ascii_end(), b"\n"].concat());
        }
    }
}
