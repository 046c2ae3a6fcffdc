//! The result of parsing a file.

use std::sync::Arc;

use rowan::{GreenNode, GreenToken, TextRange, TextSize, TokenAtOffset};

use crate::ast;
use crate::dialect::detect::DialectChoice;
use crate::dialect::table::Dialect;
use crate::directive::{self, Directive};
use crate::error::{ErrorKind, Faults, SyntaxError};
use crate::kind::{SyntaxKind, SyntaxNode, SyntaxToken};
use crate::macros::Captures;
use crate::summary::Summary;
use crate::tree::Tree;

/// A tree and its errors. It is cheap to clone and can cross threads.
///
/// Keep it alive for as long as any of its nodes. Rowan frees a tree by recursion, and only a `Parse` makes room on
/// the stack for a tree that is thousands of levels deep.
#[derive(Debug, Clone)]
pub struct Parse {
    pub(crate) tree: Arc<Tree>,
    pub(crate) faults: Arc<Faults>,
    pub(crate) choice: DialectChoice,
    /// The files of this tree that read `+` as the textbooks do.
    pub(crate) textbook_files: Arc<[TextRange]>,
    /// Without it, an edit is followed by a full parse.
    pub(crate) summary: Option<Arc<Summary>>,
}

impl Parse {
    /// Holds exactly what it is given.
    pub(crate) fn new(tree: Tree, faults: Faults, choice: DialectChoice, textbook_files: Vec<TextRange>) -> Parse {
        Parse { tree: tree.into(), faults: faults.into(), choice, textbook_files: textbook_files.into(), summary: None }
    }

    /// Adds to the grammar's tree and faults what the file as a whole decides.
    pub(crate) fn of_file(tree: Tree, mut faults: Faults, choice: DialectChoice, summary: Option<Summary>) -> Parse {
        if choice.dialect == Dialect::PiSa {
            limit_captures(&tree, &mut faults.errors);
        }
        choice.explain(&mut faults.errors);
        let root = tree.root();
        let is_textbook = choice.dialect.has_textbook_choice()
            || root.green().children().any(|item| item.kind() == SyntaxKind::TextbookChoice.into());
        let textbook_files = is_textbook.then(|| root.text_range()).into_iter().collect();
        Parse { summary: summary.map(Arc::new), ..Parse::new(tree, faults, choice, textbook_files) }
    }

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
        let tree = Tree::new(GreenNode::new(SyntaxKind::SourceFile.into(), children), height);
        if faults.errors.is_empty() {
            limit_captures(&tree, &mut faults.errors);
        }
        Parse::new(tree, faults, self.choice, textbook_files)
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

    /// The tokens that touch `offset`; none if it lies outside the text. Rowan's own search recurses, so this one
    /// makes room for it.
    pub fn token_at_offset(&self, offset: TextSize) -> TokenAtOffset<SyntaxToken> {
        let root = self.syntax();
        if offset > root.text_range().end() {
            return TokenAtOffset::None;
        }
        Tree::with_room(self.tree.height, || root.token_at_offset(offset))
    }

    /// The directives in `text`, which is the text of this tree or its start. `dialect` is not among them: the parser
    /// has obeyed it.
    pub fn directives(&self, text: &str) -> Vec<Directive> {
        directive::in_text(text, &self.syntax())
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

impl PartialEq for Parse {
    fn eq(&self, other: &Parse) -> bool {
        // The summary only saves work, and depends on the edits that led to the text.
        let Parse { tree, faults, choice, textbook_files, summary: _ } = self;
        (tree, faults, choice, textbook_files) == (&other.tree, &other.faults, &other.choice, &other.textbook_files)
    }
}

impl Eq for Parse {}

fn limit_captures(tree: &Tree, errors: &mut Vec<SyntaxError>) {
    if Captures::new(&ast::SourceFile(tree.root())).is_over_budget {
        let message = "the macros of this file capture more names than mobilens can follow; give them parameters";
        errors.insert(0, SyntaxError { kind: ErrorKind::Limit, message: message.into(), range: TextRange::default() });
    }
}
