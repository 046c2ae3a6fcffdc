//! Puts the question of a request to the analysis, about the version of the file that the request saw.

use std::sync::Arc;
use std::time::Duration;

use mobilens_ide::{Analysis, Cancellable, Depth, FileId, FileRange, TextRange, TextSize};
use tokio::time::{sleep, timeout};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{Location, Position, Range, TextDocumentIdentifier, TextDocumentPositionParams};

use super::backend::Backend;
use super::convert;
use super::document::Document;
use super::editor::Editor;
use super::notices::Notice;
use super::worker::{Interrupted, query};

/// How long a request waits for the deep stages. A tenth of a second still feels immediate.
const HURRY_AFTER: Duration = Duration::from_millis(100);

/// A request, with the version of the file that it is about.
pub struct Request<'a> {
    pub backend: &'a Backend,
    pub document: Arc<Document>,
    pub editor: Editor,
}

pub trait Question<T>: Fn(&Analysis, FileId) -> Cancellable<T> + Clone + Send + 'static {}

impl<T, Q: Fn(&Analysis, FileId) -> Cancellable<T> + Clone + Send + 'static> Question<T> for Q {}

impl Backend {
    /// Gives nothing if the file is not open. Call it before the first `.await`, or an edit may come in between.
    pub fn request(&self, file: &TextDocumentIdentifier) -> Option<Request<'_>> {
        Some(Request { backend: self, document: self.open_files.document(&file.uri)?, editor: self.editor() })
    }

    pub fn request_at(&self, place: &TextDocumentPositionParams) -> Option<(Request<'_>, TextSize)> {
        let request = self.request(&place.text_document)?;
        let offset = request.offset(place.position);
        Some((request, offset))
    }

    /// Answers a question about a place, with the text that it is about, if the file is open.
    pub async fn ask<T: Send + 'static>(
        &self,
        place: TextDocumentPositionParams,
        question: impl Fn(&Analysis, FileId, TextSize) -> Cancellable<T> + Clone + Send + 'static,
    ) -> Result<Option<(Arc<Document>, T)>> {
        let Some((request, offset)) = self.request_at(&place) else { return Ok(None) };
        Ok(Some((request.document(), request.analyse_promptly(move |it, id| question(it, id, offset)).await?)))
    }
}

impl Request<'_> {
    /// Asks a question that may wait for the analysis.
    pub async fn analyse<T: Send + 'static>(&self, question: impl Question<T>) -> Result<T> {
        self.answer(true, question).await
    }

    /// Asks as [`Self::analyse`] does, but a slow analysis soon has to race one that stops after flow.
    pub async fn analyse_promptly<T: Send + 'static>(&self, question: impl Question<T>) -> Result<T> {
        let deep = self.analyse(question.clone());
        let hurried = async move {
            sleep(HURRY_AFTER).await;
            self.read(move |analysis, id| question(&analysis.hurried(id), id)).await
        };
        tokio::select! {
            biased;
            answer = deep => answer,
            answer = hurried => answer,
        }
    }

    /// Answers from scopes alone if the analysis takes longer than this.
    pub async fn as_deep_as<T: Send + 'static>(
        &self,
        time_limit: Option<Duration>,
        question: impl Fn(&Analysis, FileId, Depth) -> Cancellable<T> + Copy + Send + 'static,
    ) -> Result<T> {
        let deep = self.analyse(move |it, id| question(it, id, Depth::Analysis));
        let Some(time_limit) = time_limit.filter(|_| !self.document.progress.is_settled()) else { return deep.await };
        match timeout(time_limit, deep).await {
            Ok(answer) => answer,
            Err(_) => self.read(move |it, id| question(it, id, Depth::Scopes)).await,
        }
    }

    /// Asks a question that runs no analysis. It does not queue behind those that do.
    pub async fn read<T: Send + 'static>(&self, question: impl Question<T>) -> Result<T> {
        self.answer(false, question).await
    }

    async fn answer<T: Send + 'static>(&self, may_be_slow: bool, question: impl Question<T>) -> Result<T> {
        let Backend { open_files, workers, notices, .. } = self.backend;
        while open_files.is_current(&self.document) {
            let (document, id, question) = (&self.document, self.document.id, question.clone());
            let attempt = async move {
                // The imports come first, or a slow disk would keep the workers from other files.
                open_files.await_imports(document).await?;
                let worker = if may_be_slow { workers.clone().acquire_owned().await.ok() } else { None };
                let ask = move |analysis: &Analysis| {
                    let _held = worker;
                    question(analysis, id)
                };
                query(open_files.snapshot(document).await?, ask).await
            };
            match attempt.await {
                Ok(answer) if open_files.is_current(&self.document) => return Ok(answer),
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

    pub fn offset(&self, position: Position) -> TextSize {
        self.document.offset(position, self.editor.unit)
    }

    pub fn text_range(&self, range: Range) -> TextRange {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        TextRange::new(start.min(end), start.max(end))
    }

    pub fn range(&self, range: TextRange) -> Range {
        convert::range(&self.document, self.editor, range)
    }

    /// The file that an answer points into.
    pub fn file(&self, id: FileId) -> Option<Arc<Document>> {
        let other = || self.backend.open_files.by_uri.iter().map(|it| it.document.clone()).find(|it| it.id == id);
        (self.document.id == id).then(|| self.document()).or_else(other)
    }

    pub fn location(&self, place: FileRange) -> Option<Location> {
        Some(convert::location(&*self.file(place.file)?, self.editor, place.range))
    }
}
