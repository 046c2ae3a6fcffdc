//! A model that a command has read, with the files that it imports.

use std::panic::{self, AssertUnwindSafe};
use std::path::Path;
use std::sync::Arc;

use mobilens_ide::{AnalysisHost, Calculus, Cancellable, FileId, Options, TextRange, TextSize};

use super::flags::Flags;
use crate::workspace::imports::{ImportLookup, ImportedFiles, ImportedRange};
use crate::workspace::lines::Lines;
use crate::workspace::source::Source;
use crate::workspace::sources;

/// The id of the model in its [`Model::host`], which has no other file.
pub const FILE: FileId = FileId(0);

pub struct Model {
    /// The path as the user gave it, or `<stdin>`.
    pub path: String,
    pub calculus: Calculus,
    pub text: Arc<str>,
    pub lines: Lines,
    pub imported: ImportedFiles,
    options: Options,
}

/// Finds the file of a command that takes only one.
pub fn only_source(path: &Path, calculus: Option<Calculus>) -> Result<Source, String> {
    let found = (!path.is_dir()).then(|| sources::find(&[path.into()], calculus).pop()).flatten();
    found.ok_or_else(|| format!("{}: this is a folder; name one model", path.display()))?
}

impl Model {
    /// Reads the imports too. `flags` decide their dialects.
    pub fn new(source: &Source, text: String, options: Options, flags: &Flags) -> Self {
        let dialect_of = |path: &Path| Ok(flags.settings(Some(path))?.options.dialect);
        let lookup = ImportLookup { unsaved: &|_| None, dialect: &dialect_of };
        let calculus = source.calculus;
        let imported = ImportedFiles::gather(&text, source.path.as_deref(), calculus, options.dialect, lookup);
        Self { path: source.name(), calculus, lines: Lines::new(&text), text: text.into(), imported, options }
    }

    pub fn host(&self) -> AnalysisHost {
        let (mut host, imports) = (AnalysisHost::default(), self.imported.imports.clone());
        host.set_file_with_imports(FILE, self.text.clone(), self.calculus, self.options, imports);
        host
    }

    /// Asks a new host, and turns a crash into a message.
    pub fn analyse<T>(&self, ask: impl FnOnce(AnalysisHost) -> Cancellable<T>) -> Result<T, String> {
        match panic::catch_unwind(AssertUnwindSafe(|| ask(self.host()))) {
            Ok(Ok(answer)) => Ok(answer),
            _ => Err(format!("{}: the analysis crashed; this is a bug in mobilens, not in the model", self.path)),
        }
    }

    /// The line and the column of an offset in the model's own text, both from 1.
    pub fn place(&self, offset: TextSize) -> (u32, u32) {
        self.lines.place(&self.text, offset.into())
    }

    /// The path of the imported file that a range lies in, if it does, and the places of its start and its end.
    pub fn locate(&self, range: TextRange) -> (Option<String>, [(u32, u32); 2]) {
        let (path, text, lines, range) = match self.imported.locate(range) {
            Some(ImportedRange { path, text, lines, range, .. }) => {
                (Some(path.display().to_string()), text, lines, range)
            }
            None => (None, &*self.text, &self.lines, range),
        };
        (path, [range.start(), range.end()].map(|offset| lines.place(text, offset.into())))
    }
}
