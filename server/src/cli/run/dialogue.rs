//! Asks the user for each step.

use std::io;

use mobilens_ide::{RandomSteps, Run, RunScript};

use super::display;
use super::display::{LISTED, say};
use super::prompt::Prompt;
use crate::cli::failure::{Failure, trouble};
use crate::cli::runner::Runner;

const HELP: &str = "\
NUMBER      take that step; Enter takes the first
undo [N]    take back the last step, or the last N
random [N]  take steps at random
all         list every possible step
history     show the run so far
quit        leave; so does the end of the input
`u`, `r`, `a` and `q` are short for these.";

#[derive(Clone, Copy)]
enum Command {
    Take(usize),
    Undo(usize),
    Random(Option<usize>),
    All,
    History,
    Help,
    Quit,
}

/// Goes on from a run that has been shown.
pub fn hold(runner: &Runner, mut run: Run, mut random_steps: RandomSteps) -> Result<(), Failure> {
    display::enabled(&run, LISTED)?;
    say("Type a step's number, or `undo`, `random`, `help` or `quit`.")?;
    let mut prompt = Prompt::new();
    while let Some(line) = prompt.read_line()? {
        let (taken, offered) = (run.steps.len(), run.enabled.len());
        let (mut choices, mut more) = (run.script.choices.clone(), None);
        let remark = match parse(&line) {
            Some(Command::Quit) => break,
            None => Some(format!("`{}` is not a step or a command; `help` lists them.", line.trim())),
            Some(Command::Help) => Some(HELP.to_owned()),
            Some(Command::Take(_) | Command::Random(_)) if offered == 0 => {
                Some("No step is possible; `undo` goes back.".to_owned())
            }
            Some(Command::Take(number)) if !(1..=offered).contains(&number) => {
                Some(format!("There is no step {number}; the list ends at {offered}."))
            }
            Some(Command::Undo(_)) if taken == 0 => Some("There is nothing to undo.".to_owned()),
            Some(Command::All) => {
                display::enabled(&run, usize::MAX)?;
                continue;
            }
            Some(Command::History) => {
                display::history(&run, None)?;
                display::enabled(&run, LISTED)?;
                continue;
            }
            Some(Command::Take(number)) => {
                choices.push(number - 1);
                None
            }
            Some(Command::Undo(steps)) => {
                choices.truncate(taken.saturating_sub(steps));
                None
            }
            Some(Command::Random(steps)) => {
                more = Some(RandomSteps { steps: steps.unwrap_or(random_steps.steps), ..random_steps });
                random_steps.seed = random_steps.seed.wrapping_add(1);
                None
            }
        };
        match remark.map_or_else(|| runner.run(&RunScript { choices, ..run.script }, more), |it| Err(trouble(it))) {
            Ok(next) => run = show_change(next, taken)?,
            Err(Failure::Refused(_, remark)) => say(&remark)?,
            Err(failure) => return Err(failure),
        }
    }
    Ok(())
}

/// `taken` is how many steps the run had before.
fn show_change(run: Run, taken: usize) -> io::Result<Run> {
    say("")?;
    match run.steps.len() {
        steps if steps > taken => display::steps_from(&run, taken, None)?,
        steps => {
            say(&if steps == 0 { "Back at the start:\n".to_owned() } else { format!("Back after step {steps}:\n") })?;
            display::state(&run, steps)?;
        }
    }
    if run.is_cut_short {
        say("Stopped, since the run has grown too large.")?;
    }
    display::enabled(&run, LISTED)?;
    Ok(run)
}

fn parse(line: &str) -> Option<Command> {
    let line = line.to_lowercase();
    let (word, count) = match line.split_whitespace().collect::<Vec<_>>()[..] {
        [] => return Some(Command::Take(1)),
        [word] => (word, None),
        [word, count] => (word, Some(count.parse().ok()?)),
        _ => return None,
    };
    Some(match (word, count) {
        ("u" | "undo", _) => Command::Undo(count.unwrap_or(1)),
        ("r" | "random", _) => Command::Random(count),
        ("a" | "all", None) => Command::All,
        ("history", None) => Command::History,
        ("h" | "help" | "?", None) => Command::Help,
        ("q" | "quit" | "exit", None) => Command::Quit,
        (number, None) => Command::Take(number.parse().ok()?),
        _ => return None,
    })
}
