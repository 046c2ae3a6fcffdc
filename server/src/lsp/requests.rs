//! The requests about an open file. Each handler converts its parameters, asks one question, and converts the answer.

mod completion;
mod decorations;
mod diagnostics;
mod edits;
mod navigation;
mod outline;
mod project;
mod workspace_symbols;

use std::sync::Arc;
use std::time::Duration;

use mobilens_ide::{Analysis, Cancellable, FileId, FileRange, TextRange, TextSize};
use tokio::time::sleep;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{Location, Position, Range, TextDocumentIdentifier, TextDocumentPositionParams};

pub use self::decorations::legend;
pub use self::workspace_symbols::Folders;
use super::backend::Backend;
use super::convert::{self, Editor};
use super::diagnostics::Notice;
use super::document::Document;
use super::workspace::{Interrupted, query};

/// How long someone who waits for an answer waits for the deep stages.
const BLINK: Duration = Duration::from_millis(100);

/// A request, with the version of the file that it is about.
pub struct Request<'a> {
    backend: &'a Backend,
    document: Arc<Document>,
    editor: Editor,
}

pub trait Question<T>: Fn(&Analysis, FileId) -> Cancellable<T> + Clone + Send + 'static {}

impl<T, Q: Fn(&Analysis, FileId) -> Cancellable<T> + Clone + Send + 'static> Question<T> for Q {}

impl Backend {
    /// Nothing if the file is not open. Call it before the first `.await`, or an edit may come in between.
    fn request(&self, file: &TextDocumentIdentifier) -> Option<Request<'_>> {
        Some(Request { backend: self, document: self.workspace.document(&file.uri)?, editor: self.editor() })
    }

    pub(super) fn request_at(&self, place: &TextDocumentPositionParams) -> Option<(Request<'_>, TextSize)> {
        let request = self.request(&place.text_document)?;
        let offset = request.offset(place.position);
        Some((request, offset))
    }
}

impl Request<'_> {
    /// For a question that may wait for the analysis.
    pub async fn analyse<T: Send + 'static>(&self, question: impl Question<T>) -> Result<T> {
        self.answer(true, question).await
    }

    /// The same, but a slow analysis soon has to race one that stops after flow.
    pub async fn analyse_promptly<T: Send + 'static>(&self, question: impl Question<T>) -> Result<T> {
        let deep = self.analyse(question.clone());
        let hurried = async move {
            sleep(BLINK).await;
            self.read(move |analysis, id| question(&analysis.hurried(id), id)).await
        };
        tokio::select! {
            biased;
            answer = deep => answer,
            answer = hurried => answer,
        }
    }

    /// For one that runs none. It does not queue behind those that do.
    async fn read<T: Send + 'static>(&self, question: impl Question<T>) -> Result<T> {
        self.answer(false, question).await
    }

    async fn answer<T: Send + 'static>(&self, may_be_slow: bool, question: impl Question<T>) -> Result<T> {
        let Backend { workspace, workers, notices, .. } = self.backend;
        while workspace.is_current(&self.document) {
            let (document, id, question) = (&self.document, self.document.id, question.clone());
            let attempt = async move {
                // First, or a slow disk would keep the workers from other files.
                workspace.await_imports(document).await?;
                let worker = if may_be_slow { workers.clone().acquire_owned().await.ok() } else { None };
                let ask = move |analysis: &Analysis| {
                    let _held = worker;
                    question(analysis, id)
                };
                query(workspace.snapshot(document).await?, ask).await
            };
            match attempt.await {
                Ok(answer) if workspace.is_current(&self.document) => return Ok(answer),
                Ok(_) | Err(Interrupted::Cancelled) => {}
                Err(Interrupted::Panicked(cause)) => {
                    let message = format!("the analysis of {} crashed: {cause}", self.document.uri);
                    notices.send(Notice::Error(message.clone())).ok();
                    return Err(Error { message: message.into(), ..Error::internal_error() });
                }
            }
        }
        Err(Error::content_modified())
    }

    pub fn document(&self) -> Arc<Document> {
        self.document.clone()
    }

    fn offset(&self, position: Position) -> TextSize {
        self.document.offset(position, self.editor.unit)
    }

    fn text_range(&self, range: Range) -> TextRange {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        TextRange::new(start.min(end), start.max(end))
    }

    fn range(&self, range: TextRange) -> Range {
        convert::range(&self.document, self.editor, range)
    }

    /// The file that an answer points into.
    fn file(&self, id: FileId) -> Option<Arc<Document>> {
        let other = || self.backend.workspace.files.iter().map(|it| it.document.clone()).find(|it| it.id == id);
        (self.document.id == id).then(|| self.document()).or_else(other)
    }

    fn location(&self, place: FileRange) -> Option<Location> {
        Some(convert::location(&*self.file(place.file)?, self.editor, place.range))
    }
}
