//! What one linear scan can tell before parsing: where items surely start, which names are defined, and which
//! brackets pair up. The parser never reads past a sure start, so a broken item cannot swallow the next one.

use rowan::TextSize;
use rustc_hash::FxHashMap;

use crate::dialect::table::Dialect;
use crate::kind::SyntaxKind::{self, *};
use crate::lexer::{Token, Tokens};
use crate::spelling;

pub(crate) struct Outline {
    /// Indexed by token.
    starts: Vec<Option<ItemStart>>,
    /// For each token that opens a bracket, the token that closes it before the next sure start.
    closers: Vec<Option<u32>>,
    /// The name of each definition.
    pub(crate) defined: Vec<String>,
    /// The words that are typeset, such as `𝑛𝑒𝑤`, as they would be typed.
    plain: FxHashMap<usize, String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ItemStart {
    Definition,
    Keyword,
}

impl Outline {
    pub(crate) fn new(text: &str, tokens: &[Token], binding_words: &[&str], dialect: Dialect) -> Outline {
        let all = Tokens { text, tokens };
        let suspects = if text.is_ascii() { 0..0 } else { 0..tokens.len() };
        let typeset = suspects.filter(|&index| !all.word(index).is_ascii());
        let plain = typeset.map(|index| (index, spelling::plain(all.word(index)))).collect();
        let scan = Scan { all, plain: &plain, binding_words, dialect };
        let mut starts = vec![None; tokens.len()];
        let mut defined = Vec::new();
        let mut index = 0;
        while index < tokens.len() {
            let name = index
                + usize::from(dialect.starts_definition(scan.word(index)) && scan.all.continues_line(index + 1, Ident));
            if let Some(sign) = scan.definition_sign(index, name) {
                starts[index] = Some(ItemStart::Definition);
                defined.push(spelling::canonical(scan.word(name)));
                index = sign;
            } else if scan.is_item_keyword(index) {
                starts[index] = Some(ItemStart::Keyword);
            }
            index += 1;
        }
        Outline { closers: pair_brackets(tokens, &starts), starts, defined, plain }
    }

    pub(crate) fn plain(&self, index: usize) -> Option<&str> {
        self.plain.get(&index).map(String::as_str)
    }

    pub(crate) fn start(&self, index: usize) -> Option<ItemStart> {
        self.starts[index]
    }

    pub(crate) fn closer(&self, opener: usize) -> Option<usize> {
        self.closers[opener].map(|closer| closer as usize)
    }

    /// Where in the text items surely start.
    pub(crate) fn sure_starts(&self, tokens: &[Token]) -> Vec<TextSize> {
        self.starts.iter().zip(tokens).filter_map(|(start, token)| start.map(|_| token.range.start())).collect()
    }
}

/// How often each name is defined in a file. A name that is not defined has no entry.
pub(crate) type Definitions = FxHashMap<String, usize>;

pub(crate) fn count_definitions(definitions: &mut Definitions, names: &[String]) {
    names.iter().for_each(|name| *definitions.entry(name.clone()).or_default() += 1);
}

/// Whether the list of parameters in the head of a definition can hold this token.
pub(crate) fn may_be_among_parameters(kind: SyntaxKind) -> bool {
    matches!(kind, Ident | Integer | Comma | Unknown | NewKeyword | TauKeyword)
}

/// Whether a word before this token has to be a name in a process.
pub(crate) fn continues_process(kind: SyntaxKind) -> bool {
    matches!(kind, LeftParen | LeftBracket | LeftAngle | Bang | Question | Dot | Pipe | Plus | CircledPlus)
}

struct Scan<'t> {
    all: Tokens<'t>,
    plain: &'t FxHashMap<usize, String>,
    binding_words: &'t [&'t str],
    dialect: Dialect,
}

impl Scan<'_> {
    /// The `:=` of the definition that starts at `start` and has its name at `name`.
    fn definition_sign(&self, start: usize, name: usize) -> Option<usize> {
        let binds = |index| self.binding_words.iter().any(|&word| word == self.word(index));
        if self.all.kind(name) != Ident || binds(start) || start.checked_sub(1).is_some_and(binds) {
            return None;
        }
        let mut sign = name + 1;
        if matches!(self.all.kind(sign), LeftParen | LeftBracket | LeftAngle) {
            sign += 1;
            while may_be_among_parameters(self.all.kind(sign)) {
                sign += 1;
            }
            if matches!(self.all.kind(sign), RightParen | RightBracket | RightAngle) {
                sign += 1;
            } else {
                // A half-typed list of parameters, unless the sign belongs to a definition on a later line.
                let on_one_line = self.all.tokens[name + 1..sign].iter().all(|token| !token.starts_line);
                let is_pattern = self.has_terms() && !matches!(self.all.kind(sign - 1), Ident | Integer);
                let is_sign = self.all.kind(sign) == Defines
                    || self.all.kind(sign) == Equal && !is_pattern && spelling::is_capitalised(self.word(name));
                return (is_sign && on_one_line && self.all.stands_first(start)).then_some(sign);
            }
        }
        let is_test = || match self.all.kind_before(start) {
            LeftBracket => true,
            _ if self.has_terms() && self.word(start) == "if" => true,
            Comma => self.dialect == Dialect::Mwb && start == name,
            Ident => self.word(start - 1) == "if",
            Equal => start.checked_sub(2).is_some_and(binds),
            _ => false,
        };
        let looks_defined = || self.all.stands_first(start) || spelling::is_capitalised(self.word(name));
        (self.all.kind(sign) == Defines || self.all.kind(sign) == Equal && !is_test() && looks_defined())
            .then_some(sign)
    }

    /// Whether `=` can also start a pattern, or follow the tuple of `if (a, b) = c`.
    fn has_terms(&self) -> bool {
        !self.binding_words.is_empty()
    }

    fn is_item_keyword(&self, index: usize) -> bool {
        let next = index + 1;
        let has_its_operand = match self.word(index) {
            "assert" | "public" | "private" => self.all.continues_line(next, Ident) && self.word(next) != "else",
            word if self.dialect.starts_import(word) => self.all.kind(next) == Quoted,
            _ => self.all.kind(index) == Hash && self.word(next) == "global",
        };
        has_its_operand && self.all.stands_first(index)
    }

    /// The word as it would be typed, and nothing for any other token.
    fn word(&self, index: usize) -> &str {
        self.plain.get(&index).map_or(self.all.word(index), String::as_str)
    }
}

fn pair_brackets(tokens: &[Token], starts: &[Option<ItemStart>]) -> Vec<Option<u32>> {
    let mut closers = vec![None; tokens.len()];
    let (mut parens, mut brackets) = (Vec::new(), Vec::new());
    for (index, token) in tokens.iter().enumerate() {
        if starts[index].is_some() {
            parens.clear();
            brackets.clear();
        }
        let (same, other) = match token.kind {
            LeftParen | RightParen => (&mut parens, &mut brackets),
            LeftBracket | RightBracket => (&mut brackets, &mut parens),
            _ => continue,
        };
        if matches!(token.kind, LeftParen | LeftBracket) {
            same.push(index);
        } else if let Some(opener) = same.pop() {
            closers[opener] = Some(index as u32);
            other.truncate(other.partition_point(|&unclosed| unclosed < opener));
        }
    }
    closers
}
