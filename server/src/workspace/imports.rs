//! Reads the files that a model imports, and tells where in them a range of an answer lies.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::{self, Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use mobilens_ide::{Calculus, Dialect, Imports, Loader, TextRange};

use super::lines::{Lines, Unit};
use super::size_limit;
use super::size_limit::MAX_SIZE;
use super::source::Source;

/// The imports of one text.
#[derive(Default)]
pub struct ImportedFiles {
    pub imports: Arc<Imports>,
    /// For each imported file: its path for the user, and its lines.
    shown: Vec<(PathBuf, Lines)>,
    /// Each path that was followed, whether or not it led to a file.
    followed: HashMap<PathBuf, Followed>,
}

/// A range in an imported file.
pub struct ImportedRange<'a> {
    /// The position of the file among [`Imports::files`].
    pub position: usize,
    pub path: &'a Path,
    pub text: &'a str,
    pub lines: &'a Lines,
    pub range: TextRange,
}

/// What the command line or the editor knows about an imported file. Both functions take its [`identity`].
pub struct ImportLookup<'a> {
    pub unsaved: &'a dyn Fn(&Path) -> Option<Arc<str>>,
    pub dialect: &'a dyn Fn(&Path) -> Result<Option<Dialect>, String>,
}

#[derive(PartialEq, Eq)]
struct Followed {
    identity: PathBuf,
    stamp: Option<(Option<SystemTime>, u64)>,
}

impl ImportedFiles {
    pub fn gather(
        text: &str,
        path: Option<&Path>,
        calculus: Calculus,
        dialect: Option<Dialect>,
        lookup: ImportLookup,
    ) -> Self {
        let room = MAX_SIZE.saturating_sub(text.len());
        let mut files = Files { lookup, calculus, followed: HashMap::new(), read: HashMap::new(), room };
        let home = path.map(|path| (path, &mut files as &mut dyn Loader));
        let imports = Imports::gather(text, calculus, dialect, home);
        let folder = path.and_then(Path::parent).unwrap_or(Path::new(""));
        let shown = imports.files().iter().map(|file| (shown(folder, &file.name, &file.path), Lines::new(&file.text)));
        let followed = files.followed.into_iter().filter(|(followed, _)| Some(followed.as_path()) != path).collect();
        Self { shown: shown.collect(), imports: imports.into(), followed }
    }

    /// Gives nothing for a range in the importing file.
    pub fn locate(&self, range: TextRange) -> Option<ImportedRange<'_>> {
        let (position, range) = self.imports.locate(range)?;
        let (path, lines) = &self.shown[position];
        Some(ImportedRange { position, path, text: &self.imports.files()[position].text, lines, range })
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.shown.iter().map(|(path, _)| path.as_path())
    }

    /// Whether an import names this file, which need not exist.
    pub fn wants(&self, identity: &Path) -> bool {
        self.followed.values().any(|followed| followed.identity == identity)
    }

    /// Whether an imported file has changed, come or gone on disk since the imports were read.
    pub fn is_stale(&self) -> bool {
        self.followed.iter().any(|(path, followed)| *followed != Followed::now(path))
    }
}

impl ImportedRange<'_> {
    /// The lines and columns of its start and its end, from 0.
    pub fn ends(&self, unit: Unit) -> [(u32, u32); 2] {
        [self.range.start(), self.range.end()].map(|offset| self.lines.position(self.text, offset.into(), unit))
    }
}

/// The canonical path, as far as the file and its folder exist.
pub fn identity(path: &Path) -> PathBuf {
    let in_folder = || Some(fs::canonicalize(path.parent()?).ok()?.join(path.file_name()?));
    fs::canonicalize(path).ok().or_else(in_folder).or_else(|| path::absolute(path).ok()).unwrap_or_else(|| path.into())
}

/// A path in the style of the importer's, unless a link makes that one lead elsewhere.
fn shown(folder: &Path, name: &Path, file: &Path) -> PathBuf {
    let (mut folder, mut name) = (folder, name);
    while let (Ok(rest), Some(_), Some(parent)) = (name.strip_prefix(".."), folder.file_name(), folder.parent()) {
        (folder, name) = (parent, rest);
    }
    Some(folder.join(name)).filter(|path| identity(path) == file).unwrap_or_else(|| file.into())
}

impl Followed {
    fn now(path: &Path) -> Self {
        let stamp = fs::metadata(path).ok().map(|metadata| (metadata.modified().ok(), metadata.len()));
        Self { identity: identity(path), stamp }
    }
}

type Outcome = Result<(Arc<str>, Option<Dialect>), String>;

struct Files<'a> {
    lookup: ImportLookup<'a>,
    calculus: Calculus,
    followed: HashMap<PathBuf, Followed>,
    /// A file that fails is asked for again at each import of it.
    read: HashMap<PathBuf, Outcome>,
    /// How many more bytes of text fit. The analysis has the same limit; this one stops the reading too.
    room: usize,
}

impl Loader for Files<'_> {
    fn identify(&mut self, path: &Path) -> PathBuf {
        self.followed.entry(path.into()).or_insert_with(|| Followed::now(path)).identity.clone()
    }

    fn read(&mut self, file: &Path) -> Outcome {
        if let Some(outcome) = self.read.get(file) {
            return outcome.clone();
        }
        let outcome = self.read_anew(file);
        self.read.insert(file.into(), outcome.clone());
        outcome
    }
}

impl Files<'_> {
    fn read_anew(&mut self, file: &Path) -> Outcome {
        let text = (self.lookup.unsaved)(file).map_or_else(|| self.read_saved(file), Ok)?;
        let dialect = (self.lookup.dialect)(file)?;
        self.room = self.room_after(text.len())?;
        Ok((text, dialect))
    }

    fn read_saved(&self, file: &Path) -> Result<Arc<str>, String> {
        let size = match fs::metadata(file) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Err("there is no such file".into()),
            Err(error) => return Err(error.to_string()),
            // Reading a pipe or a device could wait for ever.
            Ok(metadata) if !metadata.is_file() => return Err("it is not a plain file".into()),
            Ok(metadata) => usize::try_from(metadata.len()).unwrap_or(usize::MAX),
        };
        if size > self.room {
            self.room_after(least_text(file, size).map_err(|error| error.to_string())?)?;
        }
        let text = Source { path: Some(file.into()), calculus: self.calculus }.read()?;
        Ok(text.ok_or_else(|| size_limit::too_large_to("import"))?.into())
    }

    fn room_after(&self, length: usize) -> Result<usize, String> {
        self.room.checked_sub(length).ok_or_else(|| match length {
            ..=MAX_SIZE => format!("with it, the file and its imports are longer than {} MiB", MAX_SIZE >> 20),
            _ => size_limit::too_large_to("import"),
        })
    }
}

/// The fewest bytes of text that a file of this size can hold. Only a byte-order mark and UTF-16 shrink on decoding,
/// and UTF-16 shows by the zero byte in each ASCII character.
fn least_text(file: &Path, size: usize) -> io::Result<usize> {
    const SAMPLE: u64 = 16 << 10;
    let mut start = Vec::new();
    File::open(file)?.take(SAMPLE).read_to_end(&mut start)?;
    Ok(size.saturating_sub("\u{feff}".len()) / if start.contains(&0) { 2 } else { 1 })
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    #[test]
    fn a_file_that_fails_is_tried_once_however_it_is_named() {
        let (folder, tries) = (tempfile::tempdir().unwrap(), Cell::new(0));
        let oversized: Arc<str> = " ".repeat(MAX_SIZE + 1).into();
        let unsaved = |file: &Path| {
            tries.set(tries.get() + 1);
            file.ends_with("huge.pi").then(|| oversized.clone())
        };
        let text = r#"import "huge.pi"; import "./huge.pi"; import "gone.pi";"#.repeat(100);
        let lookup = ImportLookup { unsaved: &unsaved, dialect: &|_| Ok(None) };
        let imported = ImportedFiles::gather(&text, Some(&folder.path().join("a.pi")), Calculus::Pi, None, lookup);
        assert_eq!((imported.imports.files().len(), tries.get()), (0, 2));
    }
}
