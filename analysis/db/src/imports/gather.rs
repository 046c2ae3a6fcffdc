//! Follows imports depth first, and reads each file once.

use std::path::{Component, Path, PathBuf};

use mobilens_syntax::{Calculus, Dialect, ErrorKind, MAX_MEBIBYTES, Parse, TextRange, TextSize, ast};
use rustc_hash::FxHashMap;

use super::files::{Fault, FaultKind, GAP, Imported, Imports, Loader};

/// How many files of a cycle are named. More would not fit into a message.
const MOST_NAMED: usize = 13;

impl Imports {
    /// Follows the imports of a text. `home` is the path of its file, if it has one, and the way to other files.
    pub fn gather(
        text: &str,
        calculus: Calculus,
        dialect: Option<Dialect>,
        home: Option<(&Path, &mut dyn Loader)>,
    ) -> Self {
        if Self::are_possible(text) { gather(text, calculus, dialect, home) } else { Self::default() }
    }

    /// False for nearly every text without an import, and much faster than parsing it.
    pub fn are_possible(text: &str) -> bool {
        let is_word = |(start, word): (usize, &str)| !text[start + word.len()..].starts_with(char::is_alphanumeric);
        let has_path = |(start, word): (usize, &str)| text[start + word.len()..].trim_start().starts_with(['"', '“']);
        // `contains` is several times as fast as `match_indices`, and this runs on every edit.
        text.contains("import") && text.match_indices("import").any(is_word)
            || text.contains("input") && text.match_indices("input").any(has_path)
    }
}

fn gather(text: &str, calculus: Calculus, dialect: Option<Dialect>, home: Option<(&Path, &mut dyn Loader)>) -> Imports {
    let pending = written(&mobilens_syntax::parse_as(text, calculus, dialect), TextSize::new(0));
    let Some((path, loader)) = home else {
        let fault = |Written { path, range, .. }| Fault { range, path, kind: FaultKind::NoFolder };
        return Imports { faults: pending.into_iter().rev().map(fault).collect(), ..Imports::default() };
    };
    let root = Visit { path: loader.identify(path), name: path.file_name().unwrap_or_default().into(), pending };
    let seen = [(root.path.clone(), Seen::InChain(0))].into_iter().collect();
    Walk { loader, calculus, imports: Imports::default(), chain: vec![root], seen, end: text.len() }.run()
}

/// The path of an import.
struct Written {
    path: String,
    range: TextRange,
    /// Whether it follows the Workbench's `input`. That tool's files have no fixed extension.
    is_input: bool,
}

/// The paths that a file imports, last first.
fn written(parse: &Parse, start: TextSize) -> Vec<Written> {
    let paths = parse.tree().items().filter_map(|item| match item {
        ast::Item::Import(import) => Some(Written {
            path: import.path().unwrap_or_default(),
            range: import.path_range()? + start,
            is_input: import.is_input(),
        }),
        _ => None,
    });
    let mut paths: Vec<_> = paths.collect();
    paths.reverse();
    paths
}

struct Walk<'a> {
    loader: &'a mut dyn Loader,
    calculus: Calculus,
    imports: Imports,
    /// The file itself, then each that the one before is importing.
    chain: Vec<Visit>,
    seen: FxHashMap<PathBuf, Seen>,
    /// Of the last text.
    end: usize,
}

struct Visit {
    path: PathBuf,
    name: PathBuf,
    pending: Vec<Written>,
}

#[derive(Clone, Copy)]
enum Seen {
    /// At this depth.
    InChain(usize),
    /// At this position among the files.
    Done(usize),
}

impl Walk<'_> {
    fn run(mut self) -> Imports {
        let mut positions = Vec::new();
        while let Some(importer) = self.chain.last_mut() {
            let Some(written) = importer.pending.pop() else {
                let finished = self.chain.pop().zip(positions.pop());
                self.seen.extend(finished.map(|(visit, position)| (visit.path, Seen::Done(position))));
                continue;
            };
            let beside = |file: &Path| file.parent().unwrap_or(file).join(&written.path);
            let (path, name) = (beside(&importer.path), tidied(&beside(&importer.name)));
            let depth = self.chain.len();
            match self.follow(&path, name, &written) {
                Ok(position) => {
                    self.imports.links.push((written.range, position));
                    positions.extend((self.chain.len() > depth).then_some(position));
                }
                Err(fault) => self.imports.faults.push(fault),
            }
        }
        self.imports
    }

    /// The position of the file, which is read if it is new.
    fn follow(&mut self, path: &Path, name: PathBuf, written: &Written) -> Result<usize, Fault> {
        let &Written { path: ref written, range, is_input } = written;
        let fault = |kind| Fault { range, path: written.clone(), kind };
        if written.is_empty() {
            return Err(fault(FaultKind::Empty));
        }
        let calculus = Path::new(written).extension().and_then(|it| Calculus::from_extension(it.to_str()?));
        if calculus.map_or(!is_input, |calculus| calculus != self.calculus) {
            return Err(fault(FaultKind::OtherCalculus(self.calculus)));
        }
        let path = self.loader.identify(path);
        match self.seen.get(&path) {
            Some(&Seen::Done(position)) => return Ok(position),
            Some(&Seen::InChain(depth)) => {
                let cycle = &self.chain[depth..];
                let first = cycle.iter().take(MOST_NAMED).map(|visit| visit.name.clone()).collect();
                return Err(fault(FaultKind::Cycle { first, length: cycle.len() }));
            }
            None => {}
        }
        let (text, dialect) = self.loader.read(&path).map_err(|cause| fault(FaultKind::Unreadable(cause)))?;
        let start = self.end + GAP.len();
        if start + text.len() > MAX_MEBIBYTES << 20 {
            return Err(fault(FaultKind::TooLarge));
        }
        // Without our extension only its own marks vouch for a file, and no message may quote just any file.
        let dialect = dialect.filter(|_| calculus.is_some());
        let parse = mobilens_syntax::parse_as(&text, self.calculus, dialect);
        if calculus.is_none() && parse.dialect() != Dialect::Mwb {
            return Err(fault(FaultKind::NotOfWorkbench));
        }
        if parse.errors().iter().any(|error| error.kind == ErrorKind::Foreign) {
            return Err(fault(FaultKind::Foreign));
        }
        self.end = start + text.len();
        let start = TextSize::new(start as u32);
        self.seen.insert(path.clone(), Seen::InChain(self.chain.len()));
        self.chain.push(Visit { path: path.clone(), name: name.clone(), pending: self::written(&parse, start) });
        let import = self.imports.anchor(range);
        self.imports.files.push(Imported { path, name, text, start, import, dialect, parse });
        Ok(self.imports.files.len() - 1)
    }
}

/// Without `.`, and without a folder that `..` leaves again.
fn tidied(path: &Path) -> PathBuf {
    let mut tidied = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if tidied.file_name().is_some() => _ = tidied.pop(),
            _ => tidied.push(component),
        }
    }
    tidied
}
