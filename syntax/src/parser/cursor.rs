//! The cursor that the grammar drives: looking ahead, consuming tokens and wrapping them in nodes.

use std::cell::RefCell;

use rowan::{TextRange, TextSize};
use rustc_hash::FxHashSet;

use super::builder::{Builder, Checkpoint};
use super::error_log::ErrorLog;
use crate::dialect::respell::Respelling;
use crate::dialect::table::Dialect;
use crate::error::Faults;
use crate::foreign::ForeignLanguage;
use crate::kind::SyntaxKind::{self, *};
use crate::lexer::{self, Token, Tokens};
use crate::limits::MAX_DEPTH;
use crate::outline::{Definitions, ItemStart, Outline};
use crate::spelling;
use crate::tree::Tree;

/// A bracket, and within it a parallel composition, an internal choice and a choice.
const NODES_PER_LEVEL: usize = 4;

/// What the grammar makes of a run of tokens.
pub(crate) struct Reading {
    pub(crate) tree: Tree,
    pub(crate) faults: Faults,
    /// The tokens on both sides of each place where the grammar did not fit, whether or not an error says so.
    pub(crate) misfits: Vec<TextSize>,
    /// The names whose reading depended on whether they are defined.
    pub(crate) looked_up: FxHashSet<String>,
}

/// All in which the calculi are read differently. The shared productions ask this, and never which calculus it is.
pub(crate) struct Grammar {
    /// Parses a prefix and its process, if one starts here.
    pub(crate) prefix: fn(&mut Parser<'_>) -> Option<SyntaxKind>,
    /// Parses a process that is no prefix, `0`, `tau` or call.
    pub(crate) atom: fn(&mut Parser<'_>) -> SyntaxKind,
    /// Parses what a test compares, and tells whether it was there.
    pub(crate) value: fn(&mut Parser<'_>) -> bool,
    /// Parses what is sent or passed to a call, and tells whether it was there.
    pub(crate) argument: fn(&mut Parser<'_>) -> bool,
    /// Parses what takes one part of an input's message, and tells whether it was there.
    pub(crate) pattern: fn(&mut Parser<'_>) -> bool,
    /// Whether `name[...]` is a place rather than a call.
    pub(crate) has_ambients: bool,
    /// Whether an output starts with its channel rather than with `<`.
    pub(crate) has_channels: bool,
    /// Whether `def` can start a process as well as a definition.
    pub(crate) has_local_definitions: bool,
    /// The keywords that a pattern and `=` follow, which start no definition. Only a calculus with terms has any.
    pub(crate) binding_words: &'static [&'static str],
    /// The keywords that take a list in parentheses. An input on a channel of such a name needs its `?`.
    pub(crate) list_words: &'static [&'static str],
    /// What turns other spellings into the native tokens, in every dialect.
    pub(crate) respellings: &'static [Respelling],
    /// Whether a file may be in the notation of another tool.
    pub(crate) has_dialects: bool,
    /// Another language whose files have the same extension.
    pub(crate) foreign: Option<ForeignLanguage>,
}

pub(crate) struct Parser<'t> {
    pub(crate) grammar: &'static Grammar,
    pub(crate) dialect: Dialect,
    pub(crate) enclosing: Enclosing,
    pub(super) text: &'t str,
    pub(super) tokens: &'t [Token],
    outline: &'t Outline,
    definitions: &'t Definitions,
    looked_up: RefCell<FxHashSet<String>>,
    pub(super) position: usize,
    /// The next sure start of an item. From there on, every token reads as `End`.
    horizon: usize,
    depth: usize,
    deepest: usize,
    builder: Builder<'t>,
    pub(super) errors: ErrorLog,
}

/// What lies around the current process, and so which tokens end it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Enclosing {
    pub(crate) paren: bool,
    pub(crate) bracket: bool,
    /// The innermost bracket has a closer further on, so neither a new line nor `;` ends the item.
    pub(crate) will_close: bool,
    pub(crate) then_branch: bool,
    /// Whether the `n`th token is a keyword that ends the process, like the `in` after a reaction rule.
    pub(crate) terminator: Option<fn(&Parser<'_>, usize) -> bool>,
}

impl<'t> Parser<'t> {
    pub(crate) fn new(
        text: &'t str,
        grammar: &'static Grammar,
        dialect: Dialect,
        tokens: &'t [Token],
        outline: &'t Outline,
        definitions: &'t Definitions,
    ) -> Parser<'t> {
        Parser {
            grammar,
            dialect,
            enclosing: Enclosing::default(),
            text,
            tokens,
            outline,
            definitions,
            looked_up: RefCell::default(),
            position: 0,
            horizon: 0,
            depth: 0,
            deepest: 0,
            builder: Builder::default(),
            errors: ErrorLog::new(lexer::unclosed_comment(text, tokens, dialect)),
        }
    }

    pub(crate) fn finish(mut self) -> Reading {
        self.leading_trivia();
        let tree = Tree::new(self.builder.finish(), (self.deepest + 2) * NODES_PER_LEVEL);
        let (faults, misfits) = self.errors.finish();
        Reading { tree, faults, misfits, looked_up: self.looked_up.into_inner() }
    }

    /// Moves the horizon past the item that starts here. False at the end of the text.
    pub(crate) fn begin_item(&mut self) -> bool {
        let end = self.tokens.len() - 1;
        if self.horizon <= self.position {
            self.horizon = (self.position + 1..end).find(|&index| self.outline.start(index).is_some()).unwrap_or(end);
        }
        self.errors.begin_item();
        self.position < end
    }

    pub(crate) fn position(&self) -> usize {
        self.position
    }

    pub(crate) fn current(&self) -> SyntaxKind {
        self.nth(0)
    }

    pub(crate) fn nth(&self, n: usize) -> SyntaxKind {
        if self.position + n < self.horizon { self.tokens[self.position + n].kind } else { End }
    }

    /// Like [`Parser::nth`], but a token that starts a line reads as `End`.
    pub(crate) fn nth_on_line(&self, n: usize) -> SyntaxKind {
        match self.nth(n) {
            End => End,
            _ if self.tokens[self.position + n].starts_line => End,
            kind => kind,
        }
    }

    /// The text of a token as it would be typed, or nothing past the horizon.
    pub(crate) fn nth_text(&self, n: usize) -> &'t str {
        let index = self.position + n;
        if self.nth(n) == End { "" } else { self.outline.plain(index).unwrap_or(&self.text[self.tokens[index].range]) }
    }

    pub(crate) fn at(&self, kind: SyntaxKind) -> bool {
        self.current() == kind
    }

    pub(crate) fn at_word(&self, word: &str) -> bool {
        self.nth_text(0) == word
    }

    pub(crate) fn at_line_start(&self) -> bool {
        self.tokens[self.position].starts_line
    }

    /// Whether this is a name that was cut from one word with the name before it.
    pub(crate) fn at_rest_of_word(&self) -> bool {
        let all = Tokens { text: self.text, tokens: self.tokens };
        matches!(self.current(), Ident | Integer)
            && all.kind_before(self.position) == Ident
            && all.is_attached(self.position)
    }

    /// Whether the `n`th token is a keyword of the enclosing form that ends the current process.
    pub(crate) fn nth_is_terminator(&self, n: usize) -> bool {
        self.enclosing.terminator.is_some_and(|is_terminator| is_terminator(self, n))
    }

    pub(crate) fn at_definition(&self) -> bool {
        self.outline.start(self.position) == Some(ItemStart::Definition)
    }

    pub(crate) fn at_defined_name(&self) -> bool {
        let name = spelling::canonical(self.nth_text(0));
        let is_defined = self.definitions.contains_key(&name);
        self.looked_up.borrow_mut().insert(name);
        is_defined
    }

    /// How far ahead the bracket that opens at the `n`th token is closed.
    pub(crate) fn nth_closer(&self, n: usize) -> Option<usize> {
        let opener = (self.nth(n) != End).then_some(self.position + n)?;
        Some(self.outline.closer(opener)? - self.position)
    }

    pub(crate) fn range(&self) -> TextRange {
        self.tokens[self.position].range
    }

    pub(crate) fn bump(&mut self) {
        self.bump_as(self.current());
    }

    /// Consumes a word as the keyword that it is here.
    pub(crate) fn bump_as(&mut self, kind: SyntaxKind) {
        if let Some(text) = self.advance() {
            self.builder.token(kind, text);
        }
    }

    /// Consumes a token as a node of its own.
    pub(crate) fn bump_into(&mut self, node: SyntaxKind) {
        let token = self.current();
        if let Some(text) = self.advance() {
            self.builder.leaf(node, token, text);
        }
    }

    pub(crate) fn eat(&mut self, kind: SyntaxKind) -> bool {
        let found = self.at(kind);
        if found {
            self.bump();
        }
        found
    }

    /// Puts tokens into an error node for as long as `keep_going` holds.
    pub(crate) fn skip_while(&mut self, mut keep_going: impl FnMut(&Self) -> bool) {
        let checkpoint = self.checkpoint();
        while !self.at(End) && keep_going(self) {
            self.bump();
        }
        self.wrap(checkpoint, Error);
    }

    pub(crate) fn skip(&mut self, count: usize) {
        let end = self.position + count;
        self.skip_while(|p| p.position < end);
    }

    pub(crate) fn checkpoint(&self) -> Checkpoint {
        self.builder.checkpoint()
    }

    pub(crate) fn wrap(&mut self, checkpoint: Checkpoint, kind: SyntaxKind) {
        self.builder.wrap(checkpoint, kind);
    }

    /// Runs `production` one level deeper. Every recursion of the grammar passes through here.
    pub(crate) fn nested(&mut self, production: impl FnOnce(&mut Self)) {
        // The red zone holds the frames of many levels, and a segment is as large as a new thread's stack.
        const RED_ZONE: usize = 64 << 10;
        const SEGMENT: usize = 2 << 20;
        if self.depth == MAX_DEPTH {
            self.errors.too_deep(self.range());
            self.skip_while(|p| !p.at(Semicolon));
            return;
        }
        self.depth += 1;
        self.deepest = self.deepest.max(self.depth);
        stacker::maybe_grow(RED_ZONE, SEGMENT, || production(self));
        self.depth -= 1;
    }

    pub(crate) fn within(&mut self, enclosing: Enclosing, production: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.enclosing, enclosing);
        production(self);
        self.enclosing = outer;
    }

    fn advance(&mut self) -> Option<&'t str> {
        if self.at(End) {
            return None;
        }
        self.leading_trivia();
        let text = &self.text[self.range()];
        self.position += 1;
        Some(text)
    }

    /// Trivia are lexed again here, which is cheaper than storing them.
    fn leading_trivia(&mut self) {
        let start = self.previous_range().map_or(TextSize::new(0), TextRange::end);
        let trivia = &self.text[TextRange::new(start, self.range().start())];
        if !trivia.is_empty() {
            lexer::lex_trivia(trivia, self.dialect, |kind, range| self.builder.token(kind, &trivia[range]));
        }
    }

    pub(super) fn previous_range(&self) -> Option<TextRange> {
        Some(self.tokens[self.position.checked_sub(1)?].range)
    }
}
