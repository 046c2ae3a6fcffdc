//! `mobilens facts`: prints what abstract interpretation knows of one model.

mod json;
mod text;

use std::io;
use std::panic::{self, AssertUnwindSafe};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;
use std::{slice, thread};

use mobilens_ide::{AnalysisHost, FactSheet, FileId, TextRange};

use crate::check::{Status, print, sources};
use crate::imports::Libraries;
use crate::language::Language;
use crate::lines::Lines;
use crate::settings::Flags;
use crate::{ANALYSIS_STACK, printable};

#[derive(clap::Args)]
pub struct Arguments {
    /// The model, or `-` for standard input
    file: PathBuf,
    /// How to print the facts
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// The calculus of standard input, or of a file whose extension names none
    #[arg(long, value_enum, ignore_case = true)]
    calculus: Option<Language>,
    #[command(flatten)]
    flags: Flags,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

/// A file and what is known of it.
struct Studied {
    path: String,
    text: Arc<str>,
    lines: Lines,
    libraries: Libraries,
    sheet: FactSheet,
}

pub fn run(arguments: Arguments) -> io::Result<ExitCode> {
    let format = arguments.format;
    let worker = thread::Builder::new().stack_size(ANALYSIS_STACK).spawn(move || study(&arguments))?;
    let file = worker.join().unwrap_or_else(|_| Err("mobilens crashed".into())).map_err(io::Error::other)?;
    print(&match format {
        Format::Text => printable::lines(&text::document(&file)),
        Format::Json => json::document(&file),
    })?;
    Ok(if file.sheet.has_error { Status::Failed } else { Status::Passed }.into())
}

fn study(arguments: &Arguments) -> Result<Studied, String> {
    let path = &arguments.file;
    let found = (!path.is_dir()).then(|| sources::find(slice::from_ref(path), arguments.calculus).pop()).flatten();
    let source = found.ok_or_else(|| format!("{}: this is a folder; name one model", path.display()))??;
    let path = source.name();
    let text: Arc<str> = source.read()?.ok_or_else(|| format!("{path}: the file is too large"))?.into();
    let options = arguments.flags.settings(source.path.as_deref())?.options;
    let libraries = Libraries::of_source(&source, &text, options.dialect, &arguments.flags);
    let analyse = AssertUnwindSafe(|| {
        let mut host = AnalysisHost::default();
        host.set_file_with_imports(
            FileId(0),
            text.clone(),
            source.language.calculus(),
            options,
            libraries.imports.clone(),
        );
        host.analysis().facts(FileId(0))
    });
    let Ok(Ok(sheet)) = panic::catch_unwind(analyse) else {
        return Err(format!("{path}: the analysis crashed; this is a bug in mobilens, not in the model"));
    };
    Ok(Studied { path, lines: Lines::new(&text), text, libraries, sheet })
}

impl Studied {
    /// The path of the imported file that a range lies in, if it does, and the lines and columns of its ends, from 1.
    fn locate(&self, range: TextRange) -> (Option<String>, [(u32, u32); 2]) {
        self.libraries.place(&self.text, &self.lines, range)
    }
}
