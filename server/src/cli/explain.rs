//! `mobilens explain`: prints what the manual says about a diagnostic code.

use std::io;
use std::process::ExitCode;

use mobilens_ide::Code;

use super::output::print;
use super::status::Status;
use crate::presentation::{manual, suggest};

#[derive(clap::Args)]
pub struct Arguments {
    /// Such as `leak`. Without it, all are listed
    code: Option<String>,
}

pub fn run(arguments: Arguments) -> io::Result<ExitCode> {
    match arguments.code {
        Some(name) => {
            let code = suggest::code(&name.to_lowercase()).map_err(io::Error::other)?;
            print(&format!("# {} ({})\n\n{}\n", code.name(), code.default_severity().name(), manual::section(code)))?;
        }
        None => {
            let width = Code::ALL.iter().map(|code| code.name().len()).max().unwrap_or_default();
            let row = |&code: &Code| {
                format!("{:width$}  {:7}  {}\n", code.name(), code.default_severity().name(), manual::summary(code))
            };
            print(&Code::ALL.iter().map(row).collect::<String>())?;
        }
    }
    Ok(Status::Passed.into())
}
