//! The exit status of a command.

use std::process::ExitCode;

/// A greater status is a worse one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Passed = 0,
    /// The model has a fault.
    Failed = 1,
    /// The command could not do its work.
    Trouble = 2,
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(status as u8)
    }
}
