//! A text that the file could become, parsed and resolved outside the database.

use mobilens_db::{Document, Imports, Joined, Options};
use mobilens_resolve::{LabelId, ProcessId, Resolved};
use mobilens_syntax::{Dialect, Parse, TextRange, TextSize};
use rustc_hash::FxHashMap;

use crate::common::files::Edit;

pub(crate) struct Draft {
    text: String,
    parse: Parse,
    imports: Imports,
    joined: Option<Joined>,
    resolved: Resolved,
    labels: FxHashMap<ProcessId, LabelId>,
    options: Options,
}

impl Draft {
    /// The file and its imports after these edits, read as they would be then.
    pub fn edited(original: &Document, edits: &[Edit]) -> Self {
        let own = original.imports.own(original.text);
        let text = applied(own, TextSize::new(0), edits).unwrap_or_else(|| own.to_owned());
        Self::with_imports(original, text, original.options.dialect, edits)
    }

    pub fn new(original: &Document, text: String, dialect: Option<Dialect>) -> Self {
        Self::with_imports(original, text, dialect, &[])
    }

    fn with_imports(original: &Document, text: String, dialect: Option<Dialect>, edits: &[Edit]) -> Self {
        let calculus = original.program.calculus;
        let parse = mobilens_syntax::parse_as(&text, calculus, dialect);
        let imports = original.imports.redrafted(&text, calculus, |file| applied(&file.text, file.start, edits));
        let joined = imports.join(&text, &parse);
        let whole = joined.as_ref().map_or(&parse, |joined| &joined.parse);
        let resolved = mobilens_resolve::resolve_with_imports(whole, calculus, TextSize::of(&text));
        let labels = resolved.program.labels.iter();
        let labels = labels.flat_map(|(id, label)| label.places.iter().map(move |&place| (place, id))).collect();
        Self { text, parse, imports, joined, resolved, labels, options: original.options }
    }

    pub fn document(&self) -> Document<'_> {
        let Resolved { program, source, findings } = &self.resolved;
        Document {
            text: &self.text,
            parse: &self.parse,
            imports: &self.imports,
            joined: self.joined.as_ref(),
            program,
            source,
            findings,
            labels: &self.labels,
            options: self.options,
        }
    }
}

/// The text that lies at `start` after the edits within it, if there are any.
fn applied(old: &str, start: TextSize, edits: &[Edit]) -> Option<String> {
    let extent = TextRange::at(start, TextSize::of(old));
    let mut within = edits.iter().filter(|edit| extent.contains_range(edit.range)).peekable();
    within.peek()?;
    let (mut text, mut copied) = (String::new(), 0);
    for edit in within {
        text += &old[copied..(edit.range.start() - start).into()];
        text += &edit.text;
        copied = (edit.range.end() - start).into();
    }
    Some(text + &old[copied..])
}
