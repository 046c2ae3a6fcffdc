//! What an editor asks besides diagnostics and hovers. Each feature has a module.

mod bounds;
mod call_hierarchy;
mod completion;
mod draft;
mod fixes;
mod folding;
mod formatting;
mod inlay_hints;
mod lenses;
mod notation;
mod occurrences;
mod references;
mod rename;
mod selection;
mod semantic_tokens;
mod signature;
mod symbols;

pub use self::call_hierarchy::{Callable, Calls};
pub use self::completion::{Completion, CompletionKind, Completions};
pub use self::fixes::Fix;
pub use self::folding::Fold;
pub use self::inlay_hints::{HintKinds, InlayHint};
pub use self::lenses::{Lens, LensKind};
pub use self::references::Reference;
pub use self::rename::Refusal;
pub use self::semantic_tokens::{Token, TokenKind};
pub use self::signature::Signature;
pub use self::symbols::{Symbol, SymbolKind};
use mobilens_db as db;

use crate::{Analysis, Cancellable, FileId, TextRange, TextSize};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FileRange {
    pub file: FileId,
    pub range: TextRange,
}

/// Replaces a range. The edits of one answer are in the order of the text, and do not overlap.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub file: FileId,
    pub range: TextRange,
    pub text: String,
}

/// How much an answer may wait for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    /// Nothing: it has only what scopes can tell.
    Scopes,
    /// The analysis, but not the search.
    Analysis,
}

/// These run no analysis.
impl Analysis {
    pub fn completions(&self, id: FileId, offset: TextSize) -> Cancellable<Option<Completions>> {
        self.ask(id, |db, file| completion::completions(&db::document(db, file), offset))
    }

    /// The parameters of the call whose arguments the cursor is in.
    pub fn signature(&self, id: FileId, offset: TextSize) -> Cancellable<Option<Signature>> {
        self.ask(id, |db, file| signature::signature(&db::document(db, file), offset))
    }

    /// The places in this file where the name at the cursor is written.
    pub fn highlights(&self, id: FileId, offset: TextSize) -> Cancellable<Vec<Reference>> {
        self.ask(id, |db, file| references::written(&db::document(db, file), id, offset))
    }

    /// The same in the imported files too.
    pub fn mentions(&self, id: FileId, offset: TextSize) -> Cancellable<Vec<Reference>> {
        self.ask(id, |db, file| references::written(&db::document(db, file).whole(), id, offset))
    }

    pub fn symbols(&self, id: FileId) -> Cancellable<Vec<Symbol>> {
        self.ask(id, |db, file| symbols::symbols(&db::document(db, file)))
    }

    /// The definition that is named at the cursor, or else the definition or system around it.
    pub fn callable(&self, id: FileId, offset: TextSize) -> Cancellable<Option<Callable>> {
        self.ask(id, |db, file| call_hierarchy::callable(&db::document(db, file).whole(), id, offset))
    }

    /// What calls the definition around an offset.
    pub fn incoming_calls(&self, id: FileId, offset: TextSize) -> Cancellable<Vec<Calls>> {
        self.ask(id, |db, file| call_hierarchy::incoming(&db::document(db, file).whole(), id, offset))
    }

    /// What the definition or system around an offset calls.
    pub fn outgoing_calls(&self, id: FileId, offset: TextSize) -> Cancellable<Vec<Calls>> {
        self.ask(id, |db, file| call_hierarchy::outgoing(&db::document(db, file).whole(), id, offset))
    }

    pub fn folds(&self, id: FileId) -> Cancellable<Vec<Fold>> {
        self.ask(id, |db, file| folding::folds(&db::document(db, file)))
    }

    /// Ever larger ranges around an offset.
    pub fn selections(&self, id: FileId, offset: TextSize) -> Cancellable<Vec<TextRange>> {
        self.ask(id, |db, file| selection::selections(&db::document(db, file), offset))
    }

    /// The range of the name to rename, and its spelling without the marks of an output.
    pub fn prepare_rename(&self, id: FileId, offset: TextSize) -> Cancellable<Result<(TextRange, String), Refusal>> {
        let answer = self.ask(id, |db, file| Some(rename::prepare(&db::document(db, file).whole(), offset)))?;
        Ok(answer.unwrap_or_else(|| Err(Refusal::no_name())))
    }

    /// Refuses a name that would change what the model means.
    pub fn rename(&self, id: FileId, offset: TextSize, name: &str) -> Cancellable<Result<Vec<Edit>, Refusal>> {
        let answer =
            self.ask(id, |db, file| Some(rename::rename(&db::document(db, file).whole(), id, offset, name)))?;
        Ok(answer.unwrap_or_else(|| Err(Refusal::no_name())))
    }

    /// No edit if the file has a syntax error.
    pub fn format(&self, id: FileId) -> Cancellable<Vec<Edit>> {
        self.ask(id, |db, file| formatting::format(&db::document(db, file), id))
    }
}

/// These never wait for the search, but agree with one that has finished.
impl Analysis {
    /// Where a name is written, and the received names and parameters that can hold it.
    pub fn references(&self, id: FileId, offset: TextSize) -> Cancellable<Vec<Reference>> {
        self.ask(id, |db, file| {
            references::references(&db::document(db, file).whole(), id, offset, || db::analysed(db, file))
        })
    }

    /// In the order of the text. None spans lines.
    pub fn semantic_tokens(&self, id: FileId, depth: Depth) -> Cancellable<Vec<Token>> {
        let analysed = if self.is_searched(id) { db::searched } else { db::analysed };
        self.ask(id, |db, file| {
            let analysed = (depth == Depth::Analysis).then(|| analysed(db, file));
            semantic_tokens::tokens(&db::document(db, file), analysed.as_ref())
        })
    }

    pub fn inlay_hints(&self, id: FileId, range: TextRange, kinds: HintKinds) -> Cancellable<Vec<InlayHint>> {
        self.ask(id, |db, file| inlay_hints::hints(&db::analysed(db, file), range, kinds))
    }

    pub fn lenses(&self, id: FileId) -> Cancellable<Vec<Lens>> {
        Ok(lenses::lenses(&self.latest_report(id)?))
    }

    /// The fixes for what a range touches, the likeliest first.
    pub fn fixes(&self, id: FileId, range: TextRange, depth: Depth) -> Cancellable<Vec<Fix>> {
        let report = if depth == Depth::Analysis { self.latest_report(id)? } else { self.syntax_report(id)? };
        self.ask(id, |db, file| {
            let analysed = (depth == Depth::Analysis).then(|| db::analysed(db, file));
            fixes::fixes(&db::document(db, file), id, range, &report, analysed.as_ref())
        })
    }

    fn latest_report(&self, id: FileId) -> Cancellable<crate::Report> {
        if self.is_searched(id) { self.searched_report(id) } else { self.report(id) }
    }
}
