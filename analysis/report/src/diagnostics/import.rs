//! `import`: an import fails. Also findings whose place is in an imported file.

use std::path::PathBuf;

use mobilens_db::{Code, Fault, FaultKind, FileText, Lines, Severity};
use mobilens_syntax::MAX_MEBIBYTES;
use rustc_hash::FxHashSet;

use crate::diagnostic::{Diagnostic, Related};

pub(super) fn check(file: FileText) -> impl Iterator<Item = Diagnostic> {
    file.imports.faults.iter().map(|Fault { range, path, kind }| {
        let (title, message, hint) = match kind {
            FaultKind::NoFolder => (
                "Import without a folder",
                format!("This text is not in a file, so there is no folder in which to look for `{path}`."),
                "Save it as a file first.",
            ),
            FaultKind::Empty => {
                ("Empty import", "This import names no file.".to_owned(), "Write a path between the quotes.")
            }
            FaultKind::OtherCalculus(own) => (
                "Not this calculus",
                format!("`{path}` is not a `.{}` file, so it cannot be imported here.", own.extension()),
                "Import a file of the same calculus, with its extension.",
            ),
            FaultKind::Cycle { first, length } => {
                ("Import cycle", cycle(first, *length), "Move what the files share into a file of its own.")
            }
            FaultKind::Unreadable(cause) => (
                "File not imported",
                format!("`{path}` cannot be imported: {cause}."),
                "A path starts at the folder of the file that it is written in.",
            ),
            FaultKind::TooLarge => (
                "Imports too large",
                format!("With `{path}`, the file and its imports are longer than {MAX_MEBIBYTES} MiB."),
                "Check the parts of the model one by one.",
            ),
            FaultKind::NotOfWorkbench => (
                "Not a model",
                format!("`{path}` is not a file of the Mobility Workbench, so it cannot be imported."),
                "If it is a model, give it the extension `.pi`.",
            ),
            FaultKind::Foreign => (
                "Not a model",
                format!("`{path}` is in another language, so it cannot be imported."),
                "If it is a model, add `// mobilens: dialect native` to it.",
            ),
        };
        Diagnostic::new(Code::Import, *range, title, message).hint(hint)
    })
}

fn cycle(files: &[PathBuf], length: usize) -> String {
    let mut names: Vec<_> = files.iter().map(|file| format!("`{}`", file.display())).collect();
    names.extend((length > files.len()).then(|| "…".to_owned()));
    match &names[..] {
        [first, others @ ..] if length > 1 => {
            format!(
                "The imports form a cycle: {first} imports {}, which imports {first}.",
                others.join(", which imports ")
            )
        }
        _ => format!("{} imports itself.", names.concat()),
    }
}

/// Moves each to the import that leads to it. Its real place becomes the first related one.
pub(super) fn move_to_import(FileText { text, imports, .. }: FileText, diagnostics: &mut Vec<Diagnostic>) {
    if imports.files().is_empty() {
        return;
    }
    let (lines, mut broken) = (Lines::with_imports(text, imports), FxHashSet::default());
    diagnostics.sort_by_key(|diagnostic| diagnostic.range.start());
    diagnostics.retain_mut(|diagnostic| {
        let range = diagnostic.range;
        let Some(file) = imports.file_at(range.start()) else { return true };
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
