//! Choosing the dialect of a file.

use std::cmp::Reverse;

use rowan::TextRange;

use super::marks::Marks;
use super::table::Dialect;
use crate::directive::{self, DirectiveWord};
use crate::error::{ErrorKind, SyntaxError};
use crate::lexer::{self, Token};

const NAMES: &str = "`native`, `pifra`, `mwb`, `piexplorer` or `pi-sa`";

/// What decided the dialect of a file, from the strongest to the weakest.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum ChosenBy {
    /// `// mobilens: dialect NAME`
    Directive,
    /// The caller of [`parse_as`](crate::parse_as).
    Setting,
    Detection,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct DialectChoice {
    pub(crate) dialect: Dialect,
    by: ChosenBy,
    /// Another dialect that the text has marks of.
    rival: Option<Dialect>,
    /// The name in a directive that is no dialect's.
    pub(crate) misnamed: Option<TextRange>,
}

impl DialectChoice {
    pub(crate) const NATIVE: DialectChoice =
        DialectChoice { dialect: Dialect::Native, by: ChosenBy::Detection, rival: None, misnamed: None };

    /// `tokens` are those of the text read as native. If their marks decide, those are given too.
    pub(crate) fn new(
        text: &str,
        tokens: &[Token],
        has_dialects: bool,
        setting: Option<Dialect>,
    ) -> (DialectChoice, Option<Marks>) {
        if !has_dialects {
            return (DialectChoice::NATIVE, None);
        }
        let named = named_in_directive(text);
        if let Some(dialect) = named.as_ref().and_then(|name| Dialect::from_name(&name.text)) {
            return (DialectChoice { dialect, by: ChosenBy::Directive, ..DialectChoice::NATIVE }, None);
        }
        let misnamed = named.map(|name| name.range);
        if let Some(dialect) = setting {
            return (DialectChoice { dialect, by: ChosenBy::Setting, rival: None, misnamed }, None);
        }
        let marks = deciding_marks(text, tokens);
        (DialectChoice { misnamed, ..weigh(&marks) }, Some(marks))
    }

    /// Tells, in the first syntax error, of a choice that the author may not expect.
    pub(crate) fn explain(self, errors: &mut Vec<SyntaxError>) {
        let first = errors.iter_mut().find(|error| error.kind == ErrorKind::Syntax);
        if let (Some(error), Some(note)) = (first, self.note()) {
            error.message += &note;
        }
        if let Some(range) = self.misnamed {
            let message = format!("expected the name of a dialect: {NAMES}");
            errors.push(SyntaxError { kind: ErrorKind::Syntax, message, range });
            errors.sort_by_key(|error| error.range.start());
        }
    }

    fn note(self) -> Option<String> {
        let is_set = self.by == ChosenBy::Setting && self.dialect != Dialect::Native;
        let is_guessed = self.by == ChosenBy::Detection && self.dialect != Dialect::Native;
        let other = self.rival.or((is_set || is_guessed).then_some(Dialect::Native))?;
        Some(format!(
            ". This file was read in the `{}` dialect; to choose another, add a line such as \
             `// mobilens: dialect {other}`",
            self.dialect
        ))
    }
}

pub(crate) fn named_in_directive(text: &str) -> Option<DirectiveWord> {
    if !text.contains(directive::PREFIX) {
        return None;
    }
    [Dialect::Native, Dialect::Mwb].into_iter().find_map(|reading| {
        let mut comments = lexer::lex(text, reading).filter(|(kind, _)| kind.is_comment());
        comments.find_map(|(_, range)| directive::dialect_name(&text[range], range))
    })
}

fn deciding_marks(text: &str, tokens: &[Token]) -> Marks {
    // What stands in the Workbench's comments is no mark either.
    let starred = text.contains("(*").then(|| Marks::count(text, &lexer::tokenize(text, Dialect::Mwb)));
    starred.filter(|marks| weigh(marks).dialect == Dialect::Mwb).unwrap_or_else(|| Marks::count(text, tokens))
}

/// A dialect wins if its marks outweigh the native ones that its tool would refuse, so one typo decides nothing.
pub(crate) fn weigh(marks: &Marks) -> DialectChoice {
    let mut marked: Vec<_> = marks.evidence().into_iter().filter(|it| it.weight > 0).collect();
    marked.sort_by_key(|it| Reverse((it.is_convincing(), it.weight)));
    let (dialect, rival) = match marked.first() {
        Some(best) if best.is_convincing() => {
            (best.dialect, marked.get(1).map(|it| it.dialect).or((best.against > 0).then_some(Dialect::Native)))
        }
        _ if marks.primes_mark_outputs() => (Dialect::Pifra, Some(Dialect::Native)),
        best => (Dialect::Native, best.map(|it| it.dialect)),
    };
    DialectChoice { dialect, rival, ..DialectChoice::NATIVE }
}
