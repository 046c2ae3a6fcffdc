//! The entry point and its result.

use std::fmt;
use std::sync::Arc;

use rowan::{GreenNode, GreenToken, TextRange, TextSize, TokenAtOffset};

use crate::dialect::{self, Choice};
use crate::lexer::Token;
use crate::outline::Outline;
use crate::parser::{Faults, Parser};
use crate::{
    Calculus, Captures, ChosenBy, Dialect, SyntaxKind, SyntaxNode, SyntaxToken, ast, bars, foreign, grammar, lexer,
};

/// How many actions, prefixes and brackets may lie one within another.
pub const MAX_DEPTH: usize = 5_000;

pub const MAX_MEBIBYTES: usize = 32;

/// A bracket, and within it a parallel composition, an internal choice and a choice.
const NODES_PER_LEVEL: usize = 4;

/// Parses a whole file, in the dialect that it names or shows. It never fails, and takes time linear in the text.
pub fn parse(text: &str, calculus: Calculus) -> Parse {
    parse_as(text, calculus, None)
}

/// Like [`parse`], but a `.pi` file that names no dialect is read in that of `setting`, if there is one.
pub fn parse_as(text: &str, calculus: Calculus, setting: Option<Dialect>) -> Parse {
    if text.len() > MAX_MEBIBYTES << 20 {
        let message = format!("this file is longer than {MAX_MEBIBYTES} MiB, which is the most that mobilens reads");
        return unread(text, SyntaxError { kind: ErrorKind::Limit, message, range: TextRange::default() });
    }
    let mut tokens = lexer::tokenize(text, Dialect::Native);
    if let Some(range) = lexer::start_of_binary_data(text, &tokens) {
        let message = "this file holds binary data, or text in an encoding that mobilens does not read".to_owned();
        return unread(text, SyntaxError { kind: ErrorKind::Syntax, message, range });
    }
    let choice = Choice::new(text, &tokens, calculus, setting);
    let dialect = choice.dialect;
    if dialect.has_starred_comments() {
        tokens = lexer::tokenize(text, dialect);
    }
    if let Some(first_past) = tokens.get(lexer::MAX_TOKENS).filter(|token| token.kind != SyntaxKind::End) {
        let millions = lexer::MAX_TOKENS / 1_000_000;
        let message = format!(
            "this file has more than {millions} million words and symbols, which is the most that mobilens reads"
        );
        return unread(text, SyntaxError { kind: ErrorKind::Limit, message, range: first_past.range });
    }
    let tokens = dialect::respell(text, tokens, calculus, dialect);
    let (mut tree, mut faults) = read(text, &tokens, calculus, dialect);
    if !faults.errors.is_empty()
        && let Some(language) = foreign::language(text, calculus)
    {
        let message = format!("this looks like a {language} program, not a model, so it is not checked");
        return unread(text, SyntaxError { kind: ErrorKind::Foreign, message, range: tokens[0].range });
    }
    let split = bars::split(text, &tokens, &tree.root());
    if let Some(tokens) = split {
        (tree, faults) = read(text, &tokens, calculus, dialect);
    }
    if dialect == Dialect::PiSa {
        limit_captures(&tree, &mut faults.errors);
    }
    choice.explain(&mut faults.errors);
    let root = tree.root();
    let is_textbook =
        dialect.has_textbook_choice() || root.children().any(|it| it.kind() == SyntaxKind::TextbookChoice);
    let textbook_files = is_textbook.then(|| root.text_range()).into_iter().collect();
    drop(root);
    Parse { tree, faults: faults.into(), choice, textbook_files }
}

fn read(text: &str, tokens: &[Token], calculus: Calculus, dialect: Dialect) -> (Arc<Tree>, Faults) {
    let outline = Outline::new(text, tokens, calculus, dialect);
    let mut parser = Parser::new(text, calculus, dialect, tokens, &outline);
    grammar::source_file(&mut parser);
    let height = (parser.deepest() + 2) * NODES_PER_LEVEL;
    let (green, faults) = parser.into_tree();
    (Arc::new(Tree { green: Some(green), height }), faults)
}

fn limit_captures(tree: &Tree, errors: &mut Vec<SyntaxError>) {
    if Captures::new(&ast::SourceFile(tree.root())).is_over_budget {
        let message = "the macros of this file capture more names than mobilens can follow; give them parameters";
        errors.insert(0, SyntaxError { kind: ErrorKind::Limit, message: message.into(), range: TextRange::default() });
    }
}

/// The whole text as one token.
fn unread(text: &str, error: SyntaxError) -> Parse {
    // Offsets have 32 bits, so no tree can hold more.
    let kept = if u32::try_from(text.len()).is_ok() { text } else { "" };
    let token = GreenToken::new(SyntaxKind::Unknown.into(), kept);
    let green = GreenNode::new(SyntaxKind::SourceFile.into(), [token.into()]);
    let tree = Arc::new(Tree { green: Some(green), height: 1 });
    let faults = Arc::new(Faults { errors: vec![error], ..Faults::default() });
    Parse { tree, faults, choice: Choice::NATIVE, textbook_files: Arc::default() }
}

/// A tree and its errors. It is cheap to clone and can cross threads.
///
/// Keep it alive for as long as any of its nodes. Rowan frees a tree by recursion, and only a `Parse` makes room on
/// the stack for a tree that is thousands of levels deep.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Parse {
    tree: Arc<Tree>,
    faults: Arc<Faults>,
    choice: Choice,
    /// The files of this tree that read `+` as the textbooks do.
    textbook_files: Arc<[TextRange]>,
}

impl Parse {
    /// One tree for this file and those that it imports, each after a `gap` of white space.
    ///
    /// Their systems, assertions and `closed;` keep their room, but only as tokens that mean nothing.
    pub fn followed_by<'a>(&self, gap: &str, imported: impl Iterator<Item = &'a Parse>) -> Parse {
        let mut children: Vec<_> = self.syntax().green().children().map(|child| child.to_owned()).collect();
        let (mut faults, mut height, mut end) =
            (Faults::clone(&self.faults), self.tree.height, self.syntax().text_range().end());
        let mut textbook_files = self.textbook_files.to_vec();
        for parse in imported {
            let (root, start) = (parse.syntax(), end + TextSize::of(gap));
            children.push(GreenToken::new(SyntaxKind::Whitespace.into(), gap).into());
            for (child, green) in root.children_with_tokens().zip(root.green().children()) {
                children.push(match child.kind() {
                    SyntaxKind::System | SyntaxKind::Assertion | SyntaxKind::Closed => {
                        GreenToken::new(SyntaxKind::Unknown.into(), &child.to_string()).into()
                    }
                    _ => green.to_owned(),
                });
            }
            faults.errors.extend(parse.errors().iter().map(|it| SyntaxError { range: it.range + start, ..it.clone() }));
            faults.broken_items.extend(parse.faults.broken_items.iter().map(|&item| item + start));
            textbook_files.extend(parse.textbook_files.iter().map(|&file| file + start));
            (height, end) = (height.max(parse.tree.height), start + root.text_range().len());
        }
        let tree = Arc::new(Tree { green: Some(GreenNode::new(SyntaxKind::SourceFile.into(), children)), height });
        if faults.errors.is_empty() {
            limit_captures(&tree, &mut faults.errors);
        }
        Parse { tree, faults: faults.into(), choice: self.choice, textbook_files: textbook_files.into() }
    }

    /// Whether a summand at this offset that starts with no action offers the first actions of its parts. Each file
    /// decides that for itself, by its dialect or by `textbook_choice;`.
    pub fn has_textbook_choice_at(&self, offset: TextSize) -> bool {
        self.textbook_files.iter().any(|file| file.contains(offset))
    }

    pub fn tree(&self) -> ast::SourceFile {
        ast::SourceFile(self.syntax())
    }

    pub fn syntax(&self) -> SyntaxNode {
        self.tree.root()
    }

    pub fn dialect(&self) -> Dialect {
        self.choice.dialect
    }

    pub fn dialect_chosen_by(&self) -> ChosenBy {
        self.choice.by
    }

    /// Whether the dialect was detected although the text has marks of another. The first syntax error says so.
    pub fn dialect_is_in_doubt(&self) -> bool {
        self.choice.rival.is_some()
    }

    /// The tokens that touch `offset`; none if it lies outside the text. Rowan's own search recurses, so this one
    /// makes room for it.
    pub fn token_at_offset(&self, offset: TextSize) -> TokenAtOffset<SyntaxToken> {
        let root = self.syntax();
        if offset > root.text_range().end() {
            return TokenAtOffset::None;
        }
        Tree::with_room(self.tree.height, || root.token_at_offset(offset))
    }

    /// The errors, in the order of the text.
    pub fn errors(&self) -> &[SyntaxError] {
        &self.faults.errors
    }

    /// How many errors the file itself has beyond those that are listed.
    pub fn unlisted_errors(&self) -> usize {
        self.faults.unlisted
    }

    /// Whether this offset lies in an item with an error, of which the tree holds only a guess.
    pub fn is_broken_at(&self, offset: TextSize) -> bool {
        let items = &self.faults.broken_items;
        items.get(items.partition_point(|item| item.end() <= offset)).is_some_and(|item| item.contains(offset))
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct SyntaxError {
    pub kind: ErrorKind,
    pub message: String,
    pub range: TextRange,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum ErrorKind {
    /// The text is not in the notation.
    Syntax,
    /// The text may be well formed, but it is too deep or too long.
    Limit,
    /// The text is in another language that has the same extension. It is not read, and this is its only error.
    Foreign,
}

/// A green tree that is compared and freed on a stack that is large enough for it.
struct Tree {
    /// `None` only while it is dropped.
    green: Option<GreenNode>,
    /// An upper bound.
    height: usize,
}

impl Tree {
    fn root(&self) -> SyntaxNode {
        let empty = || GreenNode::new(SyntaxKind::SourceFile.into(), []);
        SyntaxNode::new_root(self.green.clone().unwrap_or_else(empty))
    }

    fn with_room<T>(height: usize, recurse: impl FnOnce() -> T) -> T {
        const BYTES_PER_LEVEL: usize = 2048;
        let room = (height + 16) * BYTES_PER_LEVEL;
        stacker::maybe_grow(room, room, recurse)
    }
}

impl PartialEq for Tree {
    fn eq(&self, other: &Tree) -> bool {
        self.height == other.height && Tree::with_room(self.height, || self.green == other.green)
    }
}

impl Eq for Tree {}

impl Drop for Tree {
    fn drop(&mut self) {
        Tree::with_room(self.height, || self.green = None);
    }
}

impl fmt::Debug for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tree").field("height", &self.height).finish_non_exhaustive()
    }
}
