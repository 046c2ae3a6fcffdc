//! Which characters make up names and comments, and when two spellings are one name.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// The spelling under which a name is compared: plain, composed and with no overbar.
pub(crate) fn canonical(name: &str) -> String {
    if name.is_ascii() {
        return name.to_owned();
    }
    plain(name).nfd().filter(|&c| !is_overbar(c)).nfc().collect()
}

/// A word as it would be typed, without what typesetting has done to it.
pub(crate) fn plain(word: &str) -> String {
    let mut plain = String::with_capacity(word.len());
    for c in word.chars().filter(|&c| !is_invisible(c)) {
        match c {
            '″' => plain += "''",
            _ if is_prime(c) => plain.push('\''),
            _ if is_styled(c) => plain.extend(c.nfkc()),
            _ => plain.push(c),
        }
    }
    plain
}

/// Ligatures, and mathematical and full-width letters. Subscripts are not: `x₁` and `x1` stay two names.
fn is_styled(c: char) -> bool {
    matches!(c, '\u{FB00}'..='\u{FB06}' | '\u{1D400}'..='\u{1D7FF}' | '\u{FF10}'..='\u{FF5A}' | 'ℎ' | 'µ')
}

fn is_invisible(c: char) -> bool {
    matches!(c, '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{2060}'..='\u{2064}' | '\u{FEFF}')
}

pub(crate) fn is_prime(c: char) -> bool {
    matches!(c, '\'' | '’' | '′' | 'ʼ' | '´')
}

pub(crate) fn has_overbar(name: &str) -> bool {
    !name.is_ascii() && name.nfd().any(is_overbar)
}

pub(crate) fn is_capitalised(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

fn is_letter(c: char) -> bool {
    c.is_alphabetic() && !matches!(c, 'ν' | 'τ' | '𝜈' | '𝜏')
}

pub(crate) fn is_line_break(c: char) -> bool {
    matches!(c, '\n' | '\r')
}

fn is_overbar(c: char) -> bool {
    matches!(c, '\u{304}' | '\u{305}')
}

fn continues_name(c: char) -> bool {
    is_letter(c) || c.is_numeric() || matches!(c, '_' | '″') || is_prime(c) || is_combining_mark(c)
}

/// How much of `rest` belongs to the name before it. An invisible character does not split a name, since the reader
/// sees one word.
pub(crate) fn length_of_rest_of_name(rest: &str) -> usize {
    let end = rest.find(|c| !continues_name(c) && !is_invisible(c)).unwrap_or(rest.len());
    rest[..end].trim_end_matches(is_invisible).len()
}

/// The letters and digits of a word, each with its accents, primes and subscripts.
pub(crate) fn letters(mut word: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let first = word.chars().next()?.len_utf8();
        let length = word[first..].find(|c| !decorates_letter(c)).map_or(word.len(), |next| first + next);
        let letter;
        (letter, word) = word.split_at(length);
        Some(letter)
    })
}

fn decorates_letter(c: char) -> bool {
    let is_script = matches!(c, '²' | '³' | '¹' | '\u{1D62}'..='\u{1D6A}' | '\u{2070}'..='\u{209C}' | '\u{2C7C}');
    is_script || is_combining_mark(c) || is_prime(c) || c == '″' || is_invisible(c)
}

/// The start of a word that is under a bar and the rest, if the bar covers no more than that.
pub(crate) fn split_at_end_of_bar(word: &str) -> Option<(&str, &str)> {
    let (barred, rest) = word.split_at(letters(word).take_while(|it| has_overbar(it)).map(str::len).sum());
    (!barred.is_empty() && !rest.is_empty() && !has_overbar(rest)).then_some((barred, rest))
}

/// A name with a bar over all of it, so that no part of it can be taken for a message.
pub fn barred(name: &str) -> String {
    let bar = |letter: &str| {
        let (base, decoration) = letter.split_at(letter.chars().next().map_or(0, char::len_utf8));
        format!("{base}\u{304}{decoration}")
    };
    letters(name).map(bar).collect()
}
