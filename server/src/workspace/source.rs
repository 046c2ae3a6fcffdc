//! Reads one model from a file or from standard input. An error is a message that starts with the path.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use mobilens_ide::Calculus;

use super::encoding;
use super::encoding::Encoding;
use super::size_limit::MAX_SIZE;

/// The limit is on the text, which in UTF-16 takes twice the room and a mark.
const MAX_BYTES: usize = 2 * MAX_SIZE + 2;

pub struct Source {
    /// Standard input has no path.
    pub path: Option<PathBuf>,
    pub calculus: Calculus,
}

impl Source {
    pub fn name(&self) -> String {
        self.path.as_ref().map_or_else(|| "<stdin>".into(), |path| path.display().to_string())
    }

    pub fn is_standard_input(&self) -> bool {
        self.path.is_none()
    }

    /// The text without a byte-order mark, or nothing if it is too large.
    pub fn read(&self) -> Result<Option<String>, String> {
        Ok(self.read_encoded()?.map(|(text, _)| text))
    }

    /// The text as [`Self::read`] gives it, and how it was saved.
    pub fn read_encoded(&self) -> Result<Option<(String, Encoding)>, String> {
        let mut bytes = Vec::new();
        self.read_bytes(&mut bytes)?;
        self.decode(&bytes)
    }

    /// Stops once it is clear that there are too many bytes. What was read before an error stays in `bytes`.
    pub fn read_bytes(&self, bytes: &mut Vec<u8>) -> Result<(), String> {
        let limit = MAX_BYTES as u64 + 1;
        let read = match &self.path {
            Some(path) => File::open(path).and_then(|file| file.take(limit).read_to_end(bytes)),
            None => io::stdin().take(limit).read_to_end(bytes),
        };
        read.map(drop).map_err(|error| unreadable(&self.name(), &error))
    }

    /// Gives nothing if the text is too large.
    pub fn decode(&self, bytes: &[u8]) -> Result<Option<(String, Encoding)>, String> {
        if bytes.len() > MAX_BYTES {
            return Ok(None);
        }
        let decoded = encoding::decode_model(bytes, self.calculus);
        let (text, encoding) = decoded.map_err(|problem| format!("{}:{problem}", self.name()))?;
        Ok((text.len() <= MAX_SIZE).then_some((text, encoding)))
    }
}

pub fn canonical(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.into())
}

pub fn unreadable(name: &str, error: &io::Error) -> String {
    match error.kind() {
        ErrorKind::NotFound => format!("{name}: no such file or folder"),
        _ => format!("{name}: cannot read it: {error}"),
    }
}

/// The calculus that the extension of a path or a URI names.
pub fn calculus_of(path: &str) -> Option<Calculus> {
    Calculus::from_extension(path.rsplit_once('.')?.1)
}
