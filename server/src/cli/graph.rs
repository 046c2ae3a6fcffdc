//! `mobilens graph`: draws a model or a trace.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::ValueEnum;
use mobilens_ide::{Picture, PictureKind, RunError, TextRange, TextSize};

use super::failure::{Failure, exit_status_of, trouble};
use super::flags::{CalculusFlag, Flags};
use super::model::FILE;
use super::runner::Runner;
use super::status::Status;
use super::trace_place::TracePlace;
use crate::presentation::printable;
use crate::workspace::source::calculus_of;

#[derive(clap::Args)]
pub struct Arguments {
    /// The model, or `-` for standard input
    #[arg(value_name = "FILE")]
    path: PathBuf,
    /// What to draw [default: the ambients if there are any, and else the channels]
    #[arg(long, value_enum)]
    kind: Option<Kind>,
    /// Draw the run that shows the finding, or breaks the assertion, on this line
    #[arg(long, value_name = "LINE[:COLUMN]", value_parser = TracePlace::parse, conflicts_with = "kind")]
    trace: Option<TracePlace>,
    /// [default: dot if the output ends in .dot or .gv, and else svg]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// Write to this file, not to standard output
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    flags: Flags,
    #[command(flatten)]
    calculus: CalculusFlag<false>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Kind {
    /// Who may talk to whom, and on which channel
    Channels,
    /// Where ambients start, and how they may move
    Ambients,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Svg,
    Dot,
}

pub fn run(arguments: Arguments) -> io::Result<ExitCode> {
    exit_status_of(|| draw(&arguments))
}

fn draw(arguments: &Arguments) -> Result<(), Failure> {
    let output = arguments.output.as_deref().filter(|&output| output != Path::new("-"));
    if let Some(output) = output.filter(|output| is_model(output, &arguments.path)) {
        return Err(trouble(format!("{}: this names a model; write the picture to another file", output.display())));
    }
    let runner = Runner::open(&arguments.path, arguments.calculus.fallback, &arguments.flags)?;
    if let Some(error) = runner.first_error() {
        return Err(Failure::Refused(Status::Failed, format!("a file with an error cannot be drawn: {error}")));
    }
    let picture = match arguments.trace {
        Some(place) => {
            let trace = runner.diagnostic_at(place, "--trace")?.trace;
            Picture::of_trace(&trace.ok_or_else(|| runner.failure(RunError::NoTrace))?)
        }
        None => runner.analysis.picture(FILE, arguments.kind.map(Kind::into)).unwrap_or_default(),
    };
    let position = |offset: TextSize| {
        let (line, column) = runner.model.place(offset);
        format!("{line}:{column}")
    };
    let place = |range: TextRange| {
        let range = runner.model.imported.imports.anchor(range);
        format!("{}-{}", position(range.start()), position(range.end()))
    };
    let is_dot = output.and_then(Path::extension).is_some_and(|extension| extension == "dot" || extension == "gv");
    let text = match arguments.format.unwrap_or(if is_dot { Format::Dot } else { Format::Svg }) {
        Format::Svg => picture.to_svg(&place),
        Format::Dot => picture.to_dot(&place),
    };
    let text = text.split('\n').map(printable::escape).collect::<Vec<_>>().join("\n");
    match output {
        Some(path) => {
            fs::write(path, text).map_err(|error| trouble(format!("{}: cannot write it: {error}", path.display())))
        }
        None => Ok(io::stdout().write_all(text.as_bytes())?),
    }
}

/// A slip of the hand must not cost the user a model.
fn is_model(output: &Path, input: &Path) -> bool {
    let real = fs::canonicalize(output).unwrap_or_else(|_| output.into());
    calculus_of(&real.to_string_lossy()).is_some() || fs::canonicalize(input).is_ok_and(|input| input == real)
}

impl From<Kind> for PictureKind {
    fn from(kind: Kind) -> Self {
        match kind {
            Kind::Channels => PictureKind::Channels,
            Kind::Ambients => PictureKind::Ambients,
        }
    }
}
