//! Prints states and steps.

use std::io::{self, Write};

use mobilens_ide::{Replay, Run};

use crate::presentation::printable::{self, escape};

/// How many enabled steps are listed unless the user asks for all, so that they fit a terminal of 24 rows.
pub const LISTED: usize = 20;

/// Every state, and the steps between them.
pub fn history(run: &Run, loop_start: Option<usize>) -> io::Result<()> {
    state(run, 0)?;
    steps_from(run, 0, loop_start)
}

pub fn steps_from(run: &Run, first: usize, loop_start: Option<usize>) -> io::Result<()> {
    for (index, step) in run.steps.iter().enumerate().skip(first) {
        let repeated = if loop_start.is_some_and(|start| index >= start) { " (loop)" } else { "" };
        say(&format!("Step {}{repeated}: {}\n", index + 1, step.message))?;
        state(run, index + 1)?;
    }
    Ok(())
}

pub fn state(run: &Run, index: usize) -> io::Result<()> {
    let state = &run.states[index];
    let mut text: String = state.process.lines().map(|line| format!("    {line}\n")).collect();
    if !state.learnt.is_empty() {
        text += &format!("    // the context knows {}\n", state.learnt.join(", "));
    }
    say(&text)
}

pub fn enabled(run: &Run, most: usize) -> io::Result<()> {
    if run.enabled.is_empty() {
        return say("No step is possible.");
    }
    for (number, step) in (1..).zip(run.enabled.iter().take(most)) {
        say(&format!("{number:>3}) {}", step.message))?;
    }
    if run.enabled.len() > most {
        say(&format!("     and {} more; `all` lists them", run.enabled.len() - most))?;
    } else if run.has_more {
        say("     and more ways for the context to choose names, which are left out")?;
    }
    Ok(())
}

pub fn replay(run: &Run, replay: &Replay) -> io::Result<()> {
    history(run, replay.loop_start)?;
    say(&replay.summary)
}

/// Why a random run has ended, and how to get it again.
pub fn ending(run: &Run, seed: u64) -> io::Result<()> {
    let why = match run.enabled.is_empty() {
        true => "No step is possible.",
        false if run.is_cut_short => "Stopped, since the run has grown too large.",
        false => "Stopped; `--steps` allows more.",
    };
    say(&format!("{why} `--seed {seed}` repeats this run."))
}

pub fn say(text: &str) -> io::Result<()> {
    let mut output = io::stdout().lock();
    text.split('\n').try_for_each(|line| writeln!(output, "{}", printable::lines(&escape(line))))
}
