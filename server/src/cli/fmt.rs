//! `mobilens fmt`: formats models in place.

mod filter;
mod replace;

use std::collections::HashSet;
use std::io;
use std::path::PathBuf;
use std::process::ExitCode;

use mobilens_ide::Calculus;
use mobilens_syntax::{Dialect, SyntaxError};

use self::filter::Filter;
use super::analysis_thread;
use super::flags::{CalculusFlag, DialectFlag, Flags};
use super::output::{complain, print};
use super::status::Status;
use crate::presentation::printable::escape;
use crate::workspace::lines::Lines;
use crate::workspace::source::Source;
use crate::workspace::{size_limit, sources};

pub const EXIT_STATUS_HELP: &str = "\
Exit status:
  0  every file is formatted
  1  a syntax error, or with --check a file that would change
  2  a wrong call, or a file that cannot be read or replaced";

#[derive(clap::Args)]
pub struct Arguments {
    /// Files, folders to search for models, or `-` to format standard input to standard output
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Write nothing, and list the files that would change
    #[arg(long)]
    check: bool,
    /// Convert to this notation too
    #[arg(long, value_enum, value_name = "DIALECT")]
    to: Option<Target>,
    #[command(flatten)]
    calculus: CalculusFlag<true>,
    #[command(flatten)]
    dialect: DialectFlag,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Target {
    Native,
}

pub fn run(arguments: Arguments) -> io::Result<ExitCode> {
    let mut filter = Filter::default();
    let status = analysis_thread::run(|| format_all(&arguments, &mut filter));
    if !arguments.check && arguments.paths.iter().any(|path| path.as_os_str() == "-") {
        filter.finish()?;
    }
    Ok(status?.unwrap_or(Status::Trouble).into())
}

fn format_all(arguments: &Arguments, filter: &mut Filter) -> Status {
    let (mut worst, mut problems) = (Status::Passed, HashSet::new());
    for source in sources::find(&arguments.paths, arguments.calculus.fallback) {
        let status = source.and_then(|source| format(&source, arguments, filter)).unwrap_or_else(|problem| {
            if problems.insert(problem.clone()) {
                complain(&problem);
            }
            Status::Trouble
        });
        worst = worst.max(status);
    }
    worst
}

fn format(source: &Source, arguments: &Arguments, filter: &mut Filter) -> Result<Status, String> {
    let name = source.name();
    let about = |cause: String| format!("{name}: {cause}");
    let mut of_file = Vec::new();
    let old = if source.is_standard_input() { &mut filter.input } else { &mut of_file };
    source.read_bytes(old)?;
    let project = Flags::default().settings(source.path.as_deref())?.options.dialect;
    let (text, encoding) = source.decode(old)?.ok_or_else(|| about(size_limit::too_large_to("format")))?;
    let formatted = match rewrite(&text, source.calculus, project, arguments) {
        Ok(formatted) if formatted == text => return Ok(Status::Passed),
        Ok(formatted) => formatted,
        Err(SyntaxError { message, range, .. }) => {
            let (line, column) = Lines::new(&text).place(&text, range.start().into());
            complain(&format!("{name}:{line}:{column}: {message}; the text is left as it is"));
            return Ok(Status::Failed);
        }
    };
    let tell = |what: &str| print(&format!("{what} {}\n", escape(&name))).map_err(|error| error.to_string());
    if arguments.check {
        return tell("would format").map(|()| Status::Failed);
    }
    let new = encoding.encode(&formatted).map_err(about)?;
    if arguments.to.is_none() && !encoding.differ_only_in_spacing(old, &new) {
        let bug = "formatting would change more than white space, which is a bug in mobilens; it is left as it is";
        return Err(about(bug.into()));
    }
    match &source.path {
        Some(path) => replace::replace(path, &new).map_err(about).and_then(|()| tell("formatted"))?,
        None => filter.output = Some(new),
    }
    Ok(Status::Passed)
}

fn rewrite(
    text: &str,
    calculus: Calculus,
    project: Option<Dialect>,
    arguments: &Arguments,
) -> Result<String, SyntaxError> {
    let dialect = arguments.dialect.choice().unwrap_or(project);
    let Some(Target::Native) = arguments.to else { return mobilens_syntax::format(text, calculus, dialect) };
    let native = mobilens_syntax::to_native(text, calculus, dialect)?;
    if mobilens_syntax::parse_as(&native, calculus, project).dialect() == Dialect::Native {
        return Ok(native);
    }
    // `mobilens.toml` would have it read in the old dialect.
    let line_end = ["\r\n", "\r"].into_iter().find(|end| native.ends_with(end)).unwrap_or("\n");
    Ok(format!("{} mobilens: dialect native{line_end}{native}", calculus.line_comment()))
}
