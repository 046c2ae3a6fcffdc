//! The kinds of tokens and nodes, and the patterns of the tokens.

use logos::{Lexer, Logos};

use crate::spelling::{is_line_break, length_of_rest_of_name};

pub type SyntaxNode = rowan::SyntaxNode<Language>;
pub type SyntaxToken = rowan::SyntaxToken<Language>;
pub type SyntaxElement = rowan::SyntaxElement<Language>;
pub type SyntaxNodePtr = rowan::ast::SyntaxNodePtr<Language>;

/// Ties Rowan's untyped trees to [`SyntaxKind`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Language {}

impl rowan::Language for Language {
    type Kind = SyntaxKind;

    fn kind_from_raw(raw: rowan::SyntaxKind) -> SyntaxKind {
        SyntaxKind::ALL.get(usize::from(raw.0)).copied().unwrap_or(SyntaxKind::Error)
    }

    fn kind_to_raw(kind: SyntaxKind) -> rowan::SyntaxKind {
        kind.into()
    }
}

impl From<SyntaxKind> for rowan::SyntaxKind {
    fn from(kind: SyntaxKind) -> rowan::SyntaxKind {
        rowan::SyntaxKind(kind as u16)
    }
}

macro_rules! syntax_kinds {
    ($($(#[$attribute:meta])* $kind:ident,)*) => {
        /// What a token or a node is.
        #[derive(Logos, Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(u16)]
        pub enum SyntaxKind {
            $($(#[$attribute])* $kind,)*
        }

        impl SyntaxKind {
            const ALL: &[SyntaxKind] = &[$(SyntaxKind::$kind,)*];
        }
    };
}

syntax_kinds! {
    #[regex(r"[\s\u{FEFF}\u{200B}-\u{200F}\u{2060}-\u{2064}\u{AD}\u{1A}]+")]
    Whitespace,
    #[token("//", rest_of_line)]
    LineComment,
    #[token("/*", rest_of_block_comment)]
    BlockComment,
    /// A command to the Mobility Workbench or an answer to its prompt, which is passed over like a comment.
    Command,
    /// A word that is not a keyword where it stands.
    #[regex(r"[\p{Alphabetic}_--[ντ𝜈𝜏]]", rest_of_name)]
    Ident,
    #[regex("[0-9]+")]
    #[token("𝟎")]
    Integer,
    #[regex(r#""[^"\r\n]*"|“[^”\r\n]*”"#)]
    Quoted,
    #[regex("[(（]")]
    LeftParen,
    #[regex("[)）]")]
    RightParen,
    #[regex(r"[\[［]")]
    LeftBracket,
    #[regex(r"[\]］]")]
    RightBracket,
    #[token("{")]
    LeftBrace,
    #[token("}")]
    RightBrace,
    #[regex("[<‹＜❬\u{27E8}\u{2329}\u{3008}]")]
    LeftAngle,
    #[regex("[>›＞❭\u{27E9}\u{232A}\u{3009}]")]
    RightAngle,
    #[regex("[.·⋅∙•．]")]
    Dot,
    #[regex("[,，]")]
    Comma,
    #[regex("[;；\u{37E}]")]
    Semicolon,
    #[regex("[|‖∥∣│｜]")]
    Pipe,
    #[regex(r"\|>|[▷⊳▹]")]
    Reacts,
    /// The signs of `merge+` and `merge-`, which are no operators.
    MergePlus,
    MergeMinus,
    #[regex("[+＋]")]
    Plus,
    #[regex("[-−–‐‑]")]
    Minus,
    #[regex(r"\(\+\)|⊕")]
    CircledPlus,
    #[regex("[!！]")]
    Bang,
    #[regex("[*∗]")]
    Star,
    #[regex("[?？]")]
    Question,
    #[token("@")]
    At,
    #[token("#")]
    Hash,
    /// The mark of an output in `'c`, and in pifra's `c'<a>`.
    #[regex("['‘’′´¯‾]")]
    Quote,
    #[token("=")]
    Equal,
    #[regex("!=|≠|=\u{338}|\u{338}=")]
    NotEqual,
    #[regex("<=|≤|⩽")]
    AtMost,
    #[regex("[:∶]=|≜|≝|≔")]
    Defines,
    /// `ν`, and `new` or `nu` where they start a restriction.
    #[regex("[ν𝜈]")]
    NewKeyword,
    /// `τ`, and `tau` where it is an action.
    #[regex("[τ𝜏]")]
    TauKeyword,
    #[token("∈")]
    InKeyword,
    OutKeyword,
    OpenKeyword,
    CoInKeyword,
    CoOutKeyword,
    CoOpenKeyword,
    #[token("∧")]
    AndKeyword,
    ContextKeyword,
    InjectiveKeyword,
    /// Any other word that the grammar reads as a keyword where it stands.
    Keyword,
    /// Text that is no token. A lone `"` is listed so that it does not take the rest of its line along.
    #[token("\"")]
    Unknown,
    /// The end of the text. It is never in a tree.
    End,

    SourceFile,
    /// Text that the parser skipped.
    Error,
    Definition,
    /// Around the `:=` of a definition that is a macro.
    MacroSign,
    Import,
    System,
    Public,
    Private,
    Closed,
    TextbookChoice,
    Assertion,
    Nil,
    Paren,
    Parallel,
    InternalChoice,
    Choice,
    Restriction,
    Replication,
    Test,
    If,
    Label,
    Call,
    Tau,
    Output,
    Input,
    Ambient,
    Capability,
    CoCapability,
    Follow,
    Paired,
    Reactions,
    Reaction,
    Awaited,
    Let,
    Event,
    Condition,
    ElseBranch,
    LayoutHint,
    NameList,
    ArgumentList,
    Compound,
    TermList,
    TuplePattern,
    EqualPattern,
    Path,
    Move,
    Name,
    NameRef,
    LabelRef,
    Secret,
    Reachable,
    Unreachable,
    Count,
    Bounded,
    Origin,
    OriginSet,
    SameCopy,
    RaceFree,
    Never,
    Apart,
    Progress,
    DeadlockFree,
    Agreement,
}

impl SyntaxKind {
    pub fn is_trivia(self) -> bool {
        matches!(self, SyntaxKind::Whitespace | SyntaxKind::Command) || self.is_comment()
    }

    pub fn is_comment(self) -> bool {
        matches!(self, SyntaxKind::LineComment | SyntaxKind::BlockComment)
    }

    pub fn is_keyword(self) -> bool {
        (SyntaxKind::NewKeyword..=SyntaxKind::Keyword).contains(&self)
    }
}

fn rest_of_name(lexer: &mut Lexer<'_, SyntaxKind>) {
    lexer.bump(length_of_rest_of_name(lexer.remainder()));
}

fn rest_of_line(lexer: &mut Lexer<'_, SyntaxKind>) {
    let rest = lexer.remainder();
    lexer.bump(rest.find(is_line_break).unwrap_or(rest.len()));
}

fn rest_of_block_comment(lexer: &mut Lexer<'_, SyntaxKind>) {
    let rest = lexer.remainder();
    lexer.bump(rest.find("*/").map_or(rest.len(), |end| end + "*/".len()));
}
