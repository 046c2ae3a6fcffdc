//! Counting the marks of each dialect. They are short runs of tokens, so they survive errors around them.

use super::table::Dialect;
use crate::kind::SyntaxKind::{self, *};
use crate::lexer::{Token, Tokens};
use crate::spelling;

/// The weight of a mark that no slip of the fingers produces. It outweighs two native marks, and convinces alone.
const DELIBERATE: usize = 3;
/// The weight of a mark that could be a typo in a native file.
const SLIP: usize = 1;

/// Assertions and declarations are the same in every dialect, so no mark counts from one of these words to the end of
/// its line or to a `;`.
pub(crate) const NEUTRAL_WORDS: [&str; 3] = ["assert", "public", "private"];

#[derive(Debug, Default)]
pub(crate) struct Marks {
    // The weights of what native notation refuses.
    pifra: usize,
    mwb: usize,
    piexplorer: usize,
    pi_sa: usize,
    // How often the text has what native notation accepts and some dialect does not write.
    defines: usize,
    dots: usize,
    single_bars: usize,
    bare_restrictions: usize,
    listed_restrictions: usize,
    signs: usize,
    signs_with_brackets: usize,
    defs: usize,
    angled_outputs: usize,
    plain_inputs: usize,
    // What tells whether primes mark outputs.
    primed_outputs: usize,
    other_outputs: usize,
    other_primes: usize,
}

pub(super) struct Evidence {
    pub(super) dialect: Dialect,
    pub(super) weight: usize,
    pub(super) against: usize,
    /// Whether the rest of the text looks like the dialect too.
    has_its_style: bool,
}

impl Evidence {
    pub(super) fn is_convincing(&self) -> bool {
        self.weight > self.against && (self.has_its_style || self.weight >= DELIBERATE)
    }
}

impl Marks {
    pub(crate) fn count(text: &str, tokens: &[Token]) -> Marks {
        let (mut marks, all) = (Marks::default(), Tokens { text, tokens });
        let mut is_neutral = false;
        for (index, token) in tokens.iter().enumerate() {
            is_neutral = is_neutral && !token.starts_line && token.kind != Semicolon
                || NEUTRAL_WORDS.contains(&all.word(index)) && all.continues_line(index + 1, Ident);
            marks.prime(all, index);
            if !is_neutral {
                marks.foreign(all, index);
                marks.native(all, index);
            }
        }
        marks
    }

    /// The marks of a file after a passage with the marks `old` has given way to one with the marks `new`.
    pub(crate) fn replace(&self, old: &Marks, new: &Marks) -> Option<Marks> {
        // A mark of the Workbench changes how every later `$` counts.
        if self.mwb + new.mwb > 0 {
            return None;
        }
        let count = |of: fn(&Marks) -> usize| (of(self) + of(new)).checked_sub(of(old));
        Some(Marks {
            pifra: count(|it| it.pifra)?,
            mwb: count(|it| it.mwb)?,
            piexplorer: count(|it| it.piexplorer)?,
            pi_sa: count(|it| it.pi_sa)?,
            defines: count(|it| it.defines)?,
            dots: count(|it| it.dots)?,
            single_bars: count(|it| it.single_bars)?,
            bare_restrictions: count(|it| it.bare_restrictions)?,
            listed_restrictions: count(|it| it.listed_restrictions)?,
            signs: count(|it| it.signs)?,
            signs_with_brackets: count(|it| it.signs_with_brackets)?,
            defs: count(|it| it.defs)?,
            angled_outputs: count(|it| it.angled_outputs)?,
            plain_inputs: count(|it| it.plain_inputs)?,
            primed_outputs: count(|it| it.primed_outputs)?,
            other_outputs: count(|it| it.other_outputs)?,
            other_primes: count(|it| it.other_primes)?,
        })
    }

    pub(super) fn evidence(&self) -> [Evidence; 4] {
        let restrictions = self.bare_restrictions + self.listed_restrictions;
        let unlike_pifra = self.defines + restrictions + self.signs;
        let unlike_piexplorer =
            self.defines + self.single_bars + self.bare_restrictions + self.angled_outputs + self.plain_inputs;
        // To the Workbench, `new(x).P` is an input.
        let unlike_mwb = self.defines + self.bare_restrictions + self.signs + self.angled_outputs;
        let unlike_pi_sa = self.dots + restrictions + self.angled_outputs;
        [
            (Dialect::Pifra, self.pifra, unlike_pifra, false),
            (Dialect::Mwb, self.mwb, unlike_mwb, false),
            (Dialect::Piexplorer, self.piexplorer, unlike_piexplorer, self.defs + self.signs > 0),
            (Dialect::PiSa, self.pi_sa, unlike_pi_sa, self.signs_with_brackets > 0),
        ]
        .map(|(dialect, weight, against, has_its_style)| Evidence { dialect, weight, against, has_its_style })
    }

    /// Whether every output is primed and no primed name occurs otherwise.
    pub(super) fn primes_mark_outputs(&self) -> bool {
        self.primed_outputs > 0 && self.other_outputs == 0 && self.other_primes == 0
    }

    fn foreign(&mut self, all: Tokens<'_>, at: usize) {
        let follows = |kinds: &[SyntaxKind]| all.has_run(at + 1, kinds);
        match (all.kind(at), all.text(at)) {
            // Within a word it is the Workbench's.
            (Unknown, "$") if self.mwb > 0 && all.is_attached(at) && all.kind_before(at) == Ident => {}
            (Unknown, "$") if follows(&[Ident, Dot]) || follows(&[Ident, End]) => self.pifra += DELIBERATE,
            (Ident, "agent") if all.stands_first(at) && all.continues_line(at + 1, Ident) => self.mwb += DELIBERATE,
            (Ident, "input") if all.stands_first(at) && all.continues_line(at + 1, Quoted) => self.mwb += DELIBERATE,
            (LeftParen, _) if all.kind(at + 2) == Ident => match all.text(at + 1) {
                "^" | "~" => self.mwb += DELIBERATE,
                "#" => self.pi_sa += DELIBERATE,
                _ => {}
            },
            (Pipe, _) if follows(&[Pipe]) => self.piexplorer += SLIP,
            (LeftBracket, _) if follows(&[Ident, LeftAngle, RightAngle, Ident]) => self.piexplorer += SLIP,
            (LeftBracket, _) if follows(&[Ident, Unknown, Ident]) && all.text(at + 2) == "%" => {
                self.pi_sa += DELIBERATE
            }
            (Bang, _) if follows(&[Ident, Comma]) => self.piexplorer += SLIP,
            (Question, _) if follows(&[LeftParen, Ident, RightParen, Comma]) => self.piexplorer += SLIP,
            (Bang | Question, _) if follows(&[LeftBracket]) => self.bracketed_message(all, at + 1),
            (Semicolon, _) if follows(&[Semicolon]) => self.pi_sa += SLIP,
            _ => {}
        }
    }

    /// The `[a;b]` of an action, and a process right after it.
    fn bracketed_message(&mut self, all: Tokens<'_>, opener: usize) {
        let Some(closer) = all.end_of_names(opener) else { return };
        let next = closer + 1;
        let is_process = matches!(all.kind(next), Ident | Integer | LeftParen | LeftBracket | Star)
            && !matches!(all.word(next), "else" | "assert" | "public" | "private" | "closed" | "import")
            || all.has_run(next, &[At, Ident]);
        self.signs_with_brackets += 1;
        self.pi_sa += SLIP * usize::from(is_process && !all.tokens[next].starts_line);
        self.pi_sa += SLIP * usize::from((opener..closer).any(|index| all.kind(index) == Semicolon));
    }

    fn native(&mut self, all: Tokens<'_>, at: usize) {
        let (before, after) = (all.kind_before(at), all.kind(at + 1));
        let is_channel = || !spelling::is_capitalised(all.word(at)) && !matches!(before, Quote | LeftBracket | Unknown);
        match (all.kind(at), all.word(at)) {
            (Defines, _) => self.defines += 1,
            (Dot, _) => self.dots += 1,
            // A bar with no operand yet may be the first half of `||`.
            (Pipe, _) if matches!(after, End | RightParen) || all.word(at + 1) == "def" => {}
            (Pipe, _) if before != Pipe && after != Pipe => self.single_bars += 1,
            (Bang | Question, _) => self.signs += 1,
            (NewKeyword, _) => self.bare_restrictions += 1,
            (_, "new") if after == Ident => self.bare_restrictions += 1,
            (_, "new") if after == LeftParen => self.listed_restrictions += 1,
            (_, "def") if after == Ident => self.defs += 1,
            (Ident, _) if after == LeftAngle && is_channel() => self.angled_outputs += 1,
            (Ident, _) if after == LeftParen && is_channel() && before != At => {
                self.plain_inputs += usize::from(all.end_of_names(at + 1).is_some_and(|end| all.kind(end + 1) == Dot));
            }
            _ => {}
        }
    }

    fn prime(&mut self, all: Tokens<'_>, at: usize) {
        let (name, before) = (all.word(at), all.kind_before(at));
        if name.is_empty() || before == At {
            return;
        }
        let is_angled = all.continues_line(at + 1, LeftAngle);
        let is_marked = before == Quote || all.continues_line(at + 1, Bang) || spelling::has_overbar(name);
        if !name.ends_with(spelling::is_prime) {
            self.other_outputs += usize::from(is_angled || is_marked);
        } else if is_angled && !is_marked {
            self.primed_outputs += 1;
        } else {
            self.other_primes += 1;
        }
    }
}
