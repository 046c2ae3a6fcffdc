//! Allowing a finding with a comment.

use mobilens_db::{Code, Lines, Severity};
use mobilens_report::Diagnostic;
use mobilens_syntax::{DirectiveKind, SyntaxKind, TextSize};

use super::fixer::{Fix, Fixer};
use crate::common::files::Edit;

impl Fixer<'_> {
    pub(super) fn allowances(&self, diagnostic: &Diagnostic) -> Vec<Fix> {
        let is_error = [diagnostic.severity, diagnostic.code.default_severity()].contains(&Severity::Error);
        // An assertion that is not proved fails the check, allowed or not.
        if is_error || matches!(diagnostic.code, Code::Assertion | Code::BadDirective) {
            return Vec::new();
        }
        let code = diagnostic.code.name();
        let in_file = self.insert_at_top(&format!("// mobilens: allow-file {code}"));
        vec![
            Fix::new(format!("Allow `{code}` on this line"), vec![self.allow_at(diagnostic.range.start(), code)]),
            Fix::new(format!("Allow `{code}` in this file"), vec![in_file]),
        ]
    }

    fn allow_at(&self, offset: TextSize, code: &str) -> Edit {
        let (text, lines) = (self.document.text, Lines::new(self.document.text));
        // A new line would part the comment above from what it allows, so that comment gets the code.
        let directives = self.document.parse.directives(self.document.text);
        let mut above = directives.iter().filter(|it| lines.number(it.range.end()) + 1 == lines.number(offset));
        if let Some(last) = above.find(|it| it.kind == DirectiveKind::Allow).and_then(|it| it.codes.last()) {
            return self.insert(last.range.end(), format!(", {code}"));
        }
        let start = self.line_start(offset);
        let mut touching = self.document.parse.token_at_offset(start);
        if touching.any(|it| it.kind() == SyntaxKind::BlockComment && it.text_range().start() < start) {
            return self.insert(offset, format!("/* mobilens: allow {code} */ "));
        }
        let line = &text[start.into()..];
        let indent = &line[..line.len() - line.trim_start_matches([' ', '\t']).len()];
        self.insert(start, format!("{indent}// mobilens: allow {code}{}", self.line_break()))
    }
}
