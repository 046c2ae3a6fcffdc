//! Pictures of a model, as plain data. They can be written as SVG and as DOT.

mod ambients;
mod causes;
mod channels;
mod dot;
mod geometry;
mod layered;
mod nested;
mod sketch;
mod svg;

use mobilens_db::Analysed;
use mobilens_model::Role;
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

/// Small enough to lay out at once: a large model is cut, and a note says so.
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
    pub shape: NodeKind,
    /// What is between backticks is stressed.
    pub label: String,
    /// A few words under the label. May be empty.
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
    pub is_aside: bool,
}

/// The more serious is the greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mark {
    PossibleRace,
    Race,
    PossibleLeak,
    Leak,
}

/// With no `kind`, the ambients if there are any, and else the channels.
pub fn of_model(analysed: &Analysed, kind: Option<PictureKind>) -> Picture {
    let mut picture = match kind {
        Some(PictureKind::Ambients) => ambients::draw(analysed),
        None if has_ambients(analysed) => ambients::draw(analysed),
        _ => channels::draw(analysed),
    };
    if !analysed.is_finished() {
        picture.notes.insert(0, "The analysis ran out of budget, so parts are missing.".into());
    } else if picture.nodes.is_empty() {
        let lack = if picture.kind == PictureKind::Ambients { "has no ambients" } else { "passes no messages" };
        picture.notes.push(format!("This model {lack}."));
    }
    if analysed.flaw.is_some() {
        picture.notes.insert(0, "The file has an error or an undefined process, so parts may be missing.".into());
    }
    picture
}

fn has_ambients(analysed: &Analysed) -> bool {
    let mut points = analysed.systems.iter().flat_map(|system| system.model.points.values());
    points.any(|point| !point.of_context && matches!(point.role, Role::Ambient { .. }))
}

impl Node {
    fn new(shape: NodeKind, label: impl Into<String>, range: Option<TextRange>) -> Self {
        Self { shape, label: label.into(), detail: String::new(), range, mark: None, parent: None }
    }

    fn context() -> Self {
        Self::new(NodeKind::Context, "the context", None)
    }
}

impl Edge {
    fn new(from: usize, to: usize, label: impl Into<String>, range: Option<TextRange>) -> Self {
        Self { from, to, label: label.into(), range, mark: None, is_aside: false }
    }

    fn aside(self) -> Self {
        Self { is_aside: true, ..self }
    }
}

impl Mark {
    fn leak(is_confirmed: bool) -> Self {
        if is_confirmed { Mark::Leak } else { Mark::PossibleLeak }
    }

    fn race(is_confirmed: bool) -> Self {
        if is_confirmed { Mark::Race } else { Mark::PossibleRace }
    }

    /// A mark is always put in words too, for those who cannot tell its colour.
    fn words(self) -> &'static str {
        match self {
            Mark::PossibleRace => "possible race",
            Mark::Race => "race",
            Mark::PossibleLeak => "may leak",
            Mark::Leak => "leaks",
        }
    }
}
