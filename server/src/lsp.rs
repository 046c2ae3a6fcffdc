//! `mobilens lsp`: the language server.
//!
//! One thread runs the protocol: it applies edits and publishes diagnostics, so both are in order. Analysis runs
//! on other threads, and that one thread never waits for them.

mod backend;
mod capabilities;
mod code_pages;
mod configuration;
mod convert;
mod document;
mod editor;
mod folders;
mod host;
mod imports;
mod notices;
mod open_files;
mod progress;
mod publisher;
mod request;
mod requests;
mod router;
mod shown;
mod snapshot;
mod splice;
mod transport;
mod uris;
mod work_done;
mod worker;

use std::io;
use std::process::ExitCode;

use mobilens_ide::ANALYSIS_STACK;
use tower_lsp::LspService;

pub fn run(editor_process: Option<u32>) -> io::Result<ExitCode> {
    let runtime =
        tokio::runtime::Builder::new_current_thread().enable_time().thread_stack_size(ANALYSIS_STACK).build()?;
    let status = runtime.block_on(async {
        let (service, socket) = requests::pictures::add_requests(LspService::build(backend::Backend::new)).finish();
        transport::serve(service, socket, editor_process).await
    });
    // An analysis that is still running must not keep the process alive.
    runtime.shutdown_background();
    Ok(status)
}
