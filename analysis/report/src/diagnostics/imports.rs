//! Imports that fail, and findings whose place is in an imported file.

use mobilens_db::{Code, Document, Lines, Severity};
use rustc_hash::FxHashSet;

use crate::{Diagnostic, Related};

pub(super) fn check(document: &Document) -> impl Iterator<Item = Diagnostic> {
    let faults = document.imports.faults.iter();
    faults.map(|fault| Diagnostic::new(Code::Import, fault.range, fault.title, fault.message.clone()).hint(fault.hint))
}

/// Moves each to the import that leads to it. Its real place becomes the first related one.
pub(super) fn bring_home(document: &Document, diagnostics: &mut Vec<Diagnostic>) {
    if document.imports.files().is_empty() {
        return;
    }
    let (lines, mut broken) = (Lines::of(document), FxHashSet::default());
    diagnostics.sort_by_key(|diagnostic| diagnostic.range.start());
    diagnostics.retain_mut(|diagnostic| {
        let range = diagnostic.range;
        let Some(file) = document.imports.file_at(range.start()) else { return true };
        match diagnostic.code {
            // No importer is expected to use all of a library.
            Code::Unreachable | Code::Unused | Code::BadDirective => return false,
            Code::Import | Code::Duplicate => {}
            _ if diagnostic.severity != Severity::Error => {}
            // The first error of a file is enough to send the user there.
            _ if !broken.insert(file.start) => return false,
            _ => (diagnostic.code, diagnostic.title) = (Code::Import, "Error in an import".to_owned()),
        }
        let label = std::mem::replace(&mut diagnostic.label, format!("in `{}`", file.name.display()));
        let message = if label.is_empty() { "here".to_owned() } else { label };
        diagnostic.related.insert(0, Related { range, message });
        diagnostic.message = format!("On line {}: {}", lines.cite(range.start()), diagnostic.message);
        diagnostic.range = file.import;
        true
    });
}
