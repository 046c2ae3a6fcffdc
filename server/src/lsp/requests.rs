//! The handlers of requests. Each converts its parameters, asks one question, and converts the answer.

mod across_files;
mod completion;
pub mod decorations;
mod diagnostics;
mod edits;
mod hover;
mod navigation;
mod outline;
pub mod pictures;
mod workspace_symbols;
