//! The way from the protocol thread to the analysis.
//!
//! The host learns of an edit when someone next asks for a snapshot, so a burst of edits is one change to it.

use std::sync::{Arc, MutexGuard};

use mobilens_ide::Analysis;

use super::document::Document;
use super::host::Host;
use super::open_files::OpenFiles;
use super::worker;
use super::worker::Interrupted;

impl OpenFiles {
    /// A snapshot that has this version of a file. Hand it to [`worker::query`] at once: the next change waits until
    /// it is dropped.
    pub async fn snapshot(self: &Arc<Self>, document: &Arc<Document>) -> Result<Analysis, Interrupted> {
        // Only the first snapshot of a version changes the host, so only that one needs a worker to wait on.
        if self.is_current(document)
            && let Some(snapshot) = self.host.try_lock().ok().and_then(|host| host.snapshot(document))
        {
            return Ok(snapshot);
        }
        self.await_imports(document).await?;
        let (open_files, document) = (self.clone(), document.clone());
        worker::run(move || open_files.caught_up_host().snapshot(&document)).await?.ok_or(Interrupted::Cancelled)
    }

    /// Stops the analysis of closed files and frees their results.
    pub async fn forget_closed(self: &Arc<Self>) {
        let open_files = self.clone();
        worker::run(move || drop(open_files.caught_up_host())).await.ok();
    }

    fn caught_up_host(&self) -> MutexGuard<'_, Host> {
        let mut host = self.host.lock().unwrap_or_else(|poisoned| {
            // A change broke off halfway. The documents hold all that is needed to start afresh.
            self.host.clear_poison();
            let mut host = poisoned.into_inner();
            *host = Host::default();
            host
        });
        host.catch_up(&self.documents());
        host
    }
}
