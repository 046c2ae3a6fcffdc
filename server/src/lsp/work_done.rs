//! Shows long work in the editor, as work-done progress.

use std::sync::atomic::{AtomicI32, Ordering};
use std::time::Duration;

use tokio::sync::watch;
use tokio::time::timeout;
use tower_lsp::Client;
use tower_lsp::lsp_types::*;

/// Shorter work shows nothing, since a notice that is gone before it can be read only distracts.
const DELAY: Duration = Duration::from_millis(500);

static NEXT_TOKEN: AtomicI32 = AtomicI32::new(0);

/// Work on one version of a file. It ends when the sender of its stages is dropped.
pub struct WorkDone {
    uri: Url,
    stage: watch::Receiver<&'static str>,
}

impl WorkDone {
    pub fn new(uri: &Url, stage: &watch::Sender<&'static str>) -> Self {
        Self { uri: uri.clone(), stage: stage.subscribe() }
    }

    pub async fn show(mut self, client: Client) {
        if timeout(DELAY, self.stage.wait_for(|_| false)).await.is_ok() {
            return;
        }
        let token = NumberOrString::Number(NEXT_TOKEN.fetch_add(1, Ordering::Relaxed));
        let create = WorkDoneProgressCreateParams { token: token.clone() };
        if client.send_request::<request::WorkDoneProgressCreate>(create).await.is_err() {
            return;
        }
        let send = |progress| {
            let params = ProgressParams { token: token.clone(), value: ProgressParamsValue::WorkDone(progress) };
            client.send_notification::<notification::Progress>(params)
        };
        let (title, message) = (format!("Checking {}", self.file_name()), self.message());
        send(WorkDoneProgress::Begin(WorkDoneProgressBegin { title, message, ..Default::default() })).await;
        while self.stage.changed().await.is_ok() {
            send(WorkDoneProgress::Report(WorkDoneProgressReport { message: self.message(), ..Default::default() }))
                .await;
        }
        send(WorkDoneProgress::End(WorkDoneProgressEnd::default())).await;
    }

    fn message(&mut self) -> Option<String> {
        Some((*self.stage.borrow_and_update()).to_owned())
    }

    fn file_name(&self) -> String {
        let path = self.uri.to_file_path().unwrap_or_else(|()| self.uri.path().into());
        path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }
}
