//! Indentation. Operands line up, and an operator that starts a line hangs to their left:
//!
//! ```text
//! new a.(
//!   a<>
//! | a().
//!     b<>
//! );
//! ```

use rowan::TextSize;

use crate::kind::SyntaxKind::{self, *};
use crate::kind::SyntaxToken;

/// The width of `| `, so that operands line up after an operator that hangs.
const INDENT: usize = 2;
/// The width of a terminal. Without a limit, the output for deep nesting would be quadratic.
const DEEPEST: usize = 80;

#[derive(Default)]
pub(super) struct Indenter {
    /// The open brackets and reaction rules, and before them the body of a definition.
    blocks: Vec<Block>,
    /// Where the text of this line starts, after an operator that hangs.
    line: usize,
    /// Where the text starts of the line on which the current operand started.
    operand: usize,
    /// Whether the last token leaves an operand to be started.
    awaits_operand: bool,
    /// Whether this line has more so far than an operator that hangs.
    is_mid_line: bool,
    /// The margin of the last `def` that was opened on this line.
    rules_on_line: Option<usize>,
    /// Whether this item has had a `def`.
    has_rules: bool,
}

#[derive(Clone, Copy)]
struct Block {
    /// The indentation of its operators and its closer.
    margin: usize,
    outer_operand: usize,
    /// The end of a nested `def`, whose body lies in the block too and has no closer.
    end: Option<TextSize>,
}

impl Indenter {
    /// The indentation of a line that starts with `first`. A comment goes with the `code` that follows it.
    pub(super) fn start_line(&mut self, first: &SyntaxToken, code: Option<&SyntaxToken>) -> usize {
        let margin = self.blocks.last().map(|block| block.margin);
        let (outer, inner) = (margin.unwrap_or(0), margin.map_or(0, |margin| margin + INDENT));
        let (indent, line) = match code.filter(|code| !starts_item(code)).map(SyntaxToken::kind) {
            None | Some(Semicolon) => (0, 0),
            Some(_) if code.is_some_and(follows_rule) => (outer, outer),
            Some(kind) if is_operator(kind) => (outer, outer + INDENT),
            Some(kind) if is_closer(kind) && first.kind().is_trivia() => (inner, inner),
            Some(kind) if is_closer(kind) => (outer, outer),
            Some(_) if self.awaits_operand => (inner, inner),
            Some(_) => (self.operand + INDENT, self.operand + INDENT),
        };
        self.line = line.min(DEEPEST);
        (self.is_mid_line, self.rules_on_line) = (false, None);
        indent.min(DEEPEST)
    }

    pub(super) fn pass(&mut self, token: &SyntaxToken) {
        let kind = token.kind();
        if kind.is_trivia() {
            return;
        }
        if starts_item(token) {
            self.blocks.clear();
            (self.awaits_operand, self.has_rules, self.rules_on_line) = (true, false, None);
        }
        if self.awaits_operand {
            self.operand = self.line;
        }
        let is_sign = kind == Defines
            || kind == Equal && token.parent().is_some_and(|it| !matches!(it.kind(), Condition | Let | EqualPattern));
        let is_of_rules = token.parent().is_some_and(|it| it.kind() == Reactions);
        let opens_rules = is_of_rules && kind == Keyword;
        let opens = is_sign || opens_rules || matches!(kind, LeftParen | LeftBracket | LeftBrace | LeftAngle);
        if opens {
            let end = token.parent().filter(|_| opens_rules && self.is_nested()).map(|it| it.text_range().end());
            let margin = if opens_rules {
                self.open_rules()
            } else if is_sign {
                0
            } else {
                self.line
            };
            self.blocks.push(Block { margin, outer_operand: self.operand, end });
        } else if is_closer(kind)
            || is_of_rules && kind == InKeyword && self.blocks.last().is_some_and(|it| it.end.is_none())
        {
            self.operand = self.blocks.pop().map_or(0, |block| block.outer_operand);
        }
        self.awaits_operand =
            opens || is_of_rules || kind == Reacts || is_operator(kind) || kind == Comma && !self.blocks.is_empty();
        self.is_mid_line |= !is_operator(kind);
        while let Some(block) = self.blocks.pop_if(|it| it.end.is_some_and(|end| end <= token.text_range().end())) {
            self.operand = block.outer_operand;
        }
    }

    /// Whether a `def` here lies in something else.
    fn is_nested(&self) -> bool {
        self.has_rules || !self.blocks.is_empty()
    }

    /// The margin of a `def`. The `and` and `in` of a nested one must not line up with what it lies in.
    fn open_rules(&mut self) -> usize {
        let margin =
            self.rules_on_line.unwrap_or(self.line) + if self.is_nested() && self.is_mid_line { INDENT } else { 0 };
        (self.has_rules, self.rules_on_line) = (true, Some(margin));
        margin
    }
}

fn starts_item(token: &SyntaxToken) -> bool {
    let start = token.text_range().start();
    let mut started = token.parent_ancestors().take_while(|node| node.text_range().start() == start);
    started.any(|node| node.parent().is_none_or(|parent| parent.kind() == SourceFile))
}

fn follows_rule(token: &SyntaxToken) -> bool {
    matches!(token.kind(), AndKeyword | InKeyword) && token.parent().is_some_and(|it| it.kind() == Reactions)
}

fn is_operator(kind: SyntaxKind) -> bool {
    matches!(kind, Pipe | Plus | CircledPlus)
}

pub(super) fn is_closer(kind: SyntaxKind) -> bool {
    matches!(kind, RightParen | RightBracket | RightBrace | RightAngle)
}
