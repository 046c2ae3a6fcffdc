//! The editor knows a file by one spelling of its URI, so the server answers in that spelling.
//!
//! Inside the server a URI is a [`Url`], which respells some (`file:/a b.pi`) and refuses others
//! (`file://server%40ssl/a.pi`). One that it refuses gets a stand-in, which names no file on disk.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::{fs, mem};

use dashmap::DashMap;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::Value;
use tower_lsp::lsp_types::Url;

const STAND_IN: &str = "mobilens:unparsed/";

/// A stand-in still ends in the file's name and extension.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');

/// The editor's spelling of each URI that it has opened, where the server's differs. An entry outlives the closing of
/// its file, after which the diagnostics are still to be cleared.
#[derive(Default)]
pub struct Spellings(DashMap<String, String>);

impl Spellings {
    /// Puts the URIs of a message from the editor in the server's spelling.
    pub fn adopt(&self, message: &mut Value) {
        if message["method"] == "textDocument/didOpen"
            && let Some(sent) = message["params"]["textDocument"]["uri"].as_str()
        {
            match parse(sent) {
                own if own == sent => _ = self.0.remove(sent),
                own => _ = self.0.insert(own, sent.into()),
            }
        }
        parse_all(message);
    }

    /// Puts the URIs of a message for the editor in its spelling.
    pub fn restore(&self, body: String) -> String {
        if self.0.is_empty() {
            return body;
        }
        let Ok(mut message) = serde_json::from_str(&body) else { return body };
        self.restore_all(&mut message);
        message.to_string()
    }

    /// A URI can also be the argument of a command, or a key among the changes of an edit.
    fn restore_all(&self, value: &mut Value) {
        let restored = |text: String| self.0.get(&text).map_or(text, |sent| sent.clone());
        match value {
            Value::String(text) => *text = restored(mem::take(text)),
            Value::Array(items) => items.iter_mut().for_each(|item| self.restore_all(item)),
            Value::Object(fields) => {
                *fields = mem::take(fields).into_iter().map(|(key, field)| (restored(key), field)).collect();
                fields.values_mut().for_each(|field| self.restore_all(field));
            }
            _ => {}
        }
    }
}

fn parse_all(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(parse_all),
        Value::Object(fields) => {
            for (key, field) in fields {
                match field {
                    Value::String(uri) if key == "uri" || key == "href" || key.ends_with("Uri") => *uri = parse(uri),
                    _ => parse_all(field),
                }
            }
        }
        _ => {}
    }
}

fn parse(sent: &str) -> String {
    Url::parse(sent).map_or_else(|_| format!("{STAND_IN}{}", utf8_percent_encode(sent, ESCAPED)), String::from)
}

/// The editor's spelling of a URI, for use within a longer text, where [`Spellings`] does not look.
pub fn written(uri: &Url) -> Cow<'_, str> {
    let uri = uri.as_str();
    uri.strip_prefix(STAND_IN).map_or(uri.into(), |sent| percent_decode_str(sent).decode_utf8_lossy())
}

pub fn path(uri: &Url) -> Option<PathBuf> {
    uri.to_file_path().ok().filter(|_| uri.scheme() == "file")
}

/// A canonical path as the editor knows it: through the links by which it reached an open file.
pub fn seen_from(open: &Path, canonical: &Path) -> PathBuf {
    let through = |folder: &Path| Some(folder.join(canonical.strip_prefix(fs::canonicalize(folder).ok()?).ok()?));
    open.ancestors().skip(1).find_map(through).unwrap_or_else(|| canonical.into())
}
