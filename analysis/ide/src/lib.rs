//! Diagnostics, hovers and navigation as plain data. No I/O and no LSP types; ranges are in bytes.
//!
//! An [`AnalysisHost`] owns the files. An [`Analysis`] is a snapshot of them that answers questions, on any thread.
//! A range past the end of a file lies in one that it imports: see [`Imports`].

mod call_hierarchy;
mod common;
mod completion;
mod fixes;
mod folding;
mod formatting;
mod host;
mod hover;
mod inlay_hints;
mod lenses;
mod navigation;
mod questions;
mod references;
mod relocate;
mod rename;
mod selection;
mod semantic_tokens;
mod signature;
mod snapshot;
mod symbols;
#[cfg(test)]
mod tests;

pub use mobilens_db::{ANALYSIS_STACK, Code, Effort, Imported, Imports, Loader, Options, Severities, Severity};
pub use mobilens_picture::{Edge, Mark, Node, NodeKind, Picture, PictureKind};
pub use mobilens_report::fact_sheet::{
    ActionFacts, AmbientFacts, ContentFacts, DistanceFacts, FactSheet, Listing, LocatedText, OriginFacts, VariableFacts,
};
pub use mobilens_report::run::{PrintedState, RandomSteps, Replay, Run, RunError, RunScript};
pub use mobilens_report::{
    AssertionResult, Certainty, Diagnostic, Gist, Inline, Related, Report, Trace, TraceStep, TraceWait, Verdict,
    nearest_word,
};
pub use mobilens_syntax::{Calculus, Dialect, MAX_MEBIBYTES, TextRange, TextSize};

pub use self::call_hierarchy::{Callable, Calls};
pub use self::common::files::{Edit, FileId, FileRange};
pub use self::common::markup::{Block, Hover, NavigationTarget};
pub use self::completion::{Completion, CompletionKind, Completions};
pub use self::fixes::Fix;
pub use self::folding::Fold;
pub use self::host::AnalysisHost;
pub use self::inlay_hints::{HintKinds, InlayHint};
pub use self::lenses::{Lens, LensKind};
pub use self::questions::Depth;
pub use self::references::Reference;
pub use self::rename::RenameError;
pub use self::semantic_tokens::{Token, TokenKind};
pub use self::signature::Signature;
pub use self::snapshot::{Analysis, Cancellable, Cancelled};
pub use self::symbols::{Symbol, SymbolKind};
