//! Text to tokens. Every byte lies in exactly one token or in the trivia before one.

use logos::Logos;
use rowan::{TextRange, TextSize};

use crate::dialect::table::Dialect;
use crate::kind::SyntaxKind::{self, *};
use crate::limits::MAX_TOKENS;
use crate::spelling::is_line_break;

/// The tokens outside comments, up to the first past [`MAX_TOKENS`]. The last one is always [`SyntaxKind::End`].
pub(crate) fn tokenize(text: &str, dialect: Dialect) -> Vec<Token> {
    let mut tokens: Vec<_> = tokens(text, dialect).take(MAX_TOKENS + 1).collect();
    tokens.push(Token { kind: End, range: TextRange::empty(TextSize::of(text)), starts_line: true });
    tokens
}

/// The tokens outside comments, lexed as they are asked for.
pub(crate) fn tokens(text: &str, dialect: Dialect) -> impl Iterator<Item = Token> {
    let mut starts_line = true;
    lex(text, dialect).filter_map(move |(kind, range)| {
        if kind.is_trivia() {
            starts_line |= text[range].contains(is_line_break);
            return None;
        }
        Some(Token { kind, range, starts_line: std::mem::take(&mut starts_line) })
    })
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Token {
    pub(crate) kind: SyntaxKind,
    pub(crate) range: TextRange,
    pub(crate) starts_line: bool,
}

/// All tokens, trivia included.
pub(crate) fn lex(text: &str, dialect: Dialect) -> impl Iterator<Item = (SyntaxKind, TextRange)> {
    let (mut lexer, mut comments) = (SyntaxKind::lexer(text), StarredComments::default());
    std::iter::from_fn(move || {
        let mut kind = lexer.next()?.unwrap_or(Unknown);
        let rest = lexer.remainder();
        if dialect.has_starred_comments() && lexer.slice() == "(" && rest.starts_with('*') {
            lexer.bump(comments.end(text, lexer.span().start) - lexer.span().end);
            kind = BlockComment;
        }
        let span = lexer.span();
        Some((kind, TextRange::new(TextSize::new(span.start as u32), TextSize::new(span.end as u32))))
    })
}

/// The Workbench ends a comment at the first `*)`. One that holds whole comments, which it refuses, ends at its own.
#[derive(Default)]
struct StarredComments {
    /// Each `(*` that has no `*)` of its own, in order. Remembering them keeps lexing linear.
    unpaired: Vec<usize>,
}

impl StarredComments {
    fn end(&mut self, text: &str, start: usize) -> usize {
        let inside = start + "(*".len();
        let first_closer = || text[inside..].find("*)").map_or(text.len(), |at| inside + at + "*)".len());
        if self.unpaired.binary_search(&start).is_ok() {
            return first_closer();
        }
        let (mut open, mut at) = (vec![start], inside);
        while !open.is_empty() {
            match text.as_bytes().get(at..at + 2) {
                Some(b"(*") => open.push(at),
                Some(b"*)") => _ = open.pop(),
                Some(_) => {
                    at += 1;
                    continue;
                }
                None => {
                    self.unpaired = open;
                    return first_closer();
                }
            }
            at += 2;
        }
        at
    }
}

/// Splits what lies between two tokens of the grammar. Whatever is no comment there is a command to another tool.
pub(crate) fn lex_trivia(text: &str, dialect: Dialect, mut emit: impl FnMut(SyntaxKind, TextRange)) {
    let mut pieces = lex(text, dialect).peekable();
    while let Some((kind, mut range)) = pieces.next() {
        if kind.is_trivia() {
            emit(kind, range);
            continue;
        }
        let mut space = None;
        while let Some((kind, next)) =
            pieces.next_if(|&(kind, next)| !kind.is_comment() && !text[next].contains(is_line_break))
        {
            space = (kind == Whitespace).then_some(next);
            range = if space.is_some() { range } else { range.cover(next) };
        }
        emit(Command, range);
        space.into_iter().for_each(|space| emit(Whitespace, space));
    }
}

/// The start of a comment that is never closed, and what would close it. It can only be in the trivia at the end.
pub(crate) fn unclosed_comment(text: &str, tokens: &[Token], dialect: Dialect) -> Option<(TextRange, &'static str)> {
    let start = tokens.iter().rev().nth(1).map_or(TextSize::new(0), |last| last.range.end());
    let (_, range) = lex(&text[usize::from(start)..], dialect).last().filter(|&(kind, _)| kind == BlockComment)?;
    let range = range + start;
    let closer = if text[range].starts_with('(') { "*)" } else { "*/" };
    let is_closed = text[range]["/*".len()..].ends_with(closer);
    (!is_closed).then(|| (TextRange::at(range.start(), TextSize::of("/*")), closer))
}

/// The first character that no text has, if there are too many of them for a slip.
pub(crate) fn start_of_binary_data(text: &str, tokens: &[Token]) -> Option<TextRange> {
    // A model may have caught a stray control character or three, whereas binary data is full of them.
    const FEWEST: usize = 4;
    const TOKENS_FOR_EACH: usize = 50;
    let mut found = tokens.iter().filter(|token| is_binary(text, token));
    let first = found.next()?;
    (1 + found.count() >= FEWEST.max(tokens.len() / TOKENS_FOR_EACH)).then_some(first.range)
}

pub(crate) fn is_binary(text: &str, token: &Token) -> bool {
    token.kind == Unknown && text[token.range].contains(|c: char| c.is_control() || c == char::REPLACEMENT_CHARACTER)
}

/// Tokens by index, for the scans that come before parsing. Past the end, each reads as `End`.
#[derive(Clone, Copy)]
pub(crate) struct Tokens<'t> {
    pub(crate) text: &'t str,
    pub(crate) tokens: &'t [Token],
}

impl<'t> Tokens<'t> {
    pub(crate) fn kind(self, index: usize) -> SyntaxKind {
        self.tokens.get(index).map_or(End, |token| token.kind)
    }

    pub(crate) fn kind_before(self, index: usize) -> SyntaxKind {
        index.checked_sub(1).map_or(End, |before| self.kind(before))
    }

    pub(crate) fn text(self, index: usize) -> &'t str {
        self.tokens.get(index).map_or("", |token| &self.text[token.range])
    }

    /// The text of a word, and nothing for any other token.
    pub(crate) fn word(self, index: usize) -> &'t str {
        if self.kind(index) == Ident { self.text(index) } else { "" }
    }

    pub(crate) fn has_run(self, start: usize, kinds: &[SyntaxKind]) -> bool {
        kinds.iter().zip(start..).all(|(&kind, index)| self.kind(index) == kind)
    }

    pub(crate) fn stands_first(self, index: usize) -> bool {
        self.tokens[index].starts_line || self.kind_before(index) == Semicolon
    }

    pub(crate) fn continues_line(self, index: usize, kind: SyntaxKind) -> bool {
        self.kind(index) == kind && !self.tokens[index].starts_line
    }

    /// Whether nothing lies between this token and the one before.
    pub(crate) fn is_attached(self, index: usize) -> bool {
        let before = index.checked_sub(1).and_then(|before| self.tokens.get(before));
        before.zip(self.tokens.get(index)).is_some_and(|(before, token)| before.range.end() == token.range.start())
    }

    /// Writes the `count` tokens from `start` on as one, and gives that count.
    pub(crate) fn write_as(self, start: usize, count: usize, kind: SyntaxKind, out: &mut Vec<Token>) -> usize {
        let first = self.tokens[start];
        out.push(Token { kind, range: first.range.cover(self.tokens[start + count - 1].range), ..first });
        count
    }

    /// The closer of the bracket at `opener`, if only names and separators lie between them.
    pub(crate) fn end_of_names(self, opener: usize) -> Option<usize> {
        let end = (opener + 1..).find(|&index| !matches!(self.kind(index), Ident | Integer | Comma | Semicolon))?;
        matches!(self.kind(end), RightParen | RightBracket).then_some(end)
    }
}
