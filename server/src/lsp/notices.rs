//! What the server tells the editor unasked. It all goes through one queue, so that it arrives in order.

use tokio::sync::mpsc;
use tower_lsp::Client;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{MessageType, PublishDiagnosticsParams, notification};

use super::progress::Refreshable;
use super::work_done::WorkDone;
use super::worker;

pub enum Notice {
    Diagnostics(PublishDiagnosticsParams),
    /// Tells the editor to ask again.
    Refresh(Refreshable),
    Work(WorkDone),
    /// Goes to the editor's log.
    Error(String),
}

pub async fn deliver(mut queue: mpsc::UnboundedReceiver<Notice>, client: Client) {
    while let Some(notice) = queue.recv().await {
        match notice {
            Notice::Diagnostics(params) => client.send_notification::<notification::PublishDiagnostics>(params).await,
            Notice::Error(message) => client.log_message(MessageType::ERROR, message).await,
            // The queue must not wait for the editor's reply.
            Notice::Work(work) => worker::detach(work.show(client.clone())),
            Notice::Refresh(answer) => worker::detach(refresh(answer, client.clone())),
        }
    }
}

async fn refresh(answer: Refreshable, client: Client) -> Result<()> {
    match answer {
        Refreshable::Diagnostics => client.workspace_diagnostic_refresh().await,
        Refreshable::Tokens => client.semantic_tokens_refresh().await,
        Refreshable::Hints => client.inlay_hint_refresh().await,
        Refreshable::Lenses => client.code_lens_refresh().await,
    }
}
