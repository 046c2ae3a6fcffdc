//! Runs a command on a thread whose stack is deep enough for the most nested model.

use std::{io, thread};

use mobilens_ide::ANALYSIS_STACK;

/// Gives nothing if `work` panics.
pub fn run<T: Send>(work: impl FnOnce() -> T + Send) -> io::Result<Option<T>> {
    thread::scope(|scope| Ok(thread::Builder::new().stack_size(ANALYSIS_STACK).spawn_scoped(scope, work)?.join().ok()))
}
