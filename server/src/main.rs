//! A language server and checker for the pi-calculus, mobile ambients and their relatives.

mod cli;
mod lsp;
mod presentation;
mod workspace;

use std::process::ExitCode;

/// The analysis makes many small, short-lived allocations, on several threads.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    cli::run()
}
