//! Follows imports depth first, and reads each file once.

use std::path::{Component, Path, PathBuf};

use mobilens_syntax::{Calculus, Dialect, ErrorKind, MAX_MEBIBYTES, Parse, TextRange, TextSize, ast};
use rustc_hash::FxHashMap;

use super::{Fault, GAP, Imported, Imports, Loader};

/// How many files of a cycle are named.
const MOST_NAMED: usize = 12;

pub(super) fn gather(
    text: &str,
    calculus: Calculus,
    dialect: Option<Dialect>,
    home: Option<(&Path, &mut dyn Loader)>,
) -> Imports {
    let pending = written(&mobilens_syntax::parse_as(text, calculus, dialect), TextSize::new(0));
    let Some((path, loader)) = home else {
        let fault = |Written { path, range, .. }| Fault {
            range,
            title: "Import without a folder",
            message: format!("This text is not in a file, so there is no folder in which to look for `{path}`."),
            hint: "Save it as a file first.",
        };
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
        let fault = |title, message, hint| Fault { range, title, message, hint };
        if written.is_empty() {
            return Err(fault(
                "Empty import",
                "This import names no file.".to_owned(),
                "Write a path between the quotes.",
            ));
        }
        let calculus = Path::new(written).extension().and_then(|it| Calculus::from_extension(it.to_str()?));
        if calculus.map_or(!is_input, |calculus| calculus != self.calculus) {
            let message =
                format!("`{written}` is not a `.{}` file, so it cannot be imported here.", self.calculus.extension());
            return Err(fault("Not this calculus", message, "Import a file of the same calculus, with its extension."));
        }
        let path = self.loader.identify(path);
        match self.seen.get(&path) {
            Some(&Seen::Done(position)) => return Ok(position),
            Some(&Seen::InChain(depth)) => {
                return Err(fault(
                    "Import cycle",
                    self.cycle(depth),
                    "Move what the files share into a file of its own.",
                ));
            }
            None => {}
        }
        let (text, dialect) = self.loader.read(&path).map_err(|cause| {
            let message = format!("`{written}` cannot be imported: {cause}.");
            fault("File not imported", message, "A path starts at the folder of the file that it is written in.")
        })?;
        let start = self.end + GAP.len();
        if start + text.len() > MAX_MEBIBYTES << 20 {
            let message = format!("With `{written}`, the file and its imports are longer than {MAX_MEBIBYTES} MiB.");
            return Err(fault("Imports too large", message, "Check the parts of the model one by one."));
        }
        // Without our extension only its own marks vouch for a file, and no message may quote just any file.
        let dialect = dialect.filter(|_| calculus.is_some());
        let parse = mobilens_syntax::parse_as(&text, self.calculus, dialect);
        if calculus.is_none() && parse.dialect() != Dialect::Mwb {
            let message = format!("`{written}` is not a file of the Mobility Workbench, so it cannot be imported.");
            return Err(fault("Not a model", message, "If it is a model, give it the extension `.pi`."));
        }
        if parse.errors().iter().any(|error| error.kind == ErrorKind::Foreign) {
            let message = format!("`{written}` is in another language, so it cannot be imported.");
            return Err(fault("Not a model", message, "If it is a model, add `// mobilens: dialect native` to it."));
        }
        self.end = start + text.len();
        let start = TextSize::new(start as u32);
        self.seen.insert(path.clone(), Seen::InChain(self.chain.len()));
        self.chain.push(Visit { path: path.clone(), name: name.clone(), pending: self::written(&parse, start) });
        let import = self.imports.anchor(range);
        self.imports.files.push(Imported { path, name, text, start, import, dialect, parse });
        Ok(self.imports.files.len() - 1)
    }

    fn cycle(&self, depth: usize) -> String {
        let (cycle, quoted) = (&self.chain[depth..], |visit: &Visit| format!("`{}`", visit.name.display()));
        let first = quoted(&cycle[0]);
        if cycle.len() == 1 {
            return format!("{first} imports itself.");
        }
        let mut others: Vec<_> = cycle[1..].iter().take(MOST_NAMED).map(quoted).collect();
        others.extend((cycle.len() > MOST_NAMED + 1).then(|| "…".to_owned()));
        format!("The imports form a cycle: {first} imports {}, which imports {first}.", others.join(", which imports "))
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
