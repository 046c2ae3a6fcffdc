//! Outputs as the papers write them: `x̄k` sends `k` on `x`.
//!
//! The same letters could be a signal on `xk`, and only the names of the file tell which. So a first parse takes every
//! such word for a channel. Those that hold a message are then split into tokens, and the file is parsed again.

use rowan::{TextRange, TextSize};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ast::{self, AstNode, BarReading};
use crate::kind::SyntaxKind::{self, *};
use crate::kind::SyntaxNode;
use crate::lexer::Token;
use crate::spelling;

/// The tokens with each message cut from its channel, or nothing if `root` has read them rightly as they are.
pub(crate) fn split(text: &str, tokens: &[Token], root: &SyntaxNode) -> Option<Vec<Token>> {
    if !has_partly_barred_word(text, tokens) {
        return None;
    }
    let messages = messages(text, root);
    let pieces = |&token: &Token| {
        let message = messages.get(&token.range).map_or(&[][..], Vec::as_slice);
        let end = message.first().map_or(token.range.end(), |first| first.range.start());
        [Token { range: TextRange::new(token.range.start(), end), ..token }].into_iter().chain(message.iter().copied())
    };
    (!messages.is_empty()).then(|| tokens.iter().flat_map(pieces).collect())
}

pub(crate) fn has_partly_barred_word(text: &str, tokens: &[Token]) -> bool {
    let is_partly_barred = |token: &Token| spelling::split_at_end_of_bar(&text[token.range]).is_some();
    !text.is_ascii() && tokens.iter().filter(|token| token.kind == Ident).any(is_partly_barred)
}

/// For each word that holds a message, the tokens of that message.
fn messages(text: &str, root: &SyntaxNode) -> FxHashMap<TextRange, Vec<Token>> {
    let (mut scopes, mut names, mut candidates) = (Scopes::of_file(root), FxHashSet::default(), Vec::new());
    for node in root.descendants() {
        scopes.enter(&node);
        let Some(parent) = node.parent().filter(|_| matches!(node.kind(), Name | NameRef)) else { continue };
        let (word, is_label) = (node.text_range(), matches!(parent.kind(), Label | LabelRef));
        if ast::Output::cast(parent).and_then(|output| output.bar_reading()) == Some(BarReading::Signal) {
            candidates.extend(message(text, word, &scopes).map(|message| (word, message)));
        } else if !is_label {
            names.insert(spelling::canonical(&text[word]));
        }
    }
    candidates.into_iter().filter(|&(word, _)| !names.contains(&spelling::canonical(&text[word]))).collect()
}

/// What follows the bar, if it is an integer, a letter, a name in scope, or letters that are each in scope.
fn message(text: &str, word: TextRange, scopes: &Scopes) -> Option<Vec<Token>> {
    let (channel, rest) = spelling::split_at_end_of_bar(&text[word])?;
    let is_in_scope = |name: &str| scopes.cover(name, word.start());
    let letters: Vec<_> = spelling::letters(rest).collect();
    let (kind, words): (SyntaxKind, _) = match letters[..] {
        _ if rest.bytes().all(|byte| byte.is_ascii_digit()) => (Integer, vec![rest]),
        [letter] if letter.starts_with(char::is_alphabetic) => (Ident, letters),
        _ if is_in_scope(rest) => (Ident, vec![rest]),
        _ if letters.iter().all(|letter| is_in_scope(letter)) => (Ident, letters),
        _ => return None,
    };
    let mut end = word.start() + TextSize::of(channel);
    let token = |word: &str| {
        let range = TextRange::at(end, TextSize::of(word));
        end = range.end();
        Token { kind, range, starts_line: false }
    };
    Some(words.into_iter().map(token).collect())
}

/// For each name, the furthest end of a scope of it that has started so far.
struct Scopes(FxHashMap<String, TextSize>);

impl Scopes {
    /// Declarations hold in the whole file.
    fn of_file(root: &SyntaxNode) -> Scopes {
        let declarations = root.children().filter(|item| matches!(item.kind(), Public | Private));
        let names = declarations.flat_map(|item| item.descendants().filter_map(ast::Name::cast));
        Scopes(names.map(|name| (name.text(), root.text_range().end())).collect())
    }

    fn enter(&mut self, node: &SyntaxNode) {
        if let Some(reactions) = ast::Reactions::cast(node.clone()) {
            reactions.defined().for_each(|name| self.open(name.text(), node.text_range().end()));
        } else if (node.kind() == NameList || is_pattern_of_let(node))
            && let Some(owner) = node.ancestors().skip(1).find(|owner| owner.kind() != Awaited)
        {
            let otherwise = owner.last_child().filter(|last| last.kind() == ElseBranch);
            let end = otherwise.map_or(owner.text_range().end(), |branch| branch.text_range().start());
            node.descendants().filter_map(ast::Name::cast).for_each(|name| self.open(name.text(), end));
        }
    }

    fn open(&mut self, name: String, end: TextSize) {
        let furthest = self.0.entry(name).or_insert(end);
        *furthest = end.max(*furthest);
    }

    fn cover(&self, name: &str, offset: TextSize) -> bool {
        self.0.get(&spelling::canonical(name)).is_some_and(|&end| offset < end)
    }
}

fn is_pattern_of_let(node: &SyntaxNode) -> bool {
    ast::Pattern::can_cast(node.kind()) && node.parent().is_some_and(|parent| parent.kind() == Let)
}
