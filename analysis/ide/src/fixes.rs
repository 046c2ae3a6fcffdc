//! Quick fixes. Each is tried on a copy of the text, and offered only if it adds no error.

mod allow;
mod assert_bound;
mod fixer;
mod names;
mod unused;

use mobilens_db::{Code, Document, Severity};
use mobilens_report::{Report, diagnostics};
use mobilens_resolve::{AssertionFault, Finding, Outside};
use mobilens_syntax::TextRange;

use self::fixer::Fixer;
use crate::common::draft::Draft;
use crate::common::files::FileId;

pub(crate) use self::assert_bound::bound_at;
pub use self::fixer::Fix;

/// How many diagnostics of one range get their fixes. Trying a fix reads the whole file, and a menu shows only a few.
const MOST_DIAGNOSTICS: usize = 8;

pub(crate) fn fixes(
    document: &Document,
    file: FileId,
    range: TextRange,
    report: &Report,
    bound: Option<u64>,
) -> Vec<Fix> {
    let fixer = Fixer { document, file };
    let (mut fixes, mut allowances) = (Vec::new(), Vec::new());
    for diagnostic in report.diagnostics.iter().filter(|it| it.range.intersect(range).is_some()).take(MOST_DIAGNOSTICS)
    {
        let resolving = |fix| Fix { resolves: Some((diagnostic.code, diagnostic.range)), ..fix };
        let findings = document.findings.iter().filter(|finding| finding.range() == diagnostic.range);
        fixes.extend(findings.flat_map(|finding| fixer.repairs(diagnostic.code, finding)).flatten().map(resolving));
        allowances.extend(fixer.allowances(diagnostic).into_iter().map(resolving));
    }
    fixes.extend(allowances);
    fixes.extend(bound.and_then(|most| fixer.assert_bound(range.start(), most)));

    let mut distinct: Vec<Fix> = Vec::new();
    for fix in fixes {
        if distinct.iter().all(|earlier| earlier.edits != fix.edits) {
            distinct.push(fix);
        }
    }
    distinct.into_iter().filter_map(|fix| fixer.tried(fix)).collect()
}

impl Fixer<'_> {
    fn repairs(&self, code: Code, finding: &Finding) -> [Option<Fix>; 2] {
        let range = finding.range();
        match (code, finding) {
            (Code::OutOfScope, Finding::OutOfScope { name, outside: Outside::After { widen }, .. }) => {
                let edits = vec![self.insert(widen.start(), "("), self.insert(widen.end(), ")")];
                [Some(Fix::new(format!("Widen `new {name}` with parentheses"), edits).preferred()), None]
            }
            (Code::UndeclaredName, Finding::UndeclaredName { name, nearest, .. }) => {
                [self.respell(range, "", nearest.as_deref()), self.declare_public(name)]
            }
            (Code::UndefinedProcess, Finding::UndefinedProcess { name, nearest, .. }) => {
                [self.respell(range, "", nearest.as_deref()), self.define(range, name)]
            }
            (Code::BadAssertion, Finding::BadAssertion { fault: AssertionFault::UnknownLabel { nearest }, .. }) => {
                [self.respell(range, "@", nearest.as_deref()), None]
            }
            (Code::BadAssertion, Finding::BadAssertion { fault: AssertionFault::UnknownName { nearest }, .. }) => {
                [self.respell(range, "", nearest.as_deref()), None]
            }
            (Code::Unused, Finding::UnusedName { .. }) => [self.remove_name(range), None],
            (Code::Unused, Finding::UnusedDefinition { definition, .. }) => {
                [Some(self.remove_definition(*definition)), None]
            }
            (Code::ImplicitTau, Finding::SilentSummand { has_textbook_reading: true, .. }) => {
                let edits = vec![self.insert_at_top("textbook_choice;")];
                [Some(Fix::new("Add `textbook_choice;`".to_owned(), edits).preferred()), None]
            }
            _ => [None, None],
        }
    }

    /// A fix that takes away the last mark of a dialect also names the dialect.
    fn tried(&self, mut fix: Fix) -> Option<Fix> {
        let dialect = self.document.parse.dialect();
        let mut draft = Draft::edited(self.document, &fix.edits);
        if draft.document().parse.dialect() != dialect {
            fix.edits.insert(0, self.insert_at_top(&format!("// mobilens: dialect {dialect}")));
            draft = Draft::edited(self.document, &fix.edits);
        }
        let errors = |document: &Document| {
            diagnostics::syntax_report(document).diagnostics.iter().filter(|it| it.severity == Severity::Error).count()
        };
        (errors(&draft.document()) <= errors(self.document)).then_some(fix)
    }
}
