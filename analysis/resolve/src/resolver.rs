//! From a tree to a program.

mod assertion;
mod calculus;
pub(crate) mod interface;
mod items;
mod labels;
mod lints;
mod macros;
mod process;
mod scopes;
mod spelling;
mod systems;

use mobilens_syntax::{Calculus, Captures, Parse, TextSize, ast};

use self::scopes::Resolver;
use crate::finding::Finding;
use crate::outline::calls::Calls;
use crate::program::Program;
use crate::source::Source;

/// A file with its names resolved.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Resolved {
    pub program: Program,
    pub source: Source,
    /// In the order of the text.
    pub findings: Vec<Finding>,
}

/// Resolves every name of a file. What is missing from a broken tree is read as `0`.
pub fn resolve(parse: &Parse, calculus: Calculus) -> Resolved {
    resolve_with_imports(parse, calculus, parse.syntax().text_range().end())
}

/// The same for a tree in which the imported files follow the file's own text, which ends at `own_end`.
pub fn resolve_with_imports(parse: &Parse, calculus: Calculus, own_end: TextSize) -> Resolved {
    let file = parse.tree();
    let mut resolver = Resolver::new(calculus, Captures::new(&file), own_end);
    let items: Vec<_> = file.items().collect();
    items.iter().for_each(|item| resolver.declare(item));
    resolver.unfinished_heads = systems::unfinished_heads(&items);
    items.iter().for_each(|item| resolver.item(item));
    resolver.link_calls();
    resolver.place_labelled_calls();
    resolver.mark_textbook_choices(parse);
    let calls = Calls::new(&resolver.program);
    resolver.choose_roots(&calls);
    for item in &items {
        if let ast::Item::Assertion(assertion) = item {
            resolver.assertion(assertion);
        }
    }
    resolver.lint(&calls);

    let Resolver { program, source, mut findings, .. } = resolver;
    findings.retain(|finding| finding.range().start() <= own_end || concerns_importers(finding));
    findings.sort_by_key(|finding| finding.range().start());
    Resolved { program, source, findings }
}

/// The others are matters of tidiness, for whoever checks the imported file itself.
fn concerns_importers(finding: &Finding) -> bool {
    use Finding::{SilentSummand, UndeclaredName, UnusedDefinition, UnusedName};
    !matches!(finding, UndeclaredName { .. } | UnusedName { .. } | UnusedDefinition { .. } | SilentSummand { .. })
}
