//! Processes.

use rowan::TextRange;
use rowan::ast::support::{child, children, token};

use super::{
    AstChildren, AstNode, CapabilityKind, Event, Let, Message, Name, NameRef, Paired, Reaction, Reactions, listed,
};
use crate::{SyntaxKind, spelling};

alternatives! {
    Process {
        Nil, Paren, Parallel, InternalChoice, Choice, Restriction, Replication, Test, If, Label, Call,
        Tau, Output, Input, Ambient, Capability, CoCapability, Follow, Let, Event,
        Reactions, Reaction, Paired,
    }
}

nodes! {
    /// `0`
    Nil,
    /// `(P)`
    Paren,
    /// `P | Q | R`
    Parallel,
    /// `P (+) Q (+) R`
    InternalChoice,
    /// `P + Q + R`
    Choice,
    /// `new x, y.P`
    Restriction,
    /// `!P`
    Replication,
    /// `[x = y]P`
    Test,
    /// `if x = y then P else Q`, or the Workbench's `[x = y]P, Q`
    If,
    /// `x = y` or `x != y`
    Condition,
    /// `@label P`. The parser accepts any process after a label.
    Label,
    /// `Name(a, b)`
    Call,
    /// `tau.P`
    Tau,
    /// `c<a, b>.P`, or `<M, N>.P` in `.amb`
    Output,
    /// `c(x, y).P`, or `(x, y).P` in `.amb`
    Input,
    /// `n[P]`, and in `.bio` also `[P]`
    Ambient,
    /// `in n.P`, `out n.P` or `open n.P`
    Capability,
    /// `in_ n.P`, `out_ n.P` or `open_.P`
    CoCapability,
    /// `x.P` in `.amb`
    Follow,
}

impl Process {
    /// The part that stands for this process in a message: an action without its continuation, `new x, y`, `!`, a
    /// test, a label, or the name of an ambient. For any other process, the whole of it.
    pub fn head_range(&self) -> TextRange {
        let node = self.syntax();
        let whole = node.text_range();
        match self {
            Process::Paren(_) | Process::Parallel(_) | Process::InternalChoice(_) | Process::Choice(_) => whole,
            Process::Ambient(_) => node.first_token().map_or(whole, |name_or_bracket| name_or_bracket.text_range()),
            _ => node
                .children_with_tokens()
                .take_while(|part| !Process::can_cast(part.kind()))
                .take_while(|part| {
                    !matches!(part.kind(), SyntaxKind::Dot | SyntaxKind::Reacts | SyntaxKind::LayoutHint)
                })
                .filter(|part| !part.kind().is_trivia())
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

/// How an output is read that is one word, with a bar over only its start.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum BarReading {
    /// The bar covers the channel, and the rest is the message: `x̄k` is `x<k>`.
    Message,
    /// The whole word is the channel: `s̄top` is `stop<>`.
    Signal,
}

impl Output {
    pub fn bar_reading(&self) -> Option<BarReading> {
        let channel = self.channel().filter(|it| it.has_overbar() && token(&self.0, SyntaxKind::Bang).is_none())?;
        match self.0.children().find(|child| child.kind() == SyntaxKind::ArgumentList) {
            Some(list) => (list.first_child_or_token()?.kind() == SyntaxKind::NameRef).then_some(BarReading::Message),
            None => spelling::split_at_end_of_bar(&channel.syntax().to_string()).map(|_| BarReading::Signal),
        }
    }

    /// `None` in `.amb`, where messages are local.
    pub fn channel(&self) -> Option<NameRef> {
        child(&self.0)
    }

    pub fn args(&self) -> impl Iterator<Item = Message> + use<> {
        listed(&self.0, SyntaxKind::ArgumentList)
    }

    pub fn continuation(&self) -> Option<Process> {
        child(&self.0)
    }
}

impl Input {
    /// `None` in `.amb`, where messages are local.
    pub fn channel(&self) -> Option<NameRef> {
        child(&self.0)
    }

    pub fn params(&self) -> impl Iterator<Item = Name> + use<> {
        listed(&self.0, SyntaxKind::NameList)
    }

    pub fn continuation(&self) -> Option<Process> {
        child(&self.0)
    }
}

impl Ambient {
    pub fn name(&self) -> Option<NameRef> {
        child(&self.0)
    }

    pub fn body(&self) -> Option<Process> {
        child(&self.0)
    }
}

impl Capability {
    pub fn kind(&self) -> CapabilityKind {
        CapabilityKind::of(&self.0)
    }

    pub fn target(&self) -> Option<NameRef> {
        child(&self.0)
    }

    pub fn continuation(&self) -> Option<Process> {
        child(&self.0)
    }
}

impl CoCapability {
    /// The capability that it agrees to.
    pub fn kind(&self) -> CapabilityKind {
        CapabilityKind::of(&self.0)
    }

    /// The ambient that may pass. `open_` names none.
    pub fn guest(&self) -> Option<NameRef> {
        child(&self.0)
    }

    pub fn continuation(&self) -> Option<Process> {
        child(&self.0)
    }
}

impl Follow {
    pub fn name(&self) -> Option<NameRef> {
        child(&self.0)
    }

    pub fn continuation(&self) -> Option<Process> {
        child(&self.0)
    }
}
