//! Keeps the diagnostics of each open file up to date.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use mobilens_ide::{Analysis, Cancellable, FileId, Report};
use tokio::sync::{Notify, mpsc, watch};
use tokio::time::{Instant, sleep, sleep_until};
use tower_lsp::lsp_types::{PublishDiagnosticsParams, Url};

use super::document::Document;
use super::editor::Editor;
use super::notices::Notice;
use super::open_files::{OpenFile, OpenFiles};
use super::progress::{Published, Refreshable};
use super::shown::Shown;
use super::work_done::WorkDone;
use super::worker::{Interrupted, query};
use super::{convert, worker};
use crate::workspace::size_limit::{self, MAX_SIZE};

/// How long the syntax errors, and then the results of flow, wait for the full report. It is half of the 10 ms within
/// which the first diagnostics are due.
const INTERIM_DELAY: Duration = Duration::from_millis(5);

/// In a longer text flow itself takes most of the time, so running it twice would only delay the full report.
const MAX_SIZE_FOR_FLOW: usize = 32 << 10;

/// How long the verdicts of the last search stand in for those of the next. It bridges the pause between two
/// keystrokes, but does not leave a stale verdict on show for long.
const OLD_VERDICTS_LAST: Duration = Duration::from_millis(300);

#[derive(Clone)]
pub struct Publisher {
    pub open_files: Arc<OpenFiles>,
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
        if let Some(opened_twice) = self.open_files.by_uri.insert(uri.clone(), file) {
            opened_twice.changed.notify_one();
        }
        self.open_files.recheck_importers_of(&document);
        worker::detach(self.follow(uri, id, changed));
    }

    pub fn close(&self, uri: &Url) {
        if let Some((_, file)) = self.open_files.by_uri.remove(uri) {
            file.changed.notify_one();
            self.send(&file.document, Published::default());
            self.open_files.recheck_importers_of(&file.document);
        }
    }

    /// Runs from the opening of a file to its closing.
    async fn follow(self, uri: Url, id: FileId, changed: Arc<Notify>) {
        let mut done = None;
        while let Some(document) = self.open_files.document(&uri).filter(|document| document.id == id) {
            if done.as_ref().is_some_and(|done| Arc::ptr_eq(done, &document)) {
                changed.notified().await;
                continue;
            }
            match self.refresh(&document, &changed).await {
                Err(Interrupted::Cancelled) => continue,
                Err(Interrupted::Panicked(cause)) => self.publish_crash(&document, &cause),
                Ok(()) => {}
            }
            document.progress.settle().into_iter().for_each(|answer| self.outdate(answer));
            done = Some(document);
        }
        self.open_files.forget_closed().await;
    }

    async fn refresh(&self, document: &Arc<Document>, changed: &Notify) -> Result<(), Interrupted> {
        let (id, analyse, started) = (document.id, self.analyse, Instant::now());
        let overtaken = || self.overtaken(document, changed);
        let stage = watch::Sender::new("proving");
        if self.editor.abilities.shows_work {
            self.notices.send(Notice::Work(WorkDone::new(&document.uri, &stage))).ok();
        }
        let snapshot = self.open_files.snapshot(document).await?;
        if document.text.len() > MAX_SIZE {
            self.publish(document, Shown::new(size_limit::too_large(), size_limit::too_large().into()));
            return Ok(());
        }
        let syntax = tokio::select! {
            syntax = query(snapshot, move |analysis| analysis.syntax_report(id)) => Arc::new(syntax?),
            () = overtaken() => return Err(Interrupted::Cancelled),
        };
        let report = query(self.open_files.snapshot(document).await?, move |analysis| {
            Ok((without_assertions(analyse(analysis, id)?), analysis.has_doubts(id)?))
        });
        let meanwhile = async {
            if self.shows_interim_results() {
                sleep_until(started + INTERIM_DELAY).await;
                self.publish_syntax(document, &syntax);
                if document.text.len() <= MAX_SIZE_FOR_FLOW {
                    self.publish_flow(document).await;
                }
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
                self.remember(document, Shown::new(Report::clone(&syntax), syntax));
                self.publish_crash(document, &cause);
            }
            Err(cancelled) => return Err(cancelled),
        }
        Ok(())
    }

    /// Publishes the abstract results, and then what the search makes of them.
    async fn settle(&self, document: &Arc<Document>, changed: &Notify, plain: Shown) -> Result<(), Interrupted> {
        let interim = self.open_files.by_uri.get(&document.uri).map(|file| plain.with_verdicts_of(&file.shown));
        self.publish(document, interim.ok_or(Interrupted::Cancelled)?);
        let meanwhile = async {
            sleep(OLD_VERDICTS_LAST).await;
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
            // The abstract results are sound without the search.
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
        while self.open_files.is_current(document) {
            let turn = self.open_files.searching.clone().lock_owned().await;
            let ask = move |analysis: &Analysis| {
                let _held = turn;
                search(analysis, id).map(without_assertions)
            };
            match query(self.open_files.snapshot(document).await?, ask).await {
                Err(Interrupted::Cancelled) => {}
                outcome => return outcome,
            }
        }
        Err(Interrupted::Cancelled)
    }

    /// An editor that pulls, and cannot be told to pull again, gets only the final diagnostics.
    fn shows_interim_results(&self) -> bool {
        !self.open_files.is_pulled.load(Ordering::Relaxed) || self.editor.abilities.refreshes(Refreshable::Diagnostics)
    }

    /// Ends when the file is edited or closed.
    async fn overtaken(&self, document: &Arc<Document>, changed: &Notify) {
        while self.open_files.is_current(document) {
            changed.notified().await;
        }
    }

    /// Publishes only if the diagnostics differ from those that this version has had.
    fn publish_news(&self, document: &Arc<Document>, shown: Shown) {
        let file = self.open_files.by_uri.get(&document.uri);
        if file.is_some_and(|file| file.shown.report.diagnostics == shown.report.diagnostics) {
            self.remember(document, shown);
        } else {
            self.publish(document, shown);
        }
    }

    /// Publishes new syntax errors beside the earlier findings, which stay until the analysis has spoken.
    fn publish_syntax(&self, document: &Arc<Document>, syntax: &Arc<Report>) {
        let interim = self.open_files.by_uri.get(&document.uri).and_then(|file| file.shown.with_syntax(syntax));
        if let Some(shown) = interim {
            self.publish(document, shown);
        }
    }

    /// Publishes what flow has settled. Should it fail, the full analysis will too, and say so.
    async fn publish_flow(&self, document: &Arc<Document>) -> Option<()> {
        let id = document.id;
        let flow = query(self.open_files.snapshot(document).await.ok()?, move |analysis| analysis.flow_report(id))
            .await
            .ok()?;
        let interim = self.open_files.by_uri.get(&document.uri)?.shown.with_flow(&flow)?;
        self.publish(document, interim);
        Some(())
    }

    /// Nothing is awaited between the check and the sending, so no edit or closing can come between them.
    fn publish(&self, document: &Arc<Document>, shown: Shown) {
        if self.open_files.is_current(document) {
            self.send(document, Published { report: shown.report.clone(), has_crashed: false });
            self.remember(document, shown);
        }
    }

    fn publish_crash(&self, document: &Arc<Document>, cause: &str) {
        self.notices.send(Notice::Error(format!("the analysis of {} crashed: {cause}", document.uri))).ok();
        let Some(file) = self.open_files.by_uri.get(&document.uri) else { return };
        if Arc::ptr_eq(&file.document, document) {
            self.send(document, Published { report: file.shown.syntax.clone(), has_crashed: true });
        }
    }

    fn remember(&self, document: &Arc<Document>, shown: Shown) {
        let file = self.open_files.by_uri.get_mut(&document.uri);
        if let Some(mut file) = file.filter(|file| Arc::ptr_eq(&file.document, document)) {
            file.shown = shown;
        }
    }

    fn outdate(&self, answer: Refreshable) {
        if self.editor.abilities.refreshes(answer) {
            self.notices.send(Notice::Refresh(answer)).ok();
        }
    }

    fn send(&self, document: &Document, published: Published) {
        if document.progress.store(published.clone()) {
            self.outdate(Refreshable::Diagnostics);
        }
        if self.open_files.is_pulled.load(Ordering::Relaxed) {
            return;
        }
        let diagnostics = convert::diagnostics(document, self.editor, &published);
        let params = PublishDiagnosticsParams::new(document.uri.clone(), diagnostics, Some(document.version));
        self.notices.send(Notice::Diagnostics(params)).ok();
    }
}

/// Only diagnostics are published. Call it on the worker that made the report: freeing the rest from another thread
/// is slow, and would hold up the protocol.
fn without_assertions(report: Report) -> Report {
    Report { assertions: Vec::new(), ..report }
}

#[cfg(test)]
mod tests;
