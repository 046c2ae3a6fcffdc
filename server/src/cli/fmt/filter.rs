//! `fmt -`. An editor replaces its buffer by the output, so whatever goes wrong, the input comes back.

use std::io::{self, ErrorKind, IsTerminal, Write};

use crate::cli::output::{print, print_bytes};
use crate::presentation::printable;
use crate::workspace::encoding;

#[derive(Default)]
pub struct Filter {
    /// As much of standard input as has been read.
    pub input: Vec<u8>,
    /// What to write in its place.
    pub output: Option<Vec<u8>>,
}

impl Filter {
    pub fn finish(self) -> io::Result<()> {
        let bytes = self.output.as_ref().unwrap_or(&self.input);
        if io::stdout().is_terminal() {
            let text = encoding::decode(bytes).map_or_else(|_| String::from_utf8_lossy(bytes).into(), |it| it.0);
            let text = text.replace("\r\n", "\n");
            return print(&text.split(['\r', '\n']).map(printable::visible).collect::<Vec<_>>().join("\n"));
        }
        print_bytes(bytes)?;
        // Nobody should have to type a text only to get it back.
        if self.output.is_some() || io::stdin().is_terminal() {
            return Ok(());
        }
        match io::copy(&mut io::stdin().lock(), &mut io::stdout()).and_then(|_| io::stdout().flush()) {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                Err(io::Error::new(error.kind(), format!("cannot pass standard input through: {error}")))
            }
            _ => Ok(()),
        }
    }
}
