//! `mobilens lsp`, as an editor sees it.
#![cfg(test)]

mod client;
mod editors;
mod features;
mod imports;
mod lifecycle;
mod pictures;
mod progress;
mod requests;
mod settings;
mod sync;
mod uris;

const FILE: &str = "file:///models/a.pi";
const LEAK: &str = "new key.net<key>;\n";
