//! A file as a row of pieces, and the smaller files that some of them make.

use rowan::{GreenNode, GreenNodeData, GreenToken, NodeOrToken, TextRange, TextSize};

use crate::ast::{self, AstNode};
use crate::dialect::detect::DialectChoice;
use crate::error::Faults;
use crate::kind::SyntaxKind::{self, *};
use crate::kind::{Language, SyntaxNode};
use crate::parse::Parse;
use crate::tree::Tree;

/// An item, or an operand of the system's `|`. It has no position, and is equal only to itself: the very node, which an
/// edit elsewhere leaves in the tree.
#[derive(Clone)]
pub struct Piece {
    tree: Tree,
    is_operand: bool,
}

/// Some pieces of a file as a file of their own.
pub struct Excerpt {
    pub text: String,
    pub parse: Parse,
    /// Where each piece starts.
    pub starts: Vec<TextSize>,
    /// The `0` that opens its system, so that it has one even without an operand.
    pub system_start: TextRange,
}

impl Parse {
    /// In the order of the text, each with its range. Nothing unless the file has exactly one system.
    pub fn pieces(&self) -> Option<(Vec<Piece>, Vec<TextRange>)> {
        let (root, mut pieces, mut systems) = (self.syntax(), (Vec::new(), Vec::new()), 0);
        let mut add = |node: &GreenNodeData, start, is_operand| {
            let piece = Piece { tree: Tree::new(node.to_owned(), self.tree.height), is_operand };
            pieces.extend([(piece, TextRange::at(start, node.text_len()))]);
        };
        for (item, start) in nodes(root.green(), TextSize::new(0)).filter(|it| ast::Item::can_cast(kind(it.0))) {
            match processes(item, start).next().filter(|_| kind(item) == System) {
                Some((process, start)) if kind(process) == Parallel => {
                    processes(process, start).for_each(|(operand, start)| add(operand, start, true));
                }
                Some((process, start)) => add(process, start, true),
                None if kind(item) == System => return None,
                None => add(item, start, false),
            }
            systems += usize::from(kind(item) == System);
        }
        (systems == 1).then_some(pieces)
    }
}

impl Piece {
    /// An item or a process, at offset 0. Keep the piece alive for as long as this node.
    pub fn syntax(&self) -> SyntaxNode {
        self.tree.root()
    }

    pub fn is_operand(&self) -> bool {
        self.is_operand
    }
}

impl PartialEq for Piece {
    fn eq(&self, other: &Piece) -> bool {
        std::ptr::eq(self.tree.green(), other.tree.green()) && self.is_operand == other.is_operand
    }
}

impl Eq for Piece {}

impl Excerpt {
    /// `pieces` are of one file, in its order. Each starts a line. The excerpt has none of that file's errors.
    pub fn new(pieces: &[Piece], has_textbook_choice: bool) -> Self {
        let token = |kind: SyntaxKind, text| NodeOrToken::Token(GreenToken::new(kind.into(), text));
        let node = |kind: SyntaxKind, children: Vec<_>| NodeOrToken::Node(GreenNode::new(kind.into(), children));
        let (line_end, pipe) = (token(Whitespace, "\n"), token(Pipe, "|"));
        let (mut starts, mut end) = (Vec::new(), TextSize::new(0));
        let mut lay = |pieces: &[Piece], end: &mut TextSize, children: &mut Vec<_>| {
            for piece in pieces {
                let before = piece.is_operand.then(|| pipe.clone()).into_iter().chain([line_end.clone()]);
                children.extend(before.inspect(|token| *end += token.text_len()));
                children.push(NodeOrToken::Node(piece.tree.green().to_owned()));
                starts.push(*end);
                *end += piece.tree.green().text_len();
            }
        };
        let (before, rest) = pieces.split_at(pieces.iter().position(Piece::is_operand).unwrap_or(pieces.len()));
        let (operands, after) = rest.split_at(rest.partition_point(Piece::is_operand));

        let (mut items, mut system) = (Vec::new(), vec![node(Nil, vec![token(Integer, "0")])]);
        lay(before, &mut end, &mut items);
        items.push(line_end.clone());
        let system_start = TextRange::at(end + line_end.text_len(), TextSize::of('0'));
        end = system_start.end();
        lay(operands, &mut end, &mut system);
        items.push(node(System, vec![node(Parallel, system)]));
        lay(after, &mut end, &mut items);

        // The file, the system and its `|` lie above a piece.
        let height = 3 + pieces.iter().map(|piece| piece.tree.height).max().unwrap_or(1);
        let tree = Tree::new(GreenNode::new(SourceFile.into(), items), height);
        let textbook_files = Vec::from_iter(has_textbook_choice.then(|| TextRange::up_to(end)));
        let parse = Parse::new(tree, Faults::default(), DialectChoice::NATIVE, textbook_files);
        Excerpt { text: parse.syntax().to_string(), parse, starts, system_start }
    }
}

fn kind(node: &GreenNodeData) -> SyntaxKind {
    <Language as rowan::Language>::kind_from_raw(node.kind())
}

/// The child nodes of a node that starts at `start`, each with its own start.
fn nodes(parent: &GreenNodeData, start: TextSize) -> impl Iterator<Item = (&GreenNodeData, TextSize)> {
    let children =
        parent.children().scan(start, |end, child| Some((child, std::mem::replace(end, *end + child.text_len()))));
    children.filter_map(|(child, start)| Some((child.into_node()?, start)))
}

fn processes(parent: &GreenNodeData, start: TextSize) -> impl Iterator<Item = (&GreenNodeData, TextSize)> {
    nodes(parent, start).filter(|(child, _)| ast::Process::can_cast(kind(child)))
}
