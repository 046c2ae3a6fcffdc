//! Writes results to standard output and errors to standard error.

use std::io::{self, ErrorKind, Write};

use crate::presentation::printable;

/// A reader that has left, as `head` does, changes nothing: the exit status still covers every file.
pub fn print(text: &str) -> io::Result<()> {
    print_bytes(text.as_bytes())
}

pub fn print_bytes(bytes: &[u8]) -> io::Result<()> {
    match io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(io::Error::new(error.kind(), format!("cannot write the report: {error}")))
        }
        _ => Ok(()),
    }
}

pub fn complain(message: &str) {
    // GitHub's runner obeys `##[command]` anywhere in a line of the log.
    writeln!(io::stderr(), "error: {}", printable::escape(message).replace("##[", "##\\[")).ok();
}
