//! Finds the models that a list of files and folders names. An error is a message that starts with the path.

mod walk;

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use mobilens_ide::Calculus;

use self::walk::Walk;
use super::source::{Source, calculus_of, canonical, unreadable};
use crate::presentation::calculi;

/// The models in the order of the arguments, each once.
pub fn find(paths: &[PathBuf], fallback: Option<Calculus>) -> Vec<Result<Source, String>> {
    let mut finder = Finder::default();
    for path in paths {
        if let Err(problem) = finder.argument(path, fallback) {
            finder.found.push(Err(problem));
        }
    }
    finder.found
}

#[derive(Default)]
struct Finder {
    found: Vec<Result<Source, String>>,
    /// The canonical paths of files and folders, so that links make no duplicates.
    seen: HashSet<PathBuf>,
}

impl Finder {
    fn argument(&mut self, path: &Path, fallback: Option<Calculus>) -> Result<(), String> {
        let name = path.to_string_lossy();
        if name == "-" {
            let calculus = fallback
                .ok_or_else(|| format!("standard input needs `--calculus` with {}", calculi::listed("", "or")))?;
            if self.seen.insert(path.into()) {
                self.found.push(Ok(Source { path: None, calculus }));
            }
        } else if fs::metadata(path).map_err(|error| unreadable(&name, &error))?.is_dir() {
            self.folder(path)?;
        } else {
            let unknown = || format!("{name}: not a {} file; name its calculus with `--calculus`", extensions());
            self.file(path, calculus_of(&name).or(fallback).ok_or_else(unknown)?);
        }
        Ok(())
    }

    fn folder(&mut self, folder: &Path) -> Result<(), String> {
        let Walk { models, folders, has_ignored, .. } = Walk::of(folder);
        if models.is_empty() && !self.overlaps_earlier_argument(folder) {
            let but = if has_ignored { ", apart from what a .gitignore leaves out" } else { "" };
            let name = folder.display();
            return Err(format!("{name}: there is no {} file in this folder{but}", extensions()));
        }
        self.seen.extend(folders);
        for model in models {
            match model {
                Ok((path, calculus)) => self.file(&path, calculus),
                Err(problem) => self.found.push(Err(problem)),
            }
        }
        Ok(())
    }

    fn file(&mut self, path: &Path, calculus: Calculus) {
        if self.seen.insert(canonical(path)) {
            self.found.push(Ok(Source { path: Some(path.into()), calculus }));
        }
    }

    fn overlaps_earlier_argument(&self, folder: &Path) -> bool {
        let folder = canonical(folder);
        self.seen.iter().any(|seen| seen.starts_with(&folder))
    }
}

fn extensions() -> String {
    calculi::listed(".", "or")
}
