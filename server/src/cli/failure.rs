//! How `run` and `graph` end early.

use std::io::{self, ErrorKind};
use std::process::ExitCode;

use super::analysis_thread;
use super::output::complain;
use super::status::Status;

/// Why the command ends early.
pub enum Failure {
    Output(io::Error),
    Refused(Status, String),
}

/// Runs a command on the analysis thread, and turns its failure into a message and an exit status.
pub fn exit_status_of(command: impl FnOnce() -> Result<(), Failure> + Send) -> io::Result<ExitCode> {
    let crash = || Err(trouble("the run crashed; this is a bug in mobilens, not in the model".into()));
    match analysis_thread::run(command)?.unwrap_or_else(crash) {
        Err(Failure::Output(error)) if error.kind() != ErrorKind::BrokenPipe => Err(error),
        Ok(()) | Err(Failure::Output(_)) => Ok(Status::Passed.into()),
        Err(Failure::Refused(status, message)) => {
            complain(&message);
            Ok(status.into())
        }
    }
}

pub fn trouble(message: String) -> Failure {
    Failure::Refused(Status::Trouble, message)
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Failure::Output(error)
    }
}
