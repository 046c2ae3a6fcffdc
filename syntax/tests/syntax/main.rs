//! Tests through the public interface, in one binary.

mod bars;
mod calculi;
mod dialects;
mod directives;
mod errors;
mod foreign;
mod format;
mod limits;
mod lossless;
mod notation;
mod render;
mod reparse;
mod workbench;
