//! A small editor that talks to the real binary.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use serde_json::{Value, json};

/// Turns a hang into a failure. No test depends on speed.
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Client {
    server: Child,
    incoming: Receiver<Value>,
    /// Received while waiting for something else.
    backlog: VecDeque<Value>,
    next_id: u32,
    pub capabilities: Value,
}

impl Client {
    /// A server that has been sent nothing.
    pub fn spawn() -> Self {
        Self::spawn_with("--stdio")
    }

    pub fn spawn_with(flag: &str) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_mobilens"));
        let mut server = command.args(["lsp", flag]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, incoming) = mpsc::channel();
        thread::spawn(move || {
            let mut header = String::new();
            while output.read_line(&mut header).unwrap() > 0 {
                let length: usize = header.strip_prefix("Content-Length: ").unwrap().trim().parse().unwrap();
                let mut body = vec![0; "\r\n".len() + length];
                // A server that is killed may stop within a message.
                let Ok(()) = output.read_exact(&mut body) else { return };
                sender.send(serde_json::from_slice(&body).unwrap()).ok();
                header.clear();
            }
        });
        Self { server, incoming, backlog: VecDeque::new(), next_id: 0, capabilities: Value::Null }
    }

    pub fn with(capabilities: Value) -> Self {
        let mut client = Self::spawn();
        let answer = client.request("initialize", json!({"capabilities": capabilities}));
        client.capabilities = answer["result"]["capabilities"].clone();
        client.notify("initialized", json!({}));
        client
    }

    /// An editor that can show everything.
    pub fn start() -> Self {
        Self::with(json!({"textDocument": {
            "hover": {"contentFormat": ["markdown", "plaintext"]},
            "publishDiagnostics": {"relatedInformation": true, "tagSupport": {"valueSet": [1, 2]}},
        }}))
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send_body(&mut self, body: &str) {
        self.send_bytes(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send_body(&json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    /// Sends a request without waiting, and gives its id.
    pub fn send_request(&mut self, method: &str, params: Value) -> Value {
        self.next_id += 1;
        self.send_body(&json!({"jsonrpc": "2.0", "id": self.next_id, "method": method, "params": params}).to_string());
        self.next_id.into()
    }

    pub fn response(&mut self, id: Value) -> Value {
        let response = self.wait_for(|message| message.get("id") == Some(&id));
        assert!(!has_null_field(&response["result"]), "Neovim 0.12 takes `null` for true: {response}");
        response
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.send_request(method, params);
        self.response(id)
    }

    /// The result of a `textDocument/` request about a position.
    pub fn ask(&mut self, method: &str, uri: &str, (line, character): (u32, u32)) -> Value {
        let params = json!({"textDocument": {"uri": uri}, "position": {"line": line, "character": character}});
        let response = self.request(&format!("textDocument/{method}"), params);
        response.get("result").unwrap_or_else(|| panic!("{response}")).clone()
    }

    pub fn open(&mut self, uri: &str, text: &str) {
        self.open_as(uri, "plaintext", text);
    }

    pub fn open_as(&mut self, uri: &str, language: &str, text: &str) {
        let document = json!({"uri": uri, "languageId": language, "version": 0, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    pub fn change(&mut self, uri: &str, version: u32, changes: &[Value]) {
        let document = json!({"uri": uri, "version": version});
        self.notify("textDocument/didChange", json!({"textDocument": document, "contentChanges": changes}));
    }

    pub fn close(&mut self, uri: &str) {
        self.notify("textDocument/didClose", json!({"textDocument": {"uri": uri}}));
    }

    /// The version and diagnostics that are published next for a file.
    pub fn published(&mut self, uri: &str) -> (u64, Vec<Value>) {
        let message =
            self.wait_for(|it| it["method"] == "textDocument/publishDiagnostics" && it["params"]["uri"] == uri);
        let params = &message["params"];
        (params["version"].as_u64().expect("a version"), params["diagnostics"].as_array().unwrap().clone())
    }

    /// Waits until a version has a diagnostic with this code, and gives the first. A leak must be confirmed, so that
    /// the search has nothing left to publish.
    pub fn diagnostic(&mut self, uri: &str, version: u64, code: &str) -> Value {
        loop {
            let (published, diagnostics) = self.published(uri);
            let is_final = |it: &Value| it["code"] == code && !it["message"].to_string().contains("may leak:");
            if let Some(found) = diagnostics.into_iter().find(|it| published == version && is_final(it)) {
                return found;
            }
        }
    }

    pub fn wait_for(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        if let Some(index) = self.backlog.iter().position(&wanted) {
            return self.backlog.remove(index).unwrap();
        }
        loop {
            match self.incoming.recv_timeout(PATIENCE) {
                Ok(message) if wanted(&message) => return message,
                Ok(message) => self.backlog.push_back(message),
                Err(error) => panic!("{error}; unread: {:#?}", self.backlog),
            }
        }
    }

    #[allow(dead_code, reason = "the benchmarks use it")]
    pub fn process_id(&self) -> u32 {
        self.server.id()
    }

    pub fn close_input(&mut self) {
        self.server.stdin = None;
    }

    /// Waits for the server to end. What it wrote until then can still be read.
    pub fn exit_code(&mut self) -> i32 {
        loop {
            match self.incoming.recv_timeout(PATIENCE) {
                Ok(message) => self.backlog.push_back(message),
                Err(RecvTimeoutError::Disconnected) => return self.server.wait().unwrap().code().unwrap(),
                Err(RecvTimeoutError::Timeout) => panic!("the server does not exit"),
            }
        }
    }

    /// Ends the server, and gives the messages that were not read.
    pub fn finish(mut self) -> Vec<Value> {
        self.request("shutdown", Value::Null);
        self.notify("exit", Value::Null);
        assert_eq!(self.exit_code(), 0);
        self.backlog.drain(..).collect()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        self.server.kill().ok();
        self.server.wait().ok();
    }
}

/// The protocol demands `null` as the version of a file that is not open.
fn has_null_field(value: &Value) -> bool {
    match value {
        Value::Array(items) => items.iter().any(has_null_field),
        Value::Object(fields) => fields.iter().any(|(key, it)| it.is_null() && key != "version" || has_null_field(it)),
        _ => false,
    }
}

pub fn range(start: (u32, u32), end: (u32, u32)) -> Value {
    json!({"start": {"line": start.0, "character": start.1}, "end": {"line": end.0, "character": end.1}})
}

pub fn edit(start: (u32, u32), end: (u32, u32), text: &str) -> Value {
    json!({"range": range(start, end), "text": text})
}
