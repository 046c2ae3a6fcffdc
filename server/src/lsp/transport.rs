//! Carries messages between the standard streams and the tower-lsp service.
//!
//! tower-lsp's own transport ends at the first malformed frame, outlives `exit`, drops what follows `initialize`
//! too closely, lets edits overtake each other, and holds them back behind four slow requests. This one finishes each
//! notification before it reads on, and lets requests run side by side.

mod editor_process;
mod frame;
mod initialize;
mod message;

use std::process::ExitCode;
use std::sync::Arc;
use std::time::Duration;
use std::{future, io, thread};

use futures::{FutureExt, SinkExt, StreamExt};
use serde::Serialize;
use tokio::sync::{mpsc, oneshot};
use tokio::task::JoinSet;
use tokio::time::timeout;
use tower_lsp::{ClientSocket, LanguageServer, LspService};
use tower_service::Service;

use self::editor_process::EditorProcess;
use self::message::Incoming;
use super::uris::Spellings;

/// How long pending answers may delay the exit. It is short, since editors kill a server that lingers.
const EXIT_TIMEOUT: Duration = Duration::from_secs(1);
/// How many messages may wait. That holds a burst of keystrokes, and keeps a flood from filling the memory.
const READ_AHEAD: usize = 256;

/// Serves until `exit`, the end of the input or the death of the editor. Succeeds if `shutdown` came first.
pub async fn serve(
    mut service: LspService<impl LanguageServer>,
    socket: ClientSocket,
    editor_process_id: Option<u32>,
) -> ExitCode {
    let mut editor = editor_process_id.and_then(EditorProcess::new);
    let spellings = Arc::<Spellings>::default();
    let mut input = spawn_reader(spellings.clone());
    let (output, written) = spawn_writer(spellings);
    let (calls_to_client, mut responses_from_client) = socket.split();
    let to_client = output.clone();
    let forwarder = tokio::spawn(calls_to_client.map(move |call| to_client.send(Some(call))).collect::<()>().boxed());
    let mut requests = JoinSet::new();
    let mut status = ExitCode::FAILURE;

    while let Some(incoming) = receive(&mut input, editor).await {
        let call = match incoming {
            Incoming::Call(call) if call.method() == "exit" => break,
            Incoming::Call(call) => call,
            Incoming::Response(response) => {
                responses_from_client.send(response).await.ok();
                continue;
            }
            Incoming::Refused(answer) => {
                output.send(Some(answer));
                continue;
            }
        };
        if future::poll_fn(|context| service.poll_ready(context)).await.is_err() {
            break;
        }
        if call.method() == "initialize" {
            editor = editor.or_else(|| EditorProcess::of_initialize(call.params()?));
        }
        let is_shutdown = call.method() == "shutdown";
        let in_turn = is_shutdown || call.method() == "initialize" || call.id().is_none();
        let mut answer = service.call(call).map(|answer| answer.ok().flatten());
        if in_turn {
            let answer = answer.await;
            if is_shutdown && answer.as_ref().is_some_and(|answer| answer.is_ok()) {
                status = ExitCode::SUCCESS;
            }
            output.send(answer);
        } else if let Some(answer) = (&mut answer).now_or_never() {
            // That first poll is also where a slower request takes the text that its position refers to.
            output.send(answer);
        } else {
            let output = output.clone();
            requests.spawn(async move { output.send(answer.await) }.boxed());
        }
        while requests.try_join_next().is_some() {}
    }

    timeout(EXIT_TIMEOUT, requests.join_all()).await.ok();
    forwarder.abort();
    drop(output);
    timeout(EXIT_TIMEOUT, written).await.ok();
    status
}

async fn receive(input: &mut mpsc::Receiver<Incoming>, editor: Option<EditorProcess>) -> Option<Incoming> {
    let Some(editor) = editor else { return input.recv().await };
    tokio::select! {
        biased;
        incoming = input.recv() => incoming,
        () = editor.death() => None,
    }
}

fn spawn_reader(spellings: Arc<Spellings>) -> mpsc::Receiver<Incoming> {
    let (sender, receiver) = mpsc::channel(READ_AHEAD);
    thread::spawn(move || {
        let mut input = io::stdin().lock();
        std::iter::from_fn(|| frame::read(&mut input))
            .all(|frame| sender.blocking_send(message::decode(frame, &spellings)).is_ok())
    });
    receiver
}

#[derive(Clone)]
struct Output(mpsc::UnboundedSender<String>);

impl Output {
    /// An editor that has stopped listening is not an error here: its going also ends the input.
    fn send(&self, message: Option<impl Serialize>) {
        if let Some(body) = message.and_then(|message| serde_json::to_string(&message).ok()) {
            self.0.send(body).ok();
        }
    }
}

/// The receiver fires once every `Output` is dropped and all is written.
fn spawn_writer(spellings: Arc<Spellings>) -> (Output, oneshot::Receiver<()>) {
    let (sender, mut bodies) = mpsc::unbounded_channel::<String>();
    let (done, written) = oneshot::channel();
    thread::spawn(move || {
        let mut output = io::stdout().lock();
        std::iter::from_fn(|| bodies.blocking_recv())
            .all(|body| frame::write(&mut output, &spellings.restore(body)).is_ok());
        done.send(())
    });
    (Output(sender), written)
}
