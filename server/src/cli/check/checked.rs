//! What the formats print.

use mobilens_ide::{Dialect, Report};

use crate::cli::model::Model;

/// A file and what was found in it.
pub struct Checked {
    pub model: Model,
    pub dialect: Dialect,
    pub report: Report,
    /// The command that runs the file with the same options, if it can be read again.
    pub run_command: Option<String>,
}
