//! Reads the user's commands: with line editing and history on a terminal, and plainly from anywhere else.

use std::io::{self, BufRead, IsTerminal, Read, Write};

use rustyline::error::ReadlineError;
use rustyline::{Config, DefaultEditor};

use super::display::say;

const PROMPT: &str = "> ";

/// A plain line is cut after this many bytes, so that endless input cannot fill the memory. No command is as long.
const LONGEST_LINE: u64 = 4096;

pub struct Prompt {
    /// There is no editor unless both the input and the output are a terminal.
    editor: Option<DefaultEditor>,
}

impl Prompt {
    pub fn new() -> Self {
        // Without bracketed paste, each pasted line is a command of its own.
        let config = Config::builder().auto_add_history(true).bracketed_paste(false).build();
        let is_terminal = io::stdin().is_terminal() && io::stdout().is_terminal();
        Self { editor: is_terminal.then(|| DefaultEditor::with_config(config).ok()).flatten() }
    }

    /// Gives nothing at the end of the input, and after Ctrl-C.
    pub fn read_line(&mut self) -> io::Result<Option<String>> {
        let Some(editor) = &mut self.editor else { return read_plain_line() };
        match editor.readline(PROMPT) {
            Ok(line) => Ok(Some(line)),
            Err(ReadlineError::Eof | ReadlineError::Interrupted) => Ok(None),
            // The editor reads only UTF-8, and another encoding must not cost the user the run.
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                self.editor = None;
                read_plain_line()
            }
            Err(error) => Err(io::Error::other(error)),
        }
    }
}

fn read_plain_line() -> io::Result<Option<String>> {
    write!(io::stdout(), "{PROMPT}")?;
    io::stdout().flush()?;
    let (mut input, mut bytes) = (io::stdin().lock(), Vec::new());
    if input.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut bytes)? == 0 {
        say("")?;
        return Ok(None);
    }
    if bytes.len() as u64 == LONGEST_LINE && !bytes.ends_with(b"\n") {
        input.skip_until(b'\n')?;
    }
    let line = String::from_utf8_lossy(&bytes).into_owned();
    // A terminal has shown it already.
    if !input.is_terminal() {
        say(line.trim_end())?;
    }
    Ok(Some(line))
}
