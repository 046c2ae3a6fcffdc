//! A picture as a graph, before it is laid out.

use mobilens_syntax::TextRange;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum PictureKind {
    /// Who may talk to whom, and on which channel.
    #[default]
    Channels,
    /// Where ambients start, and how they may move.
    Ambients,
    /// Which steps of a trace need which.
    Trace,
}

/// A graph that is small enough to lay out at once. A large model is cut, and a note says so.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Picture {
    pub kind: PictureKind,
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    /// Sentences on what the picture lacks.
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Node {
    pub kind: NodeKind,
    /// What is between backticks is stressed.
    pub label: String,
    /// A few words under the label, or the empty string.
    pub detail: String,
    pub range: Option<TextRange>,
    pub mark: Option<Mark>,
    /// The earlier node that this one is drawn in.
    pub parent: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeKind {
    Process,
    PrivateChannel,
    PublicChannel,
    Ambient,
    Context,
    /// The step at this position of a trace.
    Step(usize),
    Conclusion,
    /// Stands for steps that are left out.
    Gap,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub label: String,
    pub range: Option<TextRange>,
    pub mark: Option<Mark>,
    /// Whether it is drawn faintly: a call, or a doing of the context.
    pub is_faint: bool,
}

/// A finding that is drawn on a node or an edge. The more serious is the greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mark {
    PossibleRace,
    Race,
    PossibleLeak,
    Deadlock,
    Leak,
}

impl Node {
    pub(crate) fn new(kind: NodeKind, label: impl Into<String>, range: Option<TextRange>) -> Self {
        Self { kind, label: label.into(), detail: String::new(), range, mark: None, parent: None }
    }

    pub(crate) fn context() -> Self {
        Self::new(NodeKind::Context, "the context", None)
    }
}

impl Edge {
    pub(crate) fn new(from: usize, to: usize, label: impl Into<String>, range: Option<TextRange>) -> Self {
        Self { from, to, label: label.into(), range, mark: None, is_faint: false }
    }

    pub(crate) fn aside(self) -> Self {
        Self { is_faint: true, ..self }
    }
}

impl Mark {
    pub(crate) fn leak(is_confirmed: bool) -> Self {
        if is_confirmed { Mark::Leak } else { Mark::PossibleLeak }
    }

    pub(crate) fn race(is_confirmed: bool) -> Self {
        if is_confirmed { Mark::Race } else { Mark::PossibleRace }
    }

    /// A mark is always put in words too, for those who cannot tell its colour.
    pub(crate) fn words(self) -> &'static str {
        match self {
            Mark::PossibleRace => "possible race",
            Mark::Race => "race",
            Mark::PossibleLeak => "may leak",
            Mark::Deadlock => "deadlock",
            Mark::Leak => "leaks",
        }
    }
}
