//! The limit on how many diagnostics of one code a file shows.

use std::collections::BTreeMap;

use mobilens_db::Code;

use crate::diagnostic::Diagnostic;

const MOST: usize = 100;

/// Keeps the gravest of each code, so that the exit status stays, and then those with a run. The last one that is kept
/// says how many are left out. `unlisted_errors` are those that the parser has left out already.
pub(super) fn apply(diagnostics: &mut Vec<Diagnostic>, unlisted_errors: usize) {
    let mut by_code: BTreeMap<Code, Vec<usize>> = BTreeMap::new();
    for (index, diagnostic) in diagnostics.iter().enumerate() {
        by_code.entry(diagnostic.code).or_default().push(index);
    }
    let mut is_kept = vec![true; diagnostics.len()];
    for (code, mut indices) in by_code {
        indices.sort_by_key(|&index| (diagnostics[index].severity, diagnostics[index].trace.is_none()));
        let (kept, dropped) = indices.split_at(indices.len().min(MOST));
        dropped.iter().for_each(|&index| is_kept[index] = false);
        let left_out = dropped.len() + if code == Code::Syntax { unlisted_errors } else { 0 };
        if let Some(&last) = kept.iter().max().filter(|_| left_out > 0) {
            let (name, rest) =
                (code.name(), if left_out == 1 { "diagnostic, which is" } else { "diagnostics, which are" });
            diagnostics[last].message += &format!(" This file has {left_out} more `{name}` {rest} not shown.");
        }
    }
    let mut is_kept = is_kept.into_iter();
    diagnostics.retain(|_| is_kept.next().unwrap_or(true));
}
