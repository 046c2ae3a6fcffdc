//! `mobilens run`: steps through a model.

mod dialogue;
mod display;
mod prompt;

use std::hash::{BuildHasher, RandomState};
use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::process::ExitCode;

use mobilens_ide::{Code, RandomSteps, RunError, RunScript};

use super::failure::{Failure, exit_status_of, trouble};
use super::flags::{CalculusFlag, Flags};
use super::model::FILE;
use super::runner::Runner;
use super::status::Status;
use super::trace_place::TracePlace;

#[derive(clap::Args)]
pub struct Arguments {
    /// The model, or `-` for standard input with --random or --replay
    #[arg(value_name = "FILE")]
    path: PathBuf,
    /// Take steps at random and stop, asking nothing
    #[arg(long)]
    random: bool,
    /// The seed of random steps: the same seed gives the same run [default: a new one, which is printed]
    #[arg(long, value_name = "NUMBER")]
    seed: Option<u64>,
    /// The most random steps to take at a time
    #[arg(long, value_name = "NUMBER", default_value_t = 20)]
    steps: usize,
    /// Play the run that shows the finding, or breaks the assertion, on this line
    #[arg(long, value_name = "LINE[:COLUMN]", value_parser = TracePlace::parse, conflicts_with_all = ["random", "system"])]
    replay: Option<TracePlace>,
    /// The definition to run, in a file with several and no system
    #[arg(long, value_name = "NAME")]
    system: Option<String>,
    #[command(flatten)]
    flags: Flags,
    #[command(flatten)]
    calculus: CalculusFlag<false>,
}

pub fn run(arguments: Arguments) -> io::Result<ExitCode> {
    exit_status_of(|| play(&arguments))
}

fn play(arguments: &Arguments) -> Result<(), Failure> {
    let is_piped = arguments.path.as_os_str() == "-";
    if is_piped && !arguments.random && arguments.replay.is_none() {
        return Err(trouble("standard input cannot give both the model and the choices; add --random".into()));
    }
    let runner = Runner::open(&arguments.path, arguments.calculus.fallback, &arguments.flags)?;
    refuse_errors(&runner)?;
    // Six digits keep the seed short enough to type.
    let seed = arguments.seed.unwrap_or_else(|| RandomState::new().hash_one(0) % 1_000_000);
    let random_steps = RandomSteps { seed, steps: arguments.steps };
    if let Some(place) = arguments.replay {
        let replay =
            runner.analysis.replay(FILE, &runner.diagnostic_at(place, "--replay")?).unwrap_or(Err(RunError::NoTrace));
        let replay = replay.map_err(|error| runner.failure(error))?;
        let run = runner.run(&replay.script, None)?;
        display::replay(&run, &replay)?;
        return if io::stdin().is_terminal() && !is_piped {
            dialogue::hold(&runner, run, random_steps)
        } else {
            Ok(())
        };
    }
    let script = RunScript { system: runner.system(arguments.system.as_deref())?, ..RunScript::default() };
    let run = runner.run(&script, arguments.random.then_some(random_steps))?;
    display::history(&run, None)?;
    if arguments.random { Ok(display::ending(&run, seed)?) } else { dialogue::hold(&runner, run, random_steps) }
}

/// Refuses a file with an error, and warns of a call that does nothing.
fn refuse_errors(runner: &Runner) -> Result<(), Failure> {
    if let Some(error) = runner.first_error() {
        return Err(Failure::Refused(Status::Failed, format!("a file with an error cannot run: {error}")));
    }
    if let Some(call) = runner.first(|found| found.code == Code::UndefinedProcess) {
        display::say(&format!("warning: {call}\n"))?;
    }
    Ok(())
}
