//! Finds and reads the models that the command line names. An error is a message that starts with the path.

mod walk;

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use self::walk::Walk;
use crate::encoding::{self, Encoding};
use crate::language::{Language, MAX_SIZE};

/// The limit is on the text, which in UTF-16 takes twice the room and a mark.
const MAX_BYTES: usize = 2 * MAX_SIZE + 2;

pub struct Source {
    /// Nothing for standard input.
    pub path: Option<PathBuf>,
    pub language: Language,
}

/// The models in the order of the arguments, each once.
pub fn find(paths: &[PathBuf], fallback: Option<Language>) -> Vec<Result<Source, String>> {
    let mut search = Search::default();
    for path in paths {
        if let Err(problem) = search.argument(path, fallback) {
            search.found.push(Err(problem));
        }
    }
    search.found
}

#[derive(Default)]
struct Search {
    found: Vec<Result<Source, String>>,
    /// The canonical paths of files and folders, so that links make no duplicates.
    seen: HashSet<PathBuf>,
}

impl Search {
    fn argument(&mut self, path: &Path, fallback: Option<Language>) -> Result<(), String> {
        let name = path.to_string_lossy();
        if name == "-" {
            let language = fallback.ok_or("standard input needs `--calculus pi` or `--calculus amb`")?;
            if self.seen.insert(path.into()) {
                self.found.push(Ok(Source { path: None, language }));
            }
        } else if fs::metadata(path).map_err(|error| unreadable(&name, &error))?.is_dir() {
            self.folder(path)?;
        } else {
            let unknown =
                || format!("{name}: not a .pi, .amb, .spi, .join or .bio file; name its calculus with `--calculus`");
            self.file(path, Language::of_path(&name).or(fallback).ok_or_else(unknown)?);
        }
        Ok(())
    }

    fn folder(&mut self, folder: &Path) -> Result<(), String> {
        let Walk { models, folders, has_ignored, .. } = Walk::of(folder);
        if models.is_empty() && !self.overlaps_earlier_argument(folder) {
            let but = if has_ignored { ", apart from what a .gitignore leaves out" } else { "" };
            let name = folder.display();
            return Err(format!("{name}: there is no .pi, .amb, .spi, .join or .bio file in this folder{but}"));
        }
        self.seen.extend(folders);
        for model in models {
            match model {
                Ok((path, language)) => self.file(&path, language),
                Err(problem) => self.found.push(Err(problem)),
            }
        }
        Ok(())
    }

    fn file(&mut self, path: &Path, language: Language) {
        if self.seen.insert(canonical(path)) {
            self.found.push(Ok(Source { path: Some(path.into()), language }));
        }
    }

    fn overlaps_earlier_argument(&self, folder: &Path) -> bool {
        let folder = canonical(folder);
        self.seen.iter().any(|seen| seen.starts_with(&folder))
    }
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

    /// The same, with how it was saved.
    pub fn read_encoded(&self) -> Result<Option<(String, Encoding)>, String> {
        let mut bytes = Vec::new();
        self.read_bytes(&mut bytes)?;
        self.decode(&bytes)
    }

    /// Stops once it is clear that there are too many. What was read before an error stays in `bytes`.
    pub fn read_bytes(&self, bytes: &mut Vec<u8>) -> Result<(), String> {
        let limit = MAX_BYTES as u64 + 1;
        let read = match &self.path {
            Some(path) => File::open(path).and_then(|file| file.take(limit).read_to_end(bytes)),
            None => io::stdin().take(limit).read_to_end(bytes),
        };
        read.map(drop).map_err(|error| unreadable(&self.name(), &error))
    }

    /// Nothing if the text is too large.
    pub fn decode(&self, bytes: &[u8]) -> Result<Option<(String, Encoding)>, String> {
        if bytes.len() > MAX_BYTES {
            return Ok(None);
        }
        let decoded = encoding::decode_model(bytes, self.language.calculus());
        let (text, encoding) = decoded.map_err(|problem| format!("{}:{problem}", self.name()))?;
        Ok((text.len() <= MAX_SIZE).then_some((text, encoding)))
    }
}

fn canonical(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.into())
}

fn unreadable(name: &str, error: &io::Error) -> String {
    match error.kind() {
        ErrorKind::NotFound => format!("{name}: no such file or folder"),
        _ => format!("{name}: cannot read it: {error}"),
    }
}
