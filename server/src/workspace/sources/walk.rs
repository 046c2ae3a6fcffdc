//! Finds the models below a folder.
//!
//! Of git's rules only `.gitignore` counts. The others belong to one machine, and CI would check other files.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use ignore::gitignore::Gitignore;
use mobilens_ide::Calculus;

use crate::workspace::source::{calculus_of, canonical, unreadable};

#[derive(Default)]
pub struct Walk {
    /// The models sorted by name, and among them the folders that cannot be read.
    pub models: Vec<Result<(PathBuf, Calculus), String>>,
    /// The folders that were entered, by their canonical paths, so that links make no loop.
    pub folders: HashSet<PathBuf>,
    /// Whether a model or a folder was left out.
    pub has_ignored: bool,
}

impl Walk {
    pub fn of(folder: &Path) -> Self {
        let absolute = canonical(folder);
        let under = |rules: Option<&Rules>| {
            let mut walk = Self::default();
            walk.folder(folder, &absolute, rules);
            walk
        };
        let walk = under(Rules::above(&absolute).as_ref());
        // The user has named this folder, so the folders above it cannot leave out all of it.
        if walk.models.is_empty() && walk.has_ignored { under(None) } else { walk }
    }

    /// `absolute` is the path that the rules see, in which a link below the start stays a link.
    fn folder(&mut self, folder: &Path, absolute: &Path, outer: Option<&Rules>) {
        if !self.folders.insert(canonical(folder)) {
            return;
        }
        let names = fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.file_name())).collect());
        let mut names: Vec<_> = match names {
            Ok(names) => names,
            Err(error) => return self.models.push(Err(unreadable(&folder.to_string_lossy(), &error))),
        };
        names.retain(|name| !name.as_encoded_bytes().starts_with(b"."));
        names.sort();
        let rules = Rules { own: vec![gitignore(absolute)], outer: outer.filter(|_| !is_repository(absolute)) };
        for name in names {
            let (path, absolute) = (folder.join(&name), absolute.join(&name));
            let metadata = fs::metadata(&path);
            let is_folder = metadata.as_ref().is_ok_and(fs::Metadata::is_dir);
            // Reading a pipe or a device could wait for ever. A broken link is reported when it is read.
            let is_file = metadata.map_or(true, |metadata| metadata.is_file());
            match calculus_of(&name.to_string_lossy()).filter(|_| is_file) {
                None if !is_folder => {}
                _ if rules.ignore(&absolute, is_folder) => self.has_ignored = true,
                None => self.folder(&path, &absolute, Some(&rules)),
                Some(calculus) => self.models.push(Ok((path, calculus))),
            }
        }
    }
}

/// The `.gitignore` files that govern a folder, the nearest first.
struct Rules<'a> {
    own: Vec<Gitignore>,
    outer: Option<&'a Rules<'a>>,
}

impl Rules<'_> {
    /// The rules of the folders above this one, up to the root of the repository if there is one.
    fn above(folder: &Path) -> Option<Self> {
        let inner = folder.ancestors().take_while(|folder| !is_repository(folder));
        let own: Vec<_> = inner.filter_map(Path::parent).map(gitignore).collect();
        (!own.is_empty()).then_some(Self { own, outer: None })
    }

    fn ignore(&self, path: &Path, is_folder: bool) -> bool {
        let files = std::iter::successors(Some(self), |rules| rules.outer).flat_map(|rules| &rules.own);
        files.map(|file| file.matched(path, is_folder)).find(|it| !it.is_none()).is_some_and(|it| it.is_ignore())
    }
}

/// Like git, it passes over a line that is no pattern.
fn gitignore(folder: &Path) -> Gitignore {
    let path = folder.join(".gitignore");
    if path.is_file() { Gitignore::new(path).0 } else { Gitignore::empty() }
}

fn is_repository(folder: &Path) -> bool {
    folder.join(".git").exists()
}
