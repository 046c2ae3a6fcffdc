//! The command line. Each command has a module of its name, and the other modules hold what commands share.

mod analysis_thread;
mod check;
mod explain;
mod facts;
mod failure;
mod flags;
mod fmt;
mod graph;
mod model;
mod output;
mod run;
mod runner;
mod status;
mod trace_place;

use std::process::{self, ExitCode};
use std::{env, io, panic};

use clap::{CommandFactory, Parser, Subcommand};

use self::output::{complain, print_bytes};
use self::status::Status;
use crate::lsp;
use crate::presentation::{calculi, printable};

#[derive(Parser)]
#[command(version, about = about())]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Check models and prove their assertions
    #[command(after_help = check::EXIT_STATUS_HELP)]
    Check(check::Arguments),
    /// Step through a model, let it run at random, or replay a finding
    Run(run::Arguments),
    /// Draw a model, or the trace of a finding, as SVG or DOT
    Graph(graph::Arguments),
    /// Format models in place
    #[command(after_help = fmt::EXIT_STATUS_HELP)]
    Fmt(fmt::Arguments),
    /// Explain a diagnostic code or a kind of assertion, or list them all
    Explain(explain::Arguments),
    /// Print the script that completes these commands in a shell
    Completions { shell: clap_complete::Shell },
    /// Print what is known of a model's names, counts and ambients
    Facts(facts::Arguments),
    /// Serve an editor on standard input and output
    Lsp {
        /// Changes nothing; some editors always pass it
        #[arg(long)]
        stdio: bool,
        /// The editor's process; the server ends when it does
        #[arg(long = "clientProcessId", value_name = "ID")]
        client_process_id: Option<u32>,
    },
}

pub fn run() -> ExitCode {
    // The message of a panic can quote the model.
    panic::set_hook(Box::new(|panic| complain(&panic.to_string().replace('\n', " "))));
    let outcome = match parse_arguments().command {
        Command::Check(arguments) => check::run(arguments),
        Command::Run(arguments) => run::run(arguments),
        Command::Graph(arguments) => graph::run(arguments),
        Command::Fmt(arguments) => fmt::run(arguments),
        Command::Explain(arguments) => explain::run(arguments),
        Command::Completions { shell } => completions(shell),
        Command::Facts(arguments) => facts::run(arguments),
        Command::Lsp { stdio: _, client_process_id } => lsp::run(client_process_id),
    };
    outcome.unwrap_or_else(|error| {
        complain(&error.to_string());
        Status::Trouble.into()
    })
}

fn about() -> String {
    let extensions = calculi::listed(".", "and");
    format!("Finds leaks, unbounded growth and races in models of mobile systems: {extensions} files")
}

/// clap quotes a wrong argument as it is, and a shell's `*` can make one of a file's name.
fn parse_arguments() -> Arguments {
    Arguments::try_parse().unwrap_or_else(|error| {
        let shown = env::args_os().map(|word| printable::escape(&word.to_string_lossy()));
        Arguments::try_parse_from(shown).map_or_else(|error| error.exit(), drop);
        complain(&error.kind().to_string());
        process::exit(Status::Trouble as i32)
    })
}

fn completions(shell: clap_complete::Shell) -> io::Result<ExitCode> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "mobilens", &mut script);
    print_bytes(&script).map(|()| ExitCode::SUCCESS)
}
