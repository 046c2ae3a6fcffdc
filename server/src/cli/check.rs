//! `mobilens check`: analyses files and prints their reports.

mod checked;
mod echo;
mod excerpt;
mod github;
mod json;
mod parallel;
mod progress;
mod sarif;
mod tally;
mod text;

use std::path::PathBuf;
use std::process::ExitCode;
use std::{io, panic};

use mobilens_ide::{Calculus, Dialect};

use self::checked::Checked;
use self::parallel::Event;
use self::progress::Progress;
use self::tally::Tally;
use super::flags::{CalculusFlag, Flags};
use super::model::{FILE, Model};
use super::output::{complain, print};
use super::status::Status;
use crate::workspace::source::{Source, calculus_of};
use crate::workspace::{size_limit, sources};

pub const EXIT_STATUS_HELP: &str = "\
Exit status:
  0  no error, and every assertion is proved
  1  an error, an assertion that is not proved, or a warning with --deny-warnings
  2  a wrong call, or a file that cannot be checked";

#[derive(clap::Args)]
pub struct Arguments {
    /// Files, folders to search for models, or `-` for standard input
    #[arg(default_value = ".", value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// How to print the results
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    #[command(flatten)]
    calculus: CalculusFlag<true>,
    /// Do not search for runs: confirm nothing, and prove by abstract interpretation alone
    #[arg(long)]
    no_search: bool,
    #[command(flatten)]
    flags: Flags,
    /// Exit with status 1 if there is a warning
    #[arg(long)]
    deny_warnings: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    Github,
    Sarif,
}

pub fn run(arguments: Arguments) -> io::Result<ExitCode> {
    panic::catch_unwind(|| check_all(&arguments)).unwrap_or(Ok(Status::Trouble)).map(ExitCode::from)
}

fn check_all(arguments: &Arguments) -> io::Result<Status> {
    let printer = text::Printer::for_stdout();
    let mut tally = Tally::default();
    let mut problems = Vec::new();
    let mut sarif_results = Vec::new();
    let mut json_files = Vec::new();
    check_each(arguments, |checked| {
        match checked {
            Ok(file) => {
                tally.add(&file.report);
                match arguments.format {
                    Format::Text => print(&printer.file(&file))?,
                    Format::Json => json_files.push(json::File::new(&file)),
                    Format::Github => print(&github::file(&file))?,
                    Format::Sarif => sarif_results.extend(sarif::results(&file)?),
                }
            }
            Err(problem) => {
                tally.unchecked += 1;
                // A bad `mobilens.toml` stops many files for one reason.
                if !problems.contains(&problem) {
                    complain(&problem);
                    if let Format::Github = arguments.format {
                        print(&github::problem(&problem))?;
                    }
                    problems.push(problem);
                }
            }
        }
        Ok(())
    })?;
    match arguments.format {
        Format::Text | Format::Github if tally.files == 0 => {}
        Format::Text | Format::Github => print(&format!("{tally}\n"))?,
        Format::Json => print(&json::document(&json_files)?)?,
        Format::Sarif => print(&sarif::document(&sarif_results, &problems)?)?,
    }
    Ok(tally.status(arguments.deny_warnings))
}

/// Hands over the results in the order of the arguments.
fn check_each(
    arguments: &Arguments,
    mut take: impl FnMut(Result<Checked, String>) -> io::Result<()>,
) -> io::Result<()> {
    let sources = sources::find(&arguments.paths, arguments.calculus.fallback);
    let mut progress = Progress::new(sources.len());
    let work = |position: usize| check(sources[position].as_ref()?, arguments, position + 1 == sources.len());
    parallel::in_order(sources.len(), work, |event| match event {
        Event::Done(checked) => {
            progress.erase();
            take(checked)
        }
        Event::Waiting(position) => {
            // Someone may still be typing standard input.
            if let Ok(Source { path: Some(path), .. }) = &sources[position] {
                progress.show(path, position);
            }
            Ok(())
        }
    })
}

fn check(source: &Source, arguments: &Arguments, is_last: bool) -> Result<Checked, String> {
    let mut options = arguments.flags.settings(source.path.as_deref())?.options;
    options.search &= !arguments.no_search;
    let (text, encoding) = source.read_encoded()?.unzip();
    let model = Model::new(source, text.unwrap_or_default(), options, &arguments.flags);
    let (dialect, mut report) = match encoding {
        None => (Dialect::Native, size_limit::too_large()),
        Some(_) => model.analyse(|host| {
            let analysis = host.analysis();
            if is_last {
                // The process is about to end, which frees a large analysis much sooner.
                std::mem::forget(host);
            }
            Ok((analysis.dialect(FILE)?, analysis.searched_report(FILE)?))
        })?,
    };
    if let Some(hint) = encoding.and_then(|encoding| encoding.hint()) {
        let position = report.diagnostics.partition_point(|it| it.range.start() <= hint.range.start());
        report.diagnostics.insert(position, hint);
    }
    let run_command = (!source.is_standard_input()).then(|| run_command(&model.path, model.calculus, &arguments.flags));
    Ok(Checked { model, dialect, report, run_command })
}

fn run_command(path: &str, calculus: Calculus, flags: &Flags) -> String {
    let is_plain = path.chars().all(|character| character.is_alphanumeric() || "/._-+:".contains(character));
    let word = if path.starts_with('-') { format!("./{path}") } else { path.to_owned() };
    // Printing would put a backslash into `##[`, and the shell would keep it.
    let word = if is_plain { word } else { format!("'{}'", word.replace('\'', r"'\''").replace("##[", "##''[")) };
    let flag = match calculus_of(path) {
        Some(_) => String::new(),
        None => format!(" --calculus {}", calculus.extension()),
    };
    format!("mobilens run {word}{flag}{}", flags.words())
}
