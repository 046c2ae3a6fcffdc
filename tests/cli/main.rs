//! The command line, through the real binary. `UPDATE_EXPECT=1 cargo test` rewrites the snapshots.
#![cfg(test)]

mod check;
mod ci;
mod encodings;
mod facts;
mod fmt;
mod folder;
mod graph;
mod help;
mod imports;
mod limits;
mod progress;
mod run;
mod settings;
