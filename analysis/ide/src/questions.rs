//! All that can be asked of a snapshot. Each feature has a module of its own.

use std::sync::atomic::Ordering;

use mobilens_db::{self as db, Stage};
use mobilens_picture::{self as picture, Picture, PictureKind};
use mobilens_report::fact_sheet::FactSheet;
use mobilens_report::run::{self, RandomSteps, Replay, Run, RunError, RunScript};
use mobilens_report::{Diagnostic, Inline, Relocate, Report};
use mobilens_syntax::{Dialect, TextRange, TextSize};

use crate::call_hierarchy::{self, Callable, Calls};
use crate::common::files::{Edit, FileId};
use crate::common::markup::{Block, Hover, NavigationTarget};
use crate::completion::{self, Completions};
use crate::fixes::{self, Fix};
use crate::folding::{self, Fold};
use crate::inlay_hints::{self, HintKinds, InlayHint};
use crate::lenses::{self, Lens};
use crate::references::{self, Reference};
use crate::rename::{self, RenameError};
use crate::semantic_tokens::{self, Token};
use crate::signature::{self, Signature};
use crate::snapshot::{Analysis, Cancellable, unit_at};
use crate::symbols::{self, Symbol};
use crate::{formatting, hover, navigation, selection};

/// How much an answer may wait for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    /// Nothing: it has only what scopes can tell.
    Scopes,
    /// The analysis, but not the search.
    Analysis,
}

impl Analysis {
    /// All diagnostics and verdicts, by abstract interpretation alone.
    pub fn report(&self, id: FileId) -> Cancellable<Report> {
        let report = self.ask(id, |db, file| mobilens_report::report(db, file).clone())?;
        self.files.get(&id).inspect(|entry| entry.is_proved.store(true, Ordering::Relaxed));
        Ok(report)
    }

    /// The same by flow and counting alone. It comes sooner, and may have doubts that [`Self::report`] has not.
    pub fn flow_report(&self, id: FileId) -> Cancellable<Report> {
        self.ask(id, |db, file| mobilens_report::flow_report(db, file))
    }

    /// A snapshot whose hovers and navigation in this file do not wait for the deep stages. They may say less.
    pub fn hurried(&self, id: FileId) -> Analysis {
        let is_proved = self.files.get(&id).is_some_and(|entry| entry.is_proved.load(Ordering::Relaxed));
        let stage = if is_proved || self.is_searched(id) { Stage::Proofs } else { Stage::Flow };
        Analysis { db: self.db.clone(), files: self.files.clone(), stage }
    }

    /// Whether [`Self::searched_report`] has anything to search for. If not, it equals [`Self::report`].
    pub fn has_doubts(&self, id: FileId) -> Cancellable<bool> {
        self.ask(id, |db, file| db::has_doubts(db, file))
    }

    /// The same report once the search has confirmed or ruled out what it can.
    pub fn searched_report(&self, id: FileId) -> Cancellable<Report> {
        let report = self.ask(id, |db, file| mobilens_report::searched_report(db, file).clone())?;
        if let Some(entry) = self.files.get(&id) {
            entry.is_searched.store(true, Ordering::Relaxed);
        }
        Ok(report)
    }

    /// The diagnostics of [`Self::report`] that take no analysis: syntax, scopes and calls. It lists no assertions.
    pub fn syntax_report(&self, id: FileId) -> Cancellable<Report> {
        self.ask(id, |db, file| mobilens_report::syntax_report(db, file))
    }

    /// The dialect in which the file is read.
    pub fn dialect(&self, id: FileId) -> Cancellable<Dialect> {
        self.ask(id, |db, file| db::parse(db, file).dialect())
    }

    /// It never waits for the search, but agrees with one that has finished.
    pub fn hover(&self, id: FileId, offset: TextSize) -> Cancellable<Option<Hover>> {
        let mut hover = self.ask_at(id, offset, |unit, offset| hover::hover(&self.latest(id, unit), offset))?;
        if let Some(hover) = hover.as_mut().filter(|_| self.stage != Stage::Copies) {
            let note = Inline::Text("The analysis is still running, and may find out more.".into());
            hover.blocks.push(Block::Paragraph(vec![note]));
        }
        Ok(hover)
    }

    /// Origins, counts, invariants and the contents of ambients, by abstract interpretation alone.
    pub fn facts(&self, id: FileId) -> Cancellable<FactSheet> {
        self.ask(id, |db, file| mobilens_report::fact_sheet::fact_sheet(&self.analysed(db::whole(db, file))))
    }

    /// For a received name or a parameter, the restrictions that can have made it. Otherwise the declaration.
    pub fn goto_definition(&self, id: FileId, offset: TextSize) -> Cancellable<Vec<NavigationTarget>> {
        self.ask_at(id, offset, |unit, offset| {
            navigation::definition(&self.document(unit), id, offset, || self.analysed(unit))
        })
    }

    /// The binder of a name, the definition of a call, or the places that carry a label.
    pub fn goto_declaration(&self, id: FileId, offset: TextSize) -> Cancellable<Vec<NavigationTarget>> {
        self.ask_in_scope(id, offset, |document, offset| navigation::declaration(document, id, offset))
    }

    /// A picture of the model, marked as [`Self::searched_report`] has it. With no `kind`, the most telling one.
    pub fn picture(&self, id: FileId, kind: Option<PictureKind>) -> Cancellable<Picture> {
        self.ask(id, |db, file| picture::of_model(&db::searched(db, db::whole(db, file), self.stage), kind))
    }

    /// What can be run: for each system the name of its definition, or nothing if it is the file's own.
    pub fn systems(&self, id: FileId) -> Cancellable<Vec<Option<String>>> {
        self.ask(id, |db, file| run::systems(&self.analysed(db::whole(db, file))))
    }

    /// Makes these choices, and then takes random steps if asked to.
    pub fn run(
        &self,
        id: FileId,
        script: &RunScript,
        random_steps: Option<RandomSteps>,
    ) -> Cancellable<Result<Run, RunError>> {
        let run = self.ask(id, |db, file| Some(run::run(&self.analysed(db::whole(db, file)), script, random_steps)))?;
        Ok(run.unwrap_or(Err(RunError::NoSuchSystem)))
    }

    /// The choices that play the trace of a diagnostic from [`Self::searched_report`].
    pub fn replay(&self, id: FileId, diagnostic: &Diagnostic) -> Cancellable<Result<Replay, RunError>> {
        let replay =
            self.ask(id, |db, file| Some(run::replay(&db::searched(db, db::whole(db, file), self.stage), diagnostic)))?;
        Ok(replay.unwrap_or(Err(RunError::NoTrace)))
    }
}

/// These run no analysis.
impl Analysis {
    pub fn completions(&self, id: FileId, offset: TextSize) -> Cancellable<Option<Completions>> {
        self.ask_document(id, |document| completion::completions(document, offset))
    }

    /// The parameters of the call whose arguments the cursor is in.
    pub fn signature(&self, id: FileId, offset: TextSize) -> Cancellable<Option<Signature>> {
        self.ask_document(id, |document| signature::signature(document, offset))
    }

    /// The places in this file where the name at the cursor is written.
    pub fn highlights(&self, id: FileId, offset: TextSize) -> Cancellable<Vec<Reference>> {
        self.ask_in_scope(id, offset, |document, offset| references::written(document, id, offset))
    }

    /// The same in the imported files too.
    pub fn mentions(&self, id: FileId, offset: TextSize) -> Cancellable<Vec<Reference>> {
        self.ask_document(id, |document| references::written(&document.whole(), id, offset))
    }

    pub fn symbols(&self, id: FileId) -> Cancellable<Vec<Symbol>> {
        self.ask_document(id, symbols::symbols)
    }

    /// The definition that is named at the cursor, or else the definition or system around it.
    pub fn callable(&self, id: FileId, offset: TextSize) -> Cancellable<Option<Callable>> {
        self.ask_document(id, |document| call_hierarchy::callable(&document.whole(), id, offset))
    }

    /// What calls the definition around an offset.
    pub fn incoming_calls(&self, id: FileId, offset: TextSize) -> Cancellable<Vec<Calls>> {
        self.ask_document(id, |document| call_hierarchy::incoming(&document.whole(), id, offset))
    }

    /// What the definition or system around an offset calls.
    pub fn outgoing_calls(&self, id: FileId, offset: TextSize) -> Cancellable<Vec<Calls>> {
        self.ask_document(id, |document| call_hierarchy::outgoing(&document.whole(), id, offset))
    }

    pub fn folds(&self, id: FileId) -> Cancellable<Vec<Fold>> {
        self.ask_document(id, folding::folds)
    }

    /// Ever larger ranges around an offset.
    pub fn selections(&self, id: FileId, offset: TextSize) -> Cancellable<Vec<TextRange>> {
        self.ask_document(id, |document| selection::selections(document, offset))
    }

    /// The range of the name to rename, and its spelling without the marks of an output.
    pub fn prepare_rename(
        &self,
        id: FileId,
        offset: TextSize,
    ) -> Cancellable<Result<(TextRange, String), RenameError>> {
        let answer = self.ask_document(id, |document| Some(rename::prepare(&document.whole(), offset)))?;
        Ok(answer.unwrap_or_else(|| Err(RenameError::no_name())))
    }

    /// Refuses a name that would change what the model means.
    pub fn rename(&self, id: FileId, offset: TextSize, name: &str) -> Cancellable<Result<Vec<Edit>, RenameError>> {
        let answer = self.ask_document(id, |document| Some(rename::rename(&document.whole(), id, offset, name)))?;
        Ok(answer.unwrap_or_else(|| Err(RenameError::no_name())))
    }

    /// No edit if the file has a syntax error.
    pub fn format(&self, id: FileId) -> Cancellable<Vec<Edit>> {
        self.ask_document(id, |document| formatting::format(document, id))
    }
}

/// These never wait for the search, but agree with one that has finished.
impl Analysis {
    /// Where a name is written, and the received names and parameters that can hold it.
    pub fn references(&self, id: FileId, offset: TextSize) -> Cancellable<Vec<Reference>> {
        self.ask_at(id, offset, |unit, offset| {
            references::references(&self.document(unit).whole(), id, offset, || self.analysed(unit))
        })
    }

    /// In the order of the text. None spans lines.
    pub fn semantic_tokens(&self, id: FileId, depth: Depth) -> Cancellable<Vec<Token>> {
        self.ask(id, |db, file| {
            let units = if depth == Depth::Analysis { db::units(db, file) } else { &[] };
            let leaked = units.iter().flat_map(|&unit| {
                semantic_tokens::leaked(&self.document(unit), &self.latest(id, unit)).relocated(db::placement(db, unit))
            });
            semantic_tokens::tokens(&self.document(db::whole(db, file)), &leaked.collect())
        })
    }

    pub fn inlay_hints(&self, id: FileId, range: TextRange, kinds: HintKinds) -> Cancellable<Vec<InlayHint>> {
        self.ask(id, |db, file| {
            let of_unit = |&unit| {
                let placement = db::placement(db, unit);
                let range = placement.clip(range)?;
                Some(inlay_hints::hints(&self.analysed(unit), range, kinds).relocated(placement))
            };
            let mut hints: Vec<_> = db::units(db, file).iter().filter_map(of_unit).flatten().collect();
            hints.sort_by_key(|hint| hint.offset);
            hints
        })
    }

    pub fn lenses(&self, id: FileId) -> Cancellable<Vec<Lens>> {
        Ok(lenses::lenses(&self.latest_report(id)?))
    }

    /// The fixes for what a range touches, the likeliest first.
    pub fn fixes(&self, id: FileId, range: TextRange, depth: Depth) -> Cancellable<Vec<Fix>> {
        let report = if depth == Depth::Analysis { self.latest_report(id)? } else { self.syntax_report(id)? };
        self.ask(id, |db, file| {
            let units = if depth == Depth::Analysis { db::units(db, file) } else { &[] };
            let at_cursor = unit_at(db, units, range.start());
            let bound = at_cursor.and_then(|(unit, _, offset)| fixes::bound_at(&self.analysed(unit), offset));
            fixes::fixes(&self.document(db::whole(db, file)), id, range, &report, bound)
        })
    }

    fn latest_report(&self, id: FileId) -> Cancellable<Report> {
        if self.is_searched(id) { self.searched_report(id) } else { self.report(id) }
    }
}
