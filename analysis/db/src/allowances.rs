//! Suppression comments: `// mobilens: allow race` and `// mobilens: allow-file race`.

use mobilens_syntax::{Directive, DirectiveKind, TextRange};
use rustc_hash::FxHashSet;

use crate::code::Code;
use crate::document::Document;
use crate::imports::Imports;
use crate::lines::Lines;

/// What the comments of a file allow.
pub struct Allowances<'a> {
    lines: Lines,
    allowed: FxHashSet<(Code, Extent)>,
    pub directives: Vec<Directive>,
    imports: &'a Imports,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Extent {
    Line(usize),
    /// The position of an imported file, or nothing for the file itself.
    File(Option<usize>),
}

impl<'a> Allowances<'a> {
    pub fn new(document: &Document<'a>) -> Self {
        let (document, imports) = (document.whole(), document.imports);
        let mut allowed = FxHashSet::default();
        if !document.text.contains("mobilens:") {
            return Self { lines: Lines::new(""), allowed, directives: Vec::new(), imports };
        }
        let lines = Lines::new(document.text);
        let directives: Vec<_> = mobilens_syntax::directives(&document.parse.syntax()).into_iter().collect();
        for directive in &directives {
            let codes: FxHashSet<_> = directive.codes.iter().filter_map(|word| Code::from_name(&word.text)).collect();
            for code in codes {
                let covered = lines.number(directive.range.start())..=lines.number(directive.range.end()) + 1;
                match directive.kind {
                    DirectiveKind::Allow => allowed.extend(covered.map(|line| (code, Extent::Line(line)))),
                    DirectiveKind::AllowFile => {
                        allowed.extend([(code, Extent::File(imports.position(directive.range.start())))])
                    }
                    DirectiveKind::Unknown(_) => {}
                }
            }
        }
        Self { lines, allowed, directives, imports }
    }

    /// What is in an imported file can be allowed there, or at the import.
    pub fn covers(&self, code: Code, range: TextRange) -> bool {
        let starts = [range.start(), self.imports.anchor(range).start()].into_iter();
        let mut extents =
            starts.flat_map(|it| [Extent::Line(self.lines.number(it)), Extent::File(self.imports.position(it))]);
        extents.any(|extent| self.allowed.contains(&(code, extent)))
    }
}
