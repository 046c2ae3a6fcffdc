//! Rename. The new text is read again, and refused unless every name in it means what it meant.

mod overbars;

use std::fmt;

use mobilens_db::{Document, Lines};
use mobilens_report::Quote;
use mobilens_resolve::Finding;
use mobilens_syntax::ast::{self, AstNode};
use mobilens_syntax::{Calculus, Dialect, SyntaxElement, SyntaxKind, TextRange, TextSize};
use rustc_hash::FxHashMap;

use self::overbars::Brackets;
use crate::common::draft::Draft;
use crate::common::files::{Edit, FileId};
use crate::common::notation;
use crate::common::occurrences::{self, Links, Meaning, Occurrence};

/// Why a name is not renamed, as a sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RenameError(String);

pub(crate) fn prepare(document: &Document, offset: TextSize) -> Result<(TextRange, String), RenameError> {
    let all = occurrences::occurrences(document);
    let (range, meaning) = subject(document, &all, offset)?;
    Ok((range, meaning.spelling(document).to_owned()))
}

pub(crate) fn rename(
    document: &Document,
    file: FileId,
    offset: TextSize,
    name: &str,
) -> Result<Vec<Edit>, RenameError> {
    let all = occurrences::occurrences(document);
    let (range, meaning) = subject(document, &all, offset)?;
    let name = name.trim();
    let name = name.strip_prefix('@').filter(|_| matches!(meaning, Meaning::Label(_))).unwrap_or(name);
    if !is_name(name, document.parse.dialect()) {
        let rule = "a name starts with a letter or `_`, and goes on with letters, digits, `_` and `'`";
        return Err(RenameError(format!("`{name}` is not a name: {rule}.")));
    }
    let groups = groups(document, &all);
    let group = all.iter().zip(&groups).find_map(|(it, &group)| group.filter(|_| it.range == range));
    let renamed: Vec<_> = all.iter().zip(&groups).filter(|&(_, &its)| its == group).map(|(it, _)| it.range).collect();

    let tried = |brackets| {
        let edits =
            overbars::respelled(document, &renamed, name, brackets).map(|(range, text)| Edit { file, range, text });
        let edits: Vec<_> = edits.collect();
        let draft = Draft::edited(document, &edits);
        let renaming = Renaming { before: document, after: &draft.document().whole(), meaning, name };
        let reason = renaming.misreading().or_else(|| renaming.duplicate());
        reason.or_else(|| renaming.capture(&all, &groups, group)).map_or(Ok(edits), |reason| Err(RenameError(reason)))
    };
    tried(Brackets::AsWritten).or_else(|_| tried(Brackets::Added))
}

fn subject(document: &Document, all: &[Occurrence], offset: TextSize) -> Result<(TextRange, Meaning), RenameError> {
    let found = occurrences::at(document, all, offset).ok_or_else(RenameError::no_name)?;
    let written = &document.text[found.range];
    match found.meanings.first() {
        None => Err(RenameError(format!("`{written}` is not defined, so there is nothing to rename."))),
        Some(name @ Meaning::Name(_)) if notation::is_integer(name.spelling(document)) => {
            Err(RenameError(format!("`{written}` is a number, and cannot be renamed.")))
        }
        Some(&meaning) => Ok((found.range, meaning)),
    }
}

/// Every calculus spells names alike, so the plainest grammar is asked.
fn is_name(name: &str, dialect: Dialect) -> bool {
    let parse = mobilens_syntax::parse_as(&format!("public {name};"), Calculus::Pi, Some(dialect));
    let declared = parse.syntax().descendants().find_map(ast::Name::cast);
    parse.errors().is_empty() && declared.is_some_and(|declared| declared.range().len() == TextSize::of(name))
}

/// For each occurrence, the index of the first that has to be spelled like it.
fn groups(document: &Document, all: &[Occurrence]) -> Vec<Option<usize>> {
    let mut links = Links::through_macros(document);
    for pair in all.iter().flat_map(|occurrence| occurrence.meanings.windows(2)) {
        links.join(pair[0], pair[1]);
    }
    let mut firsts = FxHashMap::default();
    let group =
        |(index, it): (usize, &Occurrence)| Some(*firsts.entry(links.class(*it.meanings.first()?)).or_insert(index));
    all.iter().enumerate().map(group).collect()
}

struct Renaming<'a> {
    before: &'a Document<'a>,
    after: &'a Document<'a>,
    meaning: Meaning,
    name: &'a str,
}

impl Renaming<'_> {
    fn misreading(&self) -> Option<String> {
        let Self { before, after, name, .. } = self;
        if before.parse.dialect() != after.parse.dialect() {
            let (old, new) = (before.parse.dialect(), after.parse.dialect());
            return Some(format!(
                "With `{name}` the file would be read in the {new} dialect. Write `// mobilens: dialect {old}` first."
            ));
        }
        if let Some(output) = overbars::misread(before, after) {
            let (word, line) = (before.excerpt(output), Lines::of(before).cite(output.start()));
            return Some(format!(
                "With `{name}`, the `{word}` on line {line} would be read differently. Give it angle brackets first."
            ));
        }
        // A message may have gained its brackets.
        let is_punctuation = |element: &SyntaxElement| {
            element.as_token().and_then(|it| it.parent()).is_some_and(|it| it.kind() == SyntaxKind::ArgumentList)
        };
        let kinds = |document: &Document| {
            document
                .parse
                .syntax()
                .descendants_with_tokens()
                .filter(|element| !is_punctuation(element))
                .map(|element| element.kind())
        };
        if kinds(before).eq(kinds(after)) && after.parse.errors().len() <= before.parse.errors().len() {
            return None;
        }
        Some(match (self.meaning, name.starts_with(char::is_uppercase)) {
            (Meaning::Definition(_), false) => format!("`{name}` cannot name a definition: start it with a capital."),
            (Meaning::Name(_), true) => format!("`{name}` would be read as a call: start it with a small letter."),
            _ => format!("`{name}` would be read as a keyword or a call where this name is used."),
        })
    }

    fn duplicate(&self) -> Option<String> {
        let count =
            |document: &Document| document.findings.iter().filter(|it| matches!(it, Finding::Duplicate { .. })).count();
        let verb = if matches!(self.meaning, Meaning::Definition(_)) { "defined" } else { "declared" };
        (count(self.after) > count(self.before)).then(|| format!("`{}` would be {verb} twice.", self.name))
    }

    fn capture(&self, all: &[Occurrence], old: &[Option<usize>], renamed: Option<usize>) -> Option<String> {
        let now = occurrences::occurrences(self.after);
        let new = groups(self.after, &now);
        let changed = (0..old.len().min(new.len())).filter(|&index| old[index] != new[index]);
        // A use tells the story better than a binder.
        let index = changed.min_by_key(|&index| all[index].is_declaration)?;
        let lines = Lines::of(self.before);
        let line = |index: usize| lines.cite(all[index].range.start());
        let (name, former) = (self.name, self.meaning.spelling(self.before));
        let other = if old[index] == renamed { new[index].unwrap_or(index) } else { index };
        let mut widened = all.iter().zip(&now).filter(|(old, new)| new.meanings.len() > old.meanings.len());
        let assertion =
            widened.find_map(|(it, _)| self.before.source.assertion_at(it.range.start()).and(Some(it.range)));
        Some(match self.meaning {
            Meaning::Label(_) => format!("`@{name}` is already used on line {}.", line(other)),
            Meaning::Definition(_) => {
                format!("The call of `{name}` on line {} would call this definition.", line(other))
            }
            Meaning::Name(_) if let Some(assertion) = assertion => {
                let line = lines.cite(assertion.start());
                format!("The assertion on line {line} would also speak of another `{name}`.")
            }
            Meaning::Name(_) if all[index].is_declaration => {
                format!("This name would become one with the `{name}` of line {}.", line(other))
            }
            Meaning::Name(_) if old[index] == renamed => {
                format!(
                    "The `{former}` on line {} would be captured by the `{name}` of line {}.",
                    line(index),
                    line(other)
                )
            }
            Meaning::Name(_) => format!("This name would capture the `{name}` on line {}.", line(index)),
        })
    }
}

impl RenameError {
    pub(crate) fn no_name() -> Self {
        Self("There is no name, definition or label here to rename.".to_owned())
    }
}

impl fmt::Display for RenameError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}
