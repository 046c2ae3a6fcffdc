//! `mobilens check`: analyses files and prints their reports.

mod excerpt;
mod github;
mod json;
mod parallel;
mod progress;
mod sarif;
pub mod sources;
mod tally;
mod text;

use std::io::{self, ErrorKind, Write};
use std::panic::{self, AssertUnwindSafe};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use clap::ValueEnum;
use mobilens_ide::{AnalysisHost, Cancellable, Dialect, FileId, Report, TextRange, TextSize};

use self::parallel::Event;
use self::progress::Progress;
use self::sources::Source;
use self::tally::Tally;
use crate::complain;
use crate::imports::Libraries;
use crate::language::{self, Language};
use crate::lines::{Lines, Unit};
use crate::settings::Flags;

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
    /// The calculus of standard input, and of files whose extension names none
    #[arg(long, value_enum, ignore_case = true)]
    calculus: Option<Language>,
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

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Passed = 0,
    Failed = 1,
    Trouble = 2,
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(status as u8)
    }
}

/// A file and what was found in it.
struct Checked {
    path: String,
    language: Language,
    dialect: Dialect,
    text: Arc<str>,
    lines: Lines,
    libraries: Libraries,
    report: Report,
    /// The command that runs it with the same options, if it can be read again.
    run_command: Option<String>,
}

impl Checked {
    /// The line and the column in characters, both from 1.
    fn place(&self, offset: TextSize) -> (u32, u32) {
        let (line, column) = self.lines.position(&self.text, offset.into(), Unit::Character);
        (line + 1, column + 1)
    }

    /// The path of the imported file that a range lies in, if it does, and the places of its start and its end.
    fn locate(&self, range: TextRange) -> (Option<String>, [(u32, u32); 2]) {
        self.libraries.place(&self.text, &self.lines, range)
    }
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
                    Format::Sarif => sarif_results.extend(sarif::results(&file)),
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
        Format::Sarif => print(&sarif::document(&sarif_results, &problems))?,
    }
    Ok(tally.status(arguments.deny_warnings))
}

/// Hands over the results in the order of the arguments.
fn check_each(
    arguments: &Arguments,
    mut take: impl FnMut(Result<Checked, String>) -> io::Result<()>,
) -> io::Result<()> {
    let sources = sources::find(&arguments.paths, arguments.calculus);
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
    let (path, language) = (source.name(), source.language);
    let mut options = arguments.flags.settings(source.path.as_deref())?.options;
    options.search &= !arguments.no_search;
    let mut libraries = Libraries::default();
    let (text, (dialect, report)) = match source.read_encoded()? {
        None => (Arc::from(""), (Dialect::Native, language::too_large())),
        Some((text, encoding)) => {
            let text = Arc::<str>::from(text);
            libraries = Libraries::of_source(source, &text, options.dialect, &arguments.flags);
            let analyse = AssertUnwindSafe(|| -> Cancellable<_> {
                let mut host = AnalysisHost::default();
                host.set_file_with_imports(
                    FileId(0),
                    text.clone(),
                    language.calculus(),
                    options,
                    libraries.imports.clone(),
                );
                let analysis = host.analysis();
                if is_last {
                    // The process is about to end, which frees a large analysis much sooner.
                    std::mem::forget(host);
                }
                Ok((analysis.dialect(FileId(0))?, analysis.searched_report(FileId(0))?))
            });
            let Ok(Ok((dialect, mut report))) = panic::catch_unwind(analyse) else {
                return Err(format!("{path}: the analysis crashed; this is a bug in mobilens, not in the model"));
            };
            if let Some(hint) = encoding.hint() {
                let position = report.diagnostics.partition_point(|it| it.range.start() <= hint.range.start());
                report.diagnostics.insert(position, hint);
            }
            (text, (dialect, report))
        }
    };
    let run_command = (!source.is_standard_input()).then(|| run_command(&path, language, &arguments.flags));
    Ok(Checked { path, language, dialect, lines: Lines::new(&text), text, libraries, report, run_command })
}

fn run_command(path: &str, language: Language, flags: &Flags) -> String {
    let is_plain = path.chars().all(|character| character.is_alphanumeric() || "/._-+:".contains(character));
    let word = if path.starts_with('-') { format!("./{path}") } else { path.to_owned() };
    // Printing would put a backslash into `##[`, and the shell would keep it.
    let word = if is_plain { word } else { format!("'{}'", word.replace('\'', r"'\''").replace("##[", "##''[")) };
    let calculus = language.to_possible_value().filter(|_| Language::of_path(path).is_none());
    let calculus = calculus.map(|value| format!(" --calculus {}", value.get_name())).unwrap_or_default();
    format!("mobilens run {word}{calculus}{}", flags.words())
}

/// A reader that has left, as `head` does, changes nothing: the exit status still covers every file.
pub fn print(text: &str) -> io::Result<()> {
    print_bytes(text.as_bytes())
}

pub fn print_bytes(bytes: &[u8]) -> io::Result<()> {
    match io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(io::Error::new(error.kind(), format!("cannot write the report: {error}")))
        }
        _ => Ok(()),
    }
}
