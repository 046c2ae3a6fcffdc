//! The types of the nodes of all calculi, declared together because they hold one another.
//!
//! The accessors of a node are with its calculus, or in [`ast`](crate::ast) if the calculi share it.

use rowan::ast::AstNode;

use crate::kind::{Language, SyntaxKind, SyntaxNode};
use crate::spelling;

/// Declares node types, each named like its [`SyntaxKind`].
macro_rules! nodes {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Debug, Clone, PartialEq, Eq, Hash)]
        pub struct $name(pub(crate) SyntaxNode);

        impl AstNode for $name {
            type Language = Language;

            fn can_cast(kind: SyntaxKind) -> bool {
                kind == SyntaxKind::$name
            }

            fn cast(node: SyntaxNode) -> Option<Self> {
                Self::can_cast(node.kind()).then(|| Self(node))
            }

            fn syntax(&self) -> &SyntaxNode {
                &self.0
            }
        }
    )*};
}

/// Declares an enum of node types.
macro_rules! alternatives {
    ($(#[$doc:meta])* $name:ident { $($variant:ident),* $(,)? }) => {
        $(#[$doc])*
        #[derive(Debug, Clone, PartialEq, Eq, Hash)]
        pub enum $name {
            $($variant($variant),)*
        }

        impl AstNode for $name {
            type Language = Language;

            fn can_cast(kind: SyntaxKind) -> bool {
                matches!(kind, $(SyntaxKind::$variant)|*)
            }

            fn cast(node: SyntaxNode) -> Option<Self> {
                match node.kind() {
                    $(SyntaxKind::$variant => Some(Self::$variant($variant(node))),)*
                    _ => None,
                }
            }

            fn syntax(&self) -> &SyntaxNode {
                match self {
                    $(Self::$variant(it) => &it.0,)*
                }
            }
        }
    };
}

alternatives! {
    Item { Definition, System, Public, Private, Closed, TextbookChoice, Import, Assertion }
}

nodes! {
    SourceFile,
    /// `Name(x, y) := P;`
    Definition,
    /// `P;`. The parser accepts any number of them. What it salvages after an error stays within the broken item.
    System,
    /// `public a, b;`
    Public,
    /// `private a, b;`
    Private,
    /// `closed;`
    Closed,
    /// `textbook_choice;`
    TextbookChoice,
    /// `import "lib.pi";`
    Import,
    /// `assert secret s;`
    Assertion,
}

alternatives! {
    Property {
        Secret, Reachable, Unreachable, Count, Bounded, Origin, SameCopy, RaceFree, Never, Apart, Progress,
        DeadlockFree, Agreement,
    }
}

nodes! {
    /// `secret s`
    Secret,
    /// `reachable @l`
    Reachable,
    /// `unreachable @l`
    Unreachable,
    /// `count(@a + @b) <= n per x`
    Count,
    /// `bounded @l`
    Bounded,
    /// `origin(@l, x) in {a, b, context}`
    Origin,
    /// `same_copy(@l, x, y)`
    SameCopy,
    /// `race_free c`
    RaceFree,
    /// `never a inside b`
    Never,
    /// `never @a with @b per x`
    Apart,
    /// `progress`, perhaps with a label
    Progress,
    /// `deadlock_free`
    DeadlockFree,
    /// `agreement` or `injective agreement`, perhaps with a label
    Agreement,
    /// `@l` in an assertion.
    LabelRef,
}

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

alternatives! {
    /// What can be sent or passed to a call. Paths occur only in `.amb`, and compound terms in `.spi`.
    Message { NameRef, Path, Compound }
}

alternatives! {
    /// A move, or a name that holds a path.
    PathStep { Move, NameRef }
}

nodes! {
    /// A name where it is introduced: by a binder, a declaration, a definition or a label.
    Name,
    /// A name where it is used, or an integer.
    NameRef,
    /// `in a.x.out b` as a message. A name on its own is a [`NameRef`].
    Path,
    /// `in a`, `out a` or `open a` within a [`Path`].
    Move,
}

alternatives! {
    /// What a `let` or an input matches a value with. Outside `.spi` it is a name.
    Pattern { Name, TuplePattern, EqualPattern }
}

nodes! {
    /// `(M, N)`, `senc(M, k)`, or in a [`Let`] or an [`EqualPattern`] also `sdec(M, k)`. `(M)` is a tuple of one term,
    /// and means `M`.
    Compound,
    /// `(p, q)`. `(p)` means `p`.
    TuplePattern,
    /// `=M`
    EqualPattern,
    /// `let p = D in P else Q`
    Let,
    /// `begin(M).P` or `end(M).P`
    Event,
}

nodes! {
    /// `def RULE and RULE in P`
    Reactions,
    /// `x<u> | y<v> |> P`. It is a process only within [`Reactions`].
    Reaction,
    /// `x<u>` in the pattern of a rule.
    Awaited,
}

nodes! {
    /// `enter n.P`, `merge+ n.P` and the like.
    Paired,
}

/// The elements of the child of `parent` that has the kind `list`; none if there is no such child.
pub(crate) fn listed<N: AstNode<Language = Language>>(
    parent: &SyntaxNode,
    list: SyntaxKind,
) -> impl Iterator<Item = N> + use<N> {
    let list = parent.children().find(|child| child.kind() == list);
    list.into_iter().flat_map(|list| list.children().filter_map(N::cast))
}

/// The first keyword of a node, as it would be typed.
pub(crate) fn keyword(node: &SyntaxNode) -> Option<String> {
    rowan::ast::support::token(node, SyntaxKind::Keyword).map(|word| spelling::plain(word.text()))
}
