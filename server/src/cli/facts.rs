//! `mobilens facts`: prints what abstract interpretation knows of one model.

mod json;
mod text;

use std::io;
use std::path::PathBuf;
use std::process::ExitCode;

use mobilens_ide::FactSheet;

use super::analysis_thread;
use super::flags::{CalculusFlag, Flags};
use super::model::{FILE, Model, only_source};
use super::output::print;
use super::status::Status;
use crate::presentation::printable;

#[derive(clap::Args)]
pub struct Arguments {
    /// The model, or `-` for standard input
    file: PathBuf,
    /// How to print the facts
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    #[command(flatten)]
    calculus: CalculusFlag<false>,
    #[command(flatten)]
    flags: Flags,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

pub fn run(arguments: Arguments) -> io::Result<ExitCode> {
    let analysed = analysis_thread::run(|| analyse(&arguments))?;
    let (model, sheet) = analysed.unwrap_or_else(|| Err("mobilens crashed".into())).map_err(io::Error::other)?;
    print(&match arguments.format {
        Format::Text => printable::lines(&text::document(&model, &sheet)),
        Format::Json => json::document(&model, &sheet),
    })?;
    Ok(if sheet.has_error { Status::Failed } else { Status::Passed }.into())
}

fn analyse(arguments: &Arguments) -> Result<(Model, FactSheet), String> {
    let source = only_source(&arguments.file, arguments.calculus.fallback)?;
    let text = source.read()?.ok_or_else(|| format!("{}: the file is too large", source.name()))?;
    let options = arguments.flags.settings(source.path.as_deref())?.options;
    let model = Model::new(&source, text, options, &arguments.flags);
    let sheet = model.analyse(|host| host.analysis().facts(FILE))?;
    Ok((model, sheet))
}
