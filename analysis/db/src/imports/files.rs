//! The imported files of one text, and where each lies.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use mobilens_syntax::{Calculus, Dialect, Parse, TextRange, TextSize};

/// Between two texts. With less, an `allow` comment on the last line of one would cover the first of the next.
pub(super) const GAP: &str = "\n\n";

/// Where imported files come from.
pub trait Loader {
    /// One path for all the ways to name a file, whether or not it exists.
    fn identify(&mut self, path: &Path) -> PathBuf;

    /// The text of an identified file and the dialect that its settings ask for, or a clause that says why not.
    fn read(&mut self, file: &Path) -> Result<(Arc<str>, Option<Dialect>), String>;
}

/// What one text imports. It is of no use with another text.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Imports {
    /// In the order of their offsets.
    pub(super) files: Vec<Imported>,
    /// The path of each import that works, and the position of its file.
    pub(super) links: Vec<(TextRange, usize)>,
    pub faults: Vec<Fault>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Imported {
    /// As the [`Loader`] identifies it.
    pub path: PathBuf,
    /// The way to it from the folder of the importing file.
    pub name: PathBuf,
    pub text: Arc<str>,
    /// The offset of its first byte.
    pub start: TextSize,
    /// The path in that `import` of the file's own which leads here.
    pub import: TextRange,
    pub(super) dialect: Option<Dialect>,
    pub(super) parse: Parse,
}

/// An import that brings nothing in.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    pub range: TextRange,
    /// The path as it is written.
    pub path: String,
    pub kind: FaultKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FaultKind {
    /// The importing text is in no file.
    NoFolder,
    Empty,
    /// The path lacks the extension of this calculus.
    OtherCalculus(Calculus),
    /// Each of so many files imports the next, and the last imports the first.
    Cycle {
        first: Vec<PathBuf>,
        length: usize,
    },
    /// With the [`Loader`]'s clause.
    Unreadable(String),
    /// The file and its imports together pass the limit on a file's length.
    TooLarge,
    /// It has no extension of ours, and does not read as a file of the Mobility Workbench.
    NotOfWorkbench,
    /// It is in another language.
    Foreign,
}

/// A file and its imports as one text and one tree.
pub struct Joined {
    pub text: String,
    pub parse: Parse,
}

impl Imports {
    pub fn files(&self) -> &[Imported] {
        &self.files
    }

    /// The position of the file that a range lies in, and the range within it. Nothing for the file's own text.
    pub fn locate(&self, range: TextRange) -> Option<(usize, TextRange)> {
        let position = self.position(range.start())?;
        Some((position, range - self.files[position].start))
    }

    /// The range itself if it is in the file's own text, and else the import that leads to it.
    pub fn anchor(&self, range: TextRange) -> TextRange {
        self.file_at(range.start()).map_or(range, |file| file.import)
    }

    pub fn position(&self, offset: TextSize) -> Option<usize> {
        self.files.partition_point(|file| file.start <= offset).checked_sub(1)
    }

    pub fn file_at(&self, offset: TextSize) -> Option<&Imported> {
        self.position(offset).map(|position| &self.files[position])
    }

    /// The offsets of the file around an offset of the joined text, with the one at its end.
    pub(crate) fn extent_of_file_at(&self, offset: TextSize, joined: &str) -> TextRange {
        let (start, text) =
            self.file_at(offset).map_or((TextSize::new(0), self.own(joined)), |it| (it.start, &it.text));
        TextRange::at(start, TextSize::of(text) + TextSize::new(1))
    }

    /// The file whose path is written at this offset.
    pub fn named_at(&self, offset: TextSize) -> Option<&Imported> {
        self.links.iter().find(|(path, _)| path.contains_inclusive(offset)).map(|&(_, file)| &self.files[file])
    }

    /// The file's own part of a text, joined or not.
    pub fn own<'a>(&self, text: &'a str) -> &'a str {
        self.files.first().map_or(text, |first| &text[..usize::from(first.start) - GAP.len()])
    }

    /// Nothing if no file is brought in.
    pub fn join(&self, text: &str, parse: &Parse) -> Option<Joined> {
        self.files.first()?;
        let texts: Vec<_> = [text].into_iter().chain(self.files.iter().map(|file| &*file.text)).collect();
        Some(Joined { text: texts.join(GAP), parse: parse.followed_by(GAP, self.files.iter().map(|file| &file.parse)) })
    }

    /// The same files after another own text, and with the new texts that `edit` gives. Only their texts, trees and
    /// starts follow the change.
    pub fn redrafted(&self, own: &str, calculus: Calculus, edit: impl Fn(&Imported) -> Option<String>) -> Self {
        let (mut imports, mut end) = (self.clone(), TextSize::of(own));
        for file in &mut imports.files {
            if let Some(text) = edit(file) {
                (file.parse, file.text) = (mobilens_syntax::parse_as(&text, calculus, file.dialect), text.into());
            }
            file.start = end + TextSize::of(GAP);
            end = file.start + TextSize::of(&*file.text);
        }
        imports
    }
}
