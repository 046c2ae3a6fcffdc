//! The processes that all calculi share.

use rowan::TextRange;
use rowan::ast::support::{child, children, token};
use rowan::ast::{AstChildren, AstNode};

use crate::kind::SyntaxKind;
use crate::nodes::{
    Call, Choice, Condition, If, InternalChoice, Label, Message, Name, NameRef, Parallel, Paren, Process, Replication,
    Restriction, Tau, Test, listed,
};

impl Process {
    /// The text that stands for this process in a message: an action without its continuation, `new x, y`, `!`, a
    /// test, a label, or the name of an ambient. For any other process, the whole of it.
    pub fn head_range(&self) -> TextRange {
        let node = self.syntax();
        let whole = node.text_range();
        match self {
            Process::Paren(_) | Process::Parallel(_) | Process::InternalChoice(_) | Process::Choice(_) => whole,
            Process::Ambient(_) => node.first_token().map_or(whole, |name_or_bracket| name_or_bracket.text_range()),
            _ => node
                .children_with_tokens()
                .take_while(|child| !Process::can_cast(child.kind()))
                .take_while(|child| {
                    !matches!(child.kind(), SyntaxKind::Dot | SyntaxKind::Reacts | SyntaxKind::LayoutHint)
                })
                .filter(|child| !child.kind().is_trivia())
                .last()
                .map_or(whole, |last| TextRange::new(whole.start(), last.text_range().end())),
        }
    }
}

impl Paren {
    pub fn body(&self) -> Option<Process> {
        child(&self.0)
    }
}

impl Parallel {
    pub fn operands(&self) -> AstChildren<Process> {
        children(&self.0)
    }
}

impl InternalChoice {
    pub fn operands(&self) -> AstChildren<Process> {
        children(&self.0)
    }
}

impl Choice {
    pub fn operands(&self) -> AstChildren<Process> {
        children(&self.0)
    }
}

impl Restriction {
    pub fn names(&self) -> impl Iterator<Item = Name> + use<> {
        listed(&self.0, SyntaxKind::NameList)
    }

    pub fn body(&self) -> Option<Process> {
        child(&self.0)
    }
}

impl Replication {
    pub fn body(&self) -> Option<Process> {
        child(&self.0)
    }
}

impl Test {
    pub fn condition(&self) -> Option<Condition> {
        child(&self.0)
    }

    pub fn body(&self) -> Option<Process> {
        child(&self.0)
    }
}

impl If {
    pub fn condition(&self) -> Option<Condition> {
        child(&self.0)
    }

    pub fn then_branch(&self) -> Option<Process> {
        child(&self.0)
    }

    pub fn else_branch(&self) -> Option<Process> {
        listed(&self.0, SyntaxKind::ElseBranch).next()
    }
}

impl Condition {
    pub fn left(&self) -> Option<Message> {
        child(&self.0)
    }

    pub fn right(&self) -> Option<Message> {
        children(&self.0).nth(1)
    }

    pub fn is_negated(&self) -> bool {
        token(&self.0, SyntaxKind::NotEqual).is_some()
    }
}

impl Label {
    /// Without the `@`.
    pub fn name(&self) -> Option<Name> {
        child(&self.0)
    }

    pub fn body(&self) -> Option<Process> {
        child(&self.0)
    }
}

impl Call {
    pub fn name(&self) -> Option<NameRef> {
        child(&self.0)
    }

    pub fn args(&self) -> impl Iterator<Item = Message> + use<> {
        listed(&self.0, SyntaxKind::ArgumentList)
    }
}

impl Tau {
    pub fn continuation(&self) -> Option<Process> {
        child(&self.0)
    }
}
