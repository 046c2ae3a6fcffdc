//! Keeps text from a model or a file name from steering a terminal, or the runner of GitHub Actions.
//!
//! The runner obeys `##[command]` anywhere in a line of the log, and `::command::` at the start of one.

/// Makes a piece of a line safe to print.
pub fn escape(text: &str) -> String {
    break_commands(&visible(text), r"\[")
}

/// Makes whole lines safe once they are laid out and coloured, since wrapping and joining can make a new command.
pub fn lines(text: &str) -> String {
    let line = |line: &str| {
        let (margin, rest) = line.split_at(line.len() - line.trim_start_matches(is_margin).len());
        // No command has the name `:`, and a snippet heads an imported file so.
        let is_command =
            rest.strip_prefix(':').is_some_and(|it| it.trim_start_matches(is_passed_over).starts_with(':'));
        let is_command = is_command && !rest.starts_with("::: ");
        format!("{margin}{}{}", if is_command { r"\" } else { "" }, break_commands(rest, r"\["))
    };
    text.split_inclusive('\n').map(line).collect()
}

/// Replaces each character that could move the cursor or reorder the line by one visible character.
pub fn visible(text: &str) -> String {
    const CONTROL_PICTURES: u32 = 0x2400;
    let visible = |character| match character {
        '\t' => '\t',
        '\0'..='\x1f' => char::from_u32(CONTROL_PICTURES + character as u32).unwrap_or(char::REPLACEMENT_CHARACTER),
        _ if steers(character) => char::REPLACEMENT_CHARACTER,
        _ => character,
    };
    text.chars().map(visible).collect()
}

/// Makes one line of JSON safe, and keeps its values. serde_json leaves the characters beyond ASCII raw.
pub fn json(json: &str) -> String {
    let mut escaped = String::new();
    for character in json.chars() {
        if steers(character) {
            escaped += &format!("\\u{:04x}", character as u32);
        } else {
            escaped.push(character);
        }
    }
    break_commands(&escaped, r"\u005b")
}

/// Writes `bracket` for the bracket of each `##[`.
fn break_commands(text: &str, bracket: &str) -> String {
    let (mut broken, mut hashes) = (String::with_capacity(text.len()), 0);
    for character in text.chars() {
        match character {
            '[' if hashes >= 2 => broken += bracket,
            _ => broken.push(character),
        }
        match character {
            '#' => hashes += 1,
            _ if is_passed_over(character) => {}
            _ => hashes = 0,
        }
    }
    broken
}

fn is_margin(character: char) -> bool {
    character.is_whitespace() || is_passed_over(character)
}

/// Covers the invisible characters, which the runner's comparison of strings may skip.
fn is_passed_over(character: char) -> bool {
    !character.is_ascii() && !character.is_alphanumeric()
}

/// Control characters, line separators, and bidirectional marks and overrides.
pub fn steers(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}
