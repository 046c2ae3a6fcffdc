//! A line on a terminal that says what a long check is doing.

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use crate::presentation::printable;

/// A shorter check shows nothing, since the line would be gone before it could be read.
const DELAY: Duration = Duration::from_millis(500);
/// This keeps the line within 80 columns even if every character is wide. A line that wraps could not be erased.
const LONGEST_NAME: usize = 24;

pub struct Progress {
    started: Instant,
    files: usize,
    is_terminal: bool,
    /// The columns that the line may cover.
    drawn: usize,
}

impl Progress {
    pub fn new(files: usize) -> Self {
        Self { started: Instant::now(), files, is_terminal: io::stderr().is_terminal(), drawn: 0 }
    }

    pub fn show(&mut self, path: &Path, position: usize) {
        if let Some(line) = line(path, position, self.files, self.started.elapsed()).filter(|_| self.is_terminal) {
            self.erase();
            self.drawn = line.chars().map(|it| if it.is_ascii() { 1 } else { 2 }).sum();
            write!(io::stderr(), "{line}").ok();
        }
    }

    /// Call it before anything else is printed.
    pub fn erase(&mut self) {
        if self.drawn > 0 {
            let blank = format!("\r{}\r", " ".repeat(std::mem::take(&mut self.drawn)));
            write!(io::stderr(), "{blank}").ok();
        }
    }
}

fn line(path: &Path, position: usize, files: usize, elapsed: Duration) -> Option<String> {
    let name = path.file_name().filter(|_| elapsed >= DELAY)?.to_string_lossy();
    let name: String = printable::escape(&name).chars().take(LONGEST_NAME).collect();
    let place = if files > 1 { format!("{} of {files}, ", position + 1) } else { String::new() };
    Some(format!("Checking {name} ({place}{} s)", elapsed.as_secs()))
}

#[test]
fn the_line_comes_after_a_moment_and_names_the_file() {
    let after = |milliseconds, files| line(Path::new("models/ftp.pi"), 0, files, Duration::from_millis(milliseconds));
    assert_eq!(after(100, 1), None);
    assert_eq!(after(2_100, 1).unwrap(), "Checking ftp.pi (2 s)");
    assert_eq!(after(2_100, 7).unwrap(), "Checking ftp.pi (1 of 7, 2 s)");
}
