//! The totals of a run: its last line and its exit status.

use std::fmt;

use mobilens_ide::{Report, Severity, Verdict};

use crate::cli::status::Status;

#[derive(Default)]
pub struct Tally {
    pub files: usize,
    /// How many paths gave no report.
    pub unchecked: usize,
    errors: usize,
    warnings: usize,
    assertions: usize,
    proved: usize,
}

impl Tally {
    pub fn add(&mut self, report: &Report) {
        let with = |severity| report.diagnostics.iter().filter(|diagnostic| diagnostic.severity == severity).count();
        self.files += 1;
        self.errors += with(Severity::Error);
        self.warnings += with(Severity::Warning);
        self.assertions += report.assertions.len();
        self.proved += report.assertions.iter().filter(|assertion| assertion.verdict == Verdict::Proved).count();
    }

    pub fn status(&self, deny_warnings: bool) -> Status {
        if self.unchecked > 0 {
            Status::Trouble
        } else if self.errors > 0 || self.proved < self.assertions || (deny_warnings && self.warnings > 0) {
            Status::Failed
        } else {
            Status::Passed
        }
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Checked {}: ", counted(self.files, "file"))?;
        match (self.errors, self.warnings) {
            (0, 0) => write!(f, "no warnings")?,
            (0, warnings) => write!(f, "{}", counted(warnings, "warning"))?,
            (errors, 0) => write!(f, "{}", counted(errors, "error"))?,
            (errors, warnings) => write!(f, "{}, {}", counted(errors, "error"), counted(warnings, "warning"))?,
        }
        if self.assertions > 0 {
            write!(f, ", {} of {} proved", self.proved, counted(self.assertions, "assertion"))?;
        }
        if self.unchecked > 0 {
            write!(f, "; {} could not be checked", counted(self.unchecked, "path"))?;
        }
        write!(f, ".")
    }
}

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
