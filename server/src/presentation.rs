//! The text that both the command line and the language server show.

pub mod calculi;
pub mod manual;
pub mod printable;
pub mod suggest;
pub mod trace_lines;
