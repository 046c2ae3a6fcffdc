//! Parses the text of a window, and brings what is known of the whole file up to date with it.

use std::sync::Arc;

use rowan::{TextRange, TextSize};

use super::edit::Edit;
use super::window::Window;
use super::{graft, units};
use crate::dialect::detect;
use crate::dialect::marks::Marks;
use crate::dialect::respell::respell;
use crate::dialect::table::Dialect;
use crate::error::{Faults, SyntaxError};
use crate::kind::SyntaxKind::{self, *};
use crate::lexer::{self, Token};
use crate::outline::{self, Definitions, Outline};
use crate::parse::Parse;
use crate::parser::cursor::{Grammar, Parser, Reading};
use crate::summary::{self, Summary};
use crate::tree::Tree;
use crate::{foreign, grammar};

/// The parse of the new text, unless the edit may have an effect outside the window.
pub(super) fn reparse(parse: &Parse, summary: &Summary, edit: &Edit<'_>, window: &Window) -> Option<Parse> {
    let (calculus, dialect) = (summary.calculus, parse.dialect());
    let new_range = TextRange::new(window.range.start(), edit.shift(window.range.end()));
    let old = Passage::new(&edit.old_text[window.range], calculus.grammar(), dialect);
    let new = Passage::new(&edit.new_text[new_range], calculus.grammar(), dialect);
    let marks = match &summary.marks {
        Some(marks) => Some(marks.replace(&old.marks, &new.marks)?),
        None => None,
    };
    let choice = marks.as_ref().map_or(parse.choice, detect::weigh);
    let named = |passage: &Passage<'_>| detect::named_in_directive(passage.text).map(|name| name.text);
    let has_open_list = [&old, &new].iter().any(|passage| passage.shares_list(window, summary));
    if choice.dialect != dialect || named(&old) != named(&new) || has_open_list {
        return None;
    }

    let definitions = redefine(summary, &old.outline.defined, &new.outline.defined)?;
    let parser = Parser::new(new.text, calculus.grammar(), dialect, &new.tokens, &new.outline, &definitions);
    let Reading { tree, faults, misfits, looked_up } = grammar::source_file(parser);
    let core = TextRange::new(window.core.start(), edit.shift(window.core.end())) - window.range.start();
    if !summary::is_enough_for(new.text, &new.tokens, dialect, &faults)
        || !misfits.iter().all(|&misfit| core.contains(misfit))
        || !Tree::with_room(tree.height, || window.has_margins_of(&tree.root()))
    {
        return None;
    }

    let splice = Splice { edit, window };
    let faults = Faults {
        errors: splice.errors(&summary.errors, faults.errors),
        broken_items: splice.items(&parse.faults.broken_items, &faults.broken_items),
        unlisted: 0,
    };
    let sure_starts = splice.offsets(&summary.sure_starts, &new.outline.sure_starts(&new.tokens));
    let may_be_foreign = !faults.errors.is_empty() && !foreign::is_ruled_out(edit.new_text, &sure_starts);
    if !faults.are_within_limits()
        || may_be_foreign && foreign::language(edit.new_text, calculus.grammar().foreign).is_some()
    {
        return None;
    }
    let mut all_looked_up = Arc::clone(&summary.looked_up);
    if !looked_up.is_subset(&all_looked_up) {
        Arc::make_mut(&mut all_looked_up).extend(looked_up);
    }
    let summary = Summary {
        calculus,
        setting: summary.setting,
        marks,
        definitions,
        looked_up: all_looked_up,
        sure_starts,
        misfits: splice.offsets(&summary.misfits, &misfits),
        errors: faults.errors.clone(),
    };
    Some(Parse::of_file(graft::graft(&parse.tree, edit, window, &tree)?, faults, choice, Some(summary)))
}

/// The old or the new text of a window, scanned as if it were a file. What that gets wrong at its ends is the same in
/// both, so the difference between them is that between the files.
struct Passage<'t> {
    text: &'t str,
    marks: Marks,
    tokens: Vec<Token>,
    outline: Outline,
}

impl<'t> Passage<'t> {
    fn new(text: &'t str, grammar: &Grammar, dialect: Dialect) -> Passage<'t> {
        let tokens = lexer::tokenize(text, dialect);
        let marks = Marks::count(text, &tokens);
        let tokens = respell(text, tokens, grammar.respellings, dialect);
        Passage { text, marks, outline: Outline::new(text, &tokens, grammar.binding_words, dialect), tokens }
    }

    /// Whether a list of names that is not closed may run through a margin. The scans before parsing follow such a list
    /// across items. Past a `;` they look only for a closing bracket, which would be a misfit.
    fn shares_list(&self, window: &Window, summary: &Summary) -> bool {
        let is_listed = |kind: SyntaxKind, has_misfit: bool| {
            outline::may_be_among_parameters(kind) || kind == End || kind == Semicolon && has_misfit
        };
        let has_misfit_before = summary.misfits.first().is_some_and(|&first| first < window.range.start());
        let has_misfit_after = summary.misfits.last().is_some_and(|&last| last >= window.range.end());
        let margin_end = window.core.start() - window.range.start();
        let mut margin = self.tokens.iter().take_while(|token| token.range.start() < margin_end);
        let last_unlisted = self.tokens.iter().map(|token| token.kind).rfind(|&it| !is_listed(it, has_misfit_after));
        has_misfit_before && margin.all(|token| is_listed(token.kind, true))
            || !window.after.is_empty() && matches!(last_unlisted, Some(LeftParen | LeftBracket | LeftAngle))
    }
}

/// The definitions of the new file, unless a name gains its first or loses its last and that matters somewhere.
fn redefine(summary: &Summary, old: &[String], new: &[String]) -> Option<Arc<Definitions>> {
    if old == new {
        return Some(Arc::clone(&summary.definitions));
    }
    let mut definitions = Definitions::clone(&summary.definitions);
    outline::count_definitions(&mut definitions, new);
    for name in old {
        let count = definitions.get_mut(name)?;
        *count -= 1;
        if *count == 0 {
            definitions.remove(name);
        }
    }
    let is_changed = |name: &&String| definitions.contains_key(*name) != summary.definitions.contains_key(*name);
    let matters = old.iter().chain(new).filter(is_changed).any(|name| summary.looked_up.contains(name));
    (!matters).then(|| definitions.into())
}

/// Puts what was found in the new passage in the place of what the old file had in the window.
struct Splice<'w> {
    edit: &'w Edit<'w>,
    window: &'w Window,
}

impl Splice<'_> {
    /// The first token of a margin keeps what it had, since the passage lacks what precedes it.
    fn is_before(&self, offset: TextSize) -> bool {
        !self.window.before.is_empty() && offset <= self.window.range.start()
    }

    fn is_after(&self, offset: TextSize) -> bool {
        !self.window.after.is_empty() && offset >= self.window.range.end()
    }

    fn shift(&self, range: TextRange) -> TextRange {
        TextRange::at(self.edit.shift(range.start()), range.len())
    }

    fn offsets(&self, old: &[TextSize], new: &[TextSize]) -> Vec<TextSize> {
        let before = old.iter().copied().take_while(|&it| self.is_before(it));
        let within = new.iter().map(|&it| it + self.window.range.start()).filter(|&it| !self.is_before(it));
        before.chain(within).chain(old.iter().filter(|&&it| self.is_after(it)).map(|&it| self.edit.shift(it))).collect()
    }

    fn errors(&self, old: &[SyntaxError], new: Vec<SyntaxError>) -> Vec<SyntaxError> {
        let before = old.iter().filter(|it| self.is_before(it.range.start())).cloned();
        let within = new.into_iter().map(|it| SyntaxError { range: it.range + self.window.range.start(), ..it });
        let after = old.iter().filter(|it| self.is_after(it.range.start()));
        before.chain(within).chain(after.map(|it| SyntaxError { range: self.shift(it.range), ..it.clone() })).collect()
    }

    /// An item of the passage that the window cuts is extended to its true ends.
    fn items(&self, old: &[TextRange], new: &[TextRange]) -> Vec<TextRange> {
        let Window { range, core, before, after } = self.window;
        let extend = |item: TextRange| {
            let first = before.first().filter(|_| item.start() == range.start());
            let last = after.first().filter(|_| item.end() == self.edit.shift(range.end()));
            TextRange::new(
                first.map_or(item.start(), |unit| units::item(unit).text_range().start()),
                last.map_or(item.end(), |unit| self.edit.shift(units::item(unit).text_range().end())),
            )
        };
        let earlier = old.iter().copied().filter(|item| item.end() <= core.start());
        let later = old.iter().filter(|item| item.start() >= core.end()).map(|&item| self.shift(item));
        earlier.chain(new.iter().map(|&item| extend(item + range.start()))).chain(later).collect()
    }
}
