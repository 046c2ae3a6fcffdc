//! Parses a file again after an edit, at the cost of the text around the edit.
//!
//! A [`window`] around the edit is parsed as if it were a file ([`passage`]). If its margins come out as they
//! were, the edit has no effect beyond them, and the new tree of the window is [grafted](graft) into the old one.
//! Otherwise the whole file is parsed. Either way, the items and operands that did not change keep their green nodes.

mod edit;
mod graft;
mod passage;
mod units;
mod window;

use std::sync::Arc;

use self::edit::Edit;
use self::window::Window;
use crate::calculus::Calculus;
use crate::dialect::table::Dialect;
use crate::full_parse::parse_as;
use crate::limits::MAX_TOKENS;
use crate::parse::Parse;

impl Parse {
    /// What [`parse_as`] gives for `new_text`, where `self` is what it gives for `old_text`.
    ///
    /// The items before and after the edit share their green nodes with `self` if they are read as they were. So do the
    /// operands of a `|` that is the system or the body of a definition.
    pub fn reparse(&self, old_text: &str, new_text: &str, calculus: Calculus, setting: Option<Dialect>) -> Parse {
        let Some(edit) = Edit::between(old_text, new_text) else { return parse_as(new_text, calculus, setting) };
        self.reparse_window(&edit, calculus, setting).unwrap_or_else(|| {
            let parse = parse_as(new_text, calculus, setting);
            Parse { tree: Arc::new(graft::share(&self.tree, &edit, &parse.tree)), ..parse }
        })
    }

    fn reparse_window(&self, edit: &Edit<'_>, calculus: Calculus, setting: Option<Dialect>) -> Option<Parse> {
        let summary = self.summary.as_deref().filter(|it| (it.calculus, it.setting) == (calculus, setting))?;
        let root = self.syntax();
        if edit.new_text.len() >= MAX_TOKENS || usize::from(root.text_range().len()) != edit.old_text.len() {
            return None;
        }
        // A new bracket can regroup all the operands of its item, so the second try takes whole items.
        [edit.deleted, units::cover_items(&root, edit.deleted)]
            .into_iter()
            .find_map(|reach| passage::reparse(self, summary, edit, &Window::around(&root, reach, summary, edit)?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The result never shows whether the whole file was parsed, so this is tested from within.
    #[test]
    fn everyday_edits_need_only_a_window() {
        let lines = |line: fn(usize) -> String| (0..40).map(line).collect::<String>();
        let text = lines(|i| format!("private c{i}, d{i};\n"))
            + &lines(|i| format!("S{i} := !c{i}(x).(@w{i} x<> | d{i}<>) | a | b | c | d | e | f | g | h;\n"))
            + "0\n"
            + &lines(|i| format!("| S{i} | c{i}<d{i}>\n"))
            + ";\n"
            + &lines(|i| format!("assert count(@w{i}) <= 2; // note {i}\n"));
        let edits = [
            ("c0, d0", "c0, e, d0"),
            ("c20, d20", "c20,"),
            ("c20, d20", "c20(, d20"),
            ("S20 :=", "T :="),
            ("S20 :=", "S20 :"),
            ("S20 :=", "// mobilens: allow race\n\nS20 := ("),
            ("@w20 x<>", "@w20 x<"),
            ("@w39 x<>", "@w39 x<>.tau"),
            ("| S0 |", "| S0 | 0 |"),
            ("c20<d20>", "c20(y"),
            ("c20<d20>", "c20<d20>."),
            ("c20<d20>", "c20<d20>)"),
            ("c20<d20>\n|", "c20<d20>;\n"),
            ("| S20 |", "// | S20 |"),
            ("c39<d39>", "c39<d39> |"),
            ("count(@w0)", "count(@w0"),
            ("note 39", "another"),
        ];
        for (from, to) in edits {
            let edited = text.replacen(from, to, 1);
            for (old, new) in [(&text, &edited), (&edited, &text)] {
                let (edit, parse) = (Edit::between(old, new).unwrap(), parse_as(old, Calculus::Pi, None));
                let reparsed = parse.reparse_window(&edit, Calculus::Pi, None);
                assert_eq!(reparsed, Some(parse_as(new, Calculus::Pi, None)), "{from:?} and {to:?}");
            }
        }
    }
}
