//! The limit on the size of a model, and what the user is told about it.

use mobilens_ide::{Code, Diagnostic, Report, Severity, TextRange};

/// The size of the largest model, in bytes. The parser has the same limit; this one stops the reading too.
pub const MAX_SIZE: usize = mobilens_ide::MAX_MEBIBYTES << 20;

/// Why a command refuses a file that is larger than [`MAX_SIZE`].
pub fn too_large_to(verb: &str) -> String {
    format!("this file is too large to {verb}: the limit is {} MiB", MAX_SIZE >> 20)
}

/// The report on a text that is larger than [`MAX_SIZE`].
pub fn too_large() -> Report {
    let diagnostic = Diagnostic {
        code: Code::Limit,
        severity: Severity::Error,
        certainty: None,
        title: "File too large".into(),
        message: format!("This file is larger than {} MiB, so it was not checked.", MAX_SIZE >> 20),
        range: TextRange::default(),
        label: String::new(),
        related: Vec::new(),
        hint: None,
        faded: false,
        gist: None,
        trace: None,
    };
    Report { diagnostics: vec![diagnostic], assertions: Vec::new() }
}
