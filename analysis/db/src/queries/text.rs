//! From the text of a file to its tree.

use mobilens_syntax::Parse;

use crate::allowances::Allowances;
use crate::database::{Db, File, Parsed};
use crate::document::FileText;
use crate::imports::files::Joined;
use crate::lines::Lines;

/// The file's own tree. It shares with the last one all that the edit has left alone.
#[salsa::tracked(no_eq)]
pub fn parse(db: &dyn Db, file: File) -> Parse {
    let (text, notation @ (calculus, dialect)) = (file.text(db), (file.calculus(db), file.options(db).dialect));
    let previous = &file.previous(db).parse;
    let last = previous.lock().ok().and_then(|mut last| last.take()).filter(|last| last.notation == notation);
    let parse = match last {
        Some(last) => last.parse.reparse(&last.text, text, calculus, dialect),
        None => mobilens_syntax::parse_as(text, calculus, dialect),
    };
    if let Ok(mut last) = previous.lock() {
        *last = Some(Parsed { text: text.clone(), notation, parse: parse.clone() });
    }
    parse
}

#[salsa::tracked(no_eq)]
pub(super) fn joined(db: &dyn Db, file: File) -> Option<Joined> {
    file.imports(db).join(file.text(db), parse(db, file))
}

pub fn file_text(db: &dyn Db, file: File) -> FileText<'_> {
    let own = || (&**file.text(db), parse(db, file));
    let (text, parse) = joined(db, file).as_ref().map_or_else(own, |joined| (&joined.text, &joined.parse));
    FileText { text, parse, imports: file.imports(db), options: file.options(db) }
}

#[salsa::tracked]
pub fn file_allowances(db: &dyn Db, file: File) -> Allowances {
    Allowances::new(file_text(db, file))
}

#[salsa::tracked(no_eq)]
pub(super) fn lines(db: &dyn Db, file: File) -> Lines {
    Lines::new(file.text(db))
}
