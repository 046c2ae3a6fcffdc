//! What an assertion can claim.

use rowan::TextRange;
use rowan::ast::AstChildren;
use rowan::ast::support::{child, children, token};

use crate::kind::SyntaxKind;
use crate::nodes::{
    Agreement, Apart, Bounded, Count, LabelRef, NameRef, Never, Origin, Progress, RaceFree, Reachable, SameCopy,
    Secret, Unreachable, listed,
};
use crate::spelling;

impl Secret {
    pub fn name(&self) -> Option<NameRef> {
        child(&self.0)
    }
}

impl Reachable {
    pub fn label(&self) -> Option<LabelRef> {
        child(&self.0)
    }
}

impl Unreachable {
    pub fn label(&self) -> Option<LabelRef> {
        child(&self.0)
    }
}

impl Count {
    pub fn labels(&self) -> AstChildren<LabelRef> {
        children(&self.0)
    }

    /// `None` only after a syntax error.
    pub fn bound(&self) -> Option<u64> {
        spelling::canonical(token(&self.0, SyntaxKind::Integer)?.text()).parse().ok()
    }

    pub fn per(&self) -> Option<NameRef> {
        child(&self.0)
    }
}

impl Bounded {
    pub fn label(&self) -> Option<LabelRef> {
        child(&self.0)
    }
}

impl Origin {
    pub fn label(&self) -> Option<LabelRef> {
        child(&self.0)
    }

    pub fn name(&self) -> Option<NameRef> {
        child(&self.0)
    }

    /// The names between the braces, without `context`.
    pub fn origins(&self) -> impl Iterator<Item = NameRef> + use<> {
        listed(&self.0, SyntaxKind::OriginSet)
    }

    pub fn allows_context(&self) -> bool {
        self.0.children().any(|set| token(&set, SyntaxKind::ContextKeyword).is_some())
    }
}

impl SameCopy {
    pub fn label(&self) -> Option<LabelRef> {
        child(&self.0)
    }

    pub fn left(&self) -> Option<NameRef> {
        child(&self.0)
    }

    pub fn right(&self) -> Option<NameRef> {
        children(&self.0).nth(1)
    }
}

impl RaceFree {
    pub fn name(&self) -> Option<NameRef> {
        child(&self.0)
    }
}

impl Never {
    pub fn inner(&self) -> Option<NameRef> {
        child(&self.0)
    }

    pub fn outer(&self) -> Option<NameRef> {
        children(&self.0).nth(1)
    }
}

impl Apart {
    pub fn sides(&self) -> [Option<LabelRef>; 2] {
        [0, 1].map(|side| children(&self.0).nth(side))
    }

    pub fn per(&self) -> Option<NameRef> {
        child(&self.0)
    }
}

impl Progress {
    pub fn label(&self) -> Option<LabelRef> {
        child(&self.0)
    }
}

impl Agreement {
    pub fn is_injective(&self) -> bool {
        token(&self.0, SyntaxKind::InjectiveKeyword).is_some()
    }

    pub fn label(&self) -> Option<LabelRef> {
        child(&self.0)
    }
}

impl LabelRef {
    /// Without the `@`.
    pub fn name(&self) -> Option<NameRef> {
        child(&self.0)
    }

    /// With the `@`.
    pub fn range(&self) -> TextRange {
        self.0.text_range()
    }
}
