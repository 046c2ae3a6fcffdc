//! Diagnostics, hovers and navigation as plain data. No I/O and no LSP types; ranges are in bytes.
//!
//! An [`AnalysisHost`] owns the files. An [`Analysis`] is a snapshot of them that answers questions, on any thread.
//! A range past the end of a file lies in one that it imports: see [`Imports`].

mod editor;
mod host;
mod hover;
mod markup;
mod navigation;
#[cfg(test)]
mod tests;

pub use editor::{
    Callable, Calls, Completion, CompletionKind, Completions, Depth, Edit, FileRange, Fix, Fold, HintKinds, InlayHint,
    Lens, LensKind, Reference, Refusal, Signature, Symbol, SymbolKind, Token, TokenKind,
};
pub use host::{Analysis, AnalysisHost, Cancellable, Cancelled, FileId};
pub use markup::{Block, Hover, NavigationTarget};
pub use mobilens_db::ANALYSIS_STACK;
pub use mobilens_db::{Code, Severity};
pub use mobilens_db::{Effort, Options, Severities};
pub use mobilens_db::{Imported, Imports, Loader};
pub use mobilens_picture::{Edge, Mark, Node, NodeKind, Picture, PictureKind};
pub use mobilens_report::run::{Course, Replay, Run, RunError, Snapshot, Wander};
pub use mobilens_report::sheet::{
    ActionFacts, AmbientFacts, ContentFacts, FactSheet, Listing, Mention, OriginFacts, VariableFacts,
};
pub use mobilens_report::{AssertionResult, Certainty, Diagnostic, Related, Report, Verdict};
pub use mobilens_report::{Inline, nearest_word};
pub use mobilens_report::{Trace, TraceStep};
pub use mobilens_syntax::{Calculus, Dialect, MAX_MEBIBYTES, TextRange, TextSize};
