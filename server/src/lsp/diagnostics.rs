//! Keeps the diagnostics of each open file up to date.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use mobilens_ide::{Analysis, Cancellable, FileId, Report};
use tokio::sync::{Notify, mpsc, watch};
use tokio::time::{Instant, sleep, sleep_until};
use tower_lsp::lsp_types::{Diagnostic, DiagnosticSeverity, PublishDiagnosticsParams, Url};

use super::activity::Activity;
use super::convert::{self, Editor};
use super::document::Document;
use super::progress::Kept;
use super::shown::Shown;
use super::workspace::{Interrupted, OpenFile, Workspace, query};
use crate::language::{self, MAX_SIZE};

/// How long the syntax errors, and then the results of flow, wait for the full report.
const MOMENT: Duration = Duration::from_millis(5);

/// In a longer text flow itself takes most of the time, so running it twice would only delay the full report.
const SHORT_TEXT: usize = 32 << 10;

/// How long the verdicts of the last search stand in for those of the next.
const GRACE: Duration = Duration::from_millis(300);

/// A message for the editor. They go out through one queue, in order.
pub enum Notice {
    Diagnostics(PublishDiagnosticsParams),
    /// Tells it to ask again.
    Refresh(Kept),
    Work(Activity),
    /// For the log.
    Error(String),
}

#[derive(Clone)]
pub struct Publisher {
    pub workspace: Arc<Workspace>,
    pub editor: Editor,
    pub notices: mpsc::UnboundedSender<Notice>,
    /// [`Analysis::report`], except in tests that need a slow or a crashing one.
    pub analyse: fn(&Analysis, FileId) -> Cancellable<Report>,
    /// [`Analysis::searched_report`], with the same exception.
    pub search: fn(&Analysis, FileId) -> Cancellable<Report>,
}

impl Publisher {
    pub fn open(self, document: Document) {
        let (uri, id, changed) = (document.uri.clone(), document.id, Arc::new(Notify::new()));
        let document = Arc::new(document);
        let file = OpenFile { document: document.clone(), shown: Shown::default(), changed: changed.clone() };
        if let Some(opened_twice) = self.workspace.files.insert(uri.clone(), file) {
            opened_twice.changed.notify_one();
        }
        self.workspace.recheck_importers_of(&document);
        tokio::spawn(self.follow(uri, id, changed));
    }

    pub fn close(&self, uri: &Url) {
        if let Some((_, file)) = self.workspace.files.remove(uri) {
            file.changed.notify_one();
            self.send(&file.document, Vec::new());
            self.workspace.recheck_importers_of(&file.document);
        }
    }

    /// Runs from the opening of a file to its closing.
    async fn follow(self, uri: Url, id: FileId, changed: Arc<Notify>) {
        let mut done = None;
        while let Some(document) = self.workspace.document(&uri).filter(|document| document.id == id) {
            if done.as_ref().is_some_and(|done| Arc::ptr_eq(done, &document)) {
                changed.notified().await;
                continue;
            }
            match self.refresh(&document, &changed).await {
                Err(Interrupted::Cancelled) => continue,
                Err(Interrupted::Panicked(cause)) => self.publish_crash(&document, &cause),
                Ok(()) => {}
            }
            document.progress.settle().into_iter().for_each(|kept| self.outdate(kept));
            done = Some(document);
        }
        self.workspace.forget_closed().await;
    }

    async fn refresh(&self, document: &Arc<Document>, changed: &Notify) -> Result<(), Interrupted> {
        let (id, analyse, started) = (document.id, self.analyse, Instant::now());
        let overtaken = || self.overtaken(document, changed);
        let stage = watch::Sender::new("proving");
        if self.editor.abilities.shows_work {
            self.notices.send(Notice::Work(Activity::new(&document.uri, &stage))).ok();
        }
        let snapshot = self.workspace.snapshot(document).await?;
        if document.text.len() > MAX_SIZE {
            self.publish(document, Shown::new(language::too_large(), language::too_large()));
            return Ok(());
        }
        let syntax = tokio::select! {
            syntax = query(snapshot, move |analysis| analysis.syntax_report(id)) => syntax?,
            () = overtaken() => return Err(Interrupted::Cancelled),
        };
        let report = query(self.workspace.snapshot(document).await?, move |analysis| {
            Ok((analyse(analysis, id)?, analysis.has_doubts(id)?))
        });
        let meanwhile = async {
            sleep_until(started + MOMENT).await;
            self.publish_syntax(document, &syntax);
            if document.text.len() <= SHORT_TEXT {
                self.publish_flow(document).await;
            }
            std::future::pending().await
        };
        let report = tokio::select! {
            biased;
            () = overtaken() => Err(Interrupted::Cancelled),
            report = report => report,
            never = meanwhile => never,
        };
        match report {
            Ok((report, false)) => self.publish(document, Shown::new(report, syntax)),
            Ok((report, true)) => {
                stage.send_replace("searching for runs");
                return self.settle(document, changed, Shown::new(report, syntax)).await;
            }
            Err(Interrupted::Panicked(cause)) => {
                self.remember(document, Shown::new(syntax.clone(), syntax));
                self.publish_crash(document, &cause);
            }
            Err(cancelled) => return Err(cancelled),
        }
        Ok(())
    }

    /// Publishes the abstract results, and then what the search makes of them.
    async fn settle(&self, document: &Arc<Document>, changed: &Notify, plain: Shown) -> Result<(), Interrupted> {
        let interim = self.workspace.files.get(&document.uri).map(|file| plain.with_verdicts_of(&file.shown));
        self.publish(document, interim.ok_or(Interrupted::Cancelled)?);
        let meanwhile = async {
            sleep(GRACE).await;
            self.publish_news(document, plain.clone());
            std::future::pending().await
        };
        let searched = tokio::select! {
            biased;
            () = self.overtaken(document, changed) => Err(Interrupted::Cancelled),
            searched = self.search(document) => searched,
            never = meanwhile => never,
        };
        match searched {
            Ok(report) => self.publish_news(document, plain.searched(report)),
            // The abstract results are sound without it.
            Err(Interrupted::Panicked(cause)) => {
                self.notices.send(Notice::Error(format!("the search of {} crashed: {cause}", document.uri))).ok();
                self.publish_news(document, plain);
            }
            Err(cancelled) => return Err(cancelled),
        }
        Ok(())
    }

    /// An edit to any file cancels the search, so that it holds nothing up. It then starts again.
    async fn search(&self, document: &Arc<Document>) -> Result<Report, Interrupted> {
        let (id, search) = (document.id, self.search);
        while self.workspace.is_current(document) {
            let turn = self.workspace.searching.clone().lock_owned().await;
            let ask = move |analysis: &Analysis| {
                let _held = turn;
                search(analysis, id)
            };
            match query(self.workspace.snapshot(document).await?, ask).await {
                Err(Interrupted::Cancelled) => {}
                outcome => return outcome,
            }
        }
        Err(Interrupted::Cancelled)
    }

    /// Ends when the file is edited or closed.
    async fn overtaken(&self, document: &Arc<Document>, changed: &Notify) {
        while self.workspace.is_current(document) {
            changed.notified().await;
        }
    }

    /// For a version that has had its diagnostics already.
    fn publish_news(&self, document: &Arc<Document>, shown: Shown) {
        let file = self.workspace.files.get(&document.uri);
        if file.is_some_and(|file| file.shown.report.diagnostics == shown.report.diagnostics) {
            self.remember(document, shown);
        } else {
            self.publish(document, shown);
        }
    }

    /// Publishes new syntax errors beside the earlier findings, which stay until the analysis has spoken.
    fn publish_syntax(&self, document: &Arc<Document>, syntax: &Report) {
        let interim = self.workspace.files.get(&document.uri).and_then(|file| file.shown.with_syntax(syntax));
        if let Some(shown) = interim {
            self.publish(document, shown);
        }
    }

    /// Publishes what flow has settled. Should it fail, the full analysis will too, and say so.
    async fn publish_flow(&self, document: &Arc<Document>) -> Option<()> {
        let id = document.id;
        let flow = query(self.workspace.snapshot(document).await.ok()?, move |analysis| analysis.flow_report(id))
            .await
            .ok()?;
        let interim = self.workspace.files.get(&document.uri)?.shown.with_flow(&flow)?;
        self.publish(document, interim);
        Some(())
    }

    /// Nothing is awaited between the check and the sending, so no edit or closing can come between them.
    fn publish(&self, document: &Arc<Document>, shown: Shown) {
        if self.workspace.is_current(document) {
            self.send(document, convert::diagnostics(document, self.editor, &shown.report));
            self.remember(document, shown);
        }
    }

    /// No warning reads as a proof, so a crash has to show in the file too.
    fn publish_crash(&self, document: &Arc<Document>, cause: &str) {
        self.notices.send(Notice::Error(format!("the analysis of {} crashed: {cause}", document.uri))).ok();
        let Some(file) = self.workspace.files.get(&document.uri) else { return };
        if Arc::ptr_eq(&file.document, document) {
            let mut diagnostics = convert::diagnostics(document, self.editor, &file.shown.syntax);
            diagnostics.push(Diagnostic {
                severity: Some(DiagnosticSeverity::ERROR),
                source: Some(convert::SOURCE.into()),
                message: "The analysis crashed, so nothing is proved. This is a bug in mobilens, not in the model."
                    .into(),
                ..Diagnostic::default()
            });
            self.send(document, diagnostics);
        }
    }

    fn remember(&self, document: &Arc<Document>, shown: Shown) {
        let file = self.workspace.files.get_mut(&document.uri);
        if let Some(mut file) = file.filter(|file| Arc::ptr_eq(&file.document, document)) {
            file.shown = shown;
        }
    }

    fn outdate(&self, kept: Kept) {
        if self.editor.abilities.refreshes(kept) {
            self.notices.send(Notice::Refresh(kept)).ok();
        }
    }

    fn send(&self, document: &Document, diagnostics: Vec<Diagnostic>) {
        if document.progress.store(&diagnostics) {
            self.outdate(Kept::Diagnostics);
        }
        if self.workspace.is_pulled.load(Ordering::Relaxed) {
            return;
        }
        let params = PublishDiagnosticsParams::new(document.uri.clone(), diagnostics, Some(document.version));
        self.notices.send(Notice::Diagnostics(params)).ok();
    }
}

#[cfg(test)]
mod tests;
