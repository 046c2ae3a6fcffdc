//! `mobilens lsp`: the language server.
//!
//! One thread runs the protocol: it applies edits and publishes diagnostics, so both are in order. Analysis runs
//! on other threads, and that one thread never waits for them.

mod abilities;
mod activity;
mod backend;
mod configuration;
mod convert;
mod diagnostics;
mod document;
mod frame;
mod hover;
mod imports;
mod initialize;
mod message;
mod pages;
mod parent;
mod pictures;
mod progress;
mod requests;
mod shown;
mod transport;
mod uris;
mod workspace;

use std::io;
use std::process::ExitCode;

use tower_lsp::LspService;

pub fn run(editor_process: Option<u32>) -> io::Result<ExitCode> {
    let runtime =
        tokio::runtime::Builder::new_current_thread().enable_time().thread_stack_size(crate::ANALYSIS_STACK).build()?;
    let status = runtime.block_on(async {
        let (service, socket) = pictures::add_requests(LspService::build(backend::Backend::new)).finish();
        transport::serve(service, socket, editor_process.and_then(parent::Parent::new)).await
    });
    // An analysis that is still running must not keep the process alive.
    runtime.shutdown_background();
    Ok(status)
}
