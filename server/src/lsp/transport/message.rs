//! Turns a frame into a message that tower-lsp accepts, repairing what it can. A dropped edit would leave the
//! server's copy of the text wrong for good.

use serde_json::Value;
use tower_lsp::jsonrpc::{Error, ErrorCode, Id, Request, Response};

use super::frame::Frame;
use super::initialize;
use crate::lsp::uris::Spellings;

pub enum Incoming {
    /// A request or a notification.
    Call(Request),
    Response(Response),
    /// The message was beyond repair, and this is the answer to it.
    Refused(Response),
}

pub fn decode(frame: Frame, spellings: &Spellings) -> Incoming {
    let body = match frame {
        Frame::Body(body) => body,
        Frame::Malformed(reason) => return refuse(Id::Null, ErrorCode::ParseError, reason),
    };
    let parsed = serde_json::from_slice(&body)
        .or_else(|_| serde_json::from_str(&replace_lone_surrogates(&replace_invalid_bytes(&body))));
    let mut message: Value = match parsed {
        Ok(message) => message,
        Err(error) => return refuse(Id::Null, ErrorCode::ParseError, format!("the message is not JSON: {error}")),
    };
    clamp_positions(&mut message);
    spellings.adopt(&mut message);
    let Value::Object(mut fields) = message else {
        return refuse(Id::Null, ErrorCode::InvalidRequest, "the message is not a JSON object");
    };
    fields.insert("jsonrpc".into(), "2.0".into());
    let takes_no_params = fields.get("method").is_some_and(|method| method == "shutdown");
    if takes_no_params || fields.get("params").is_some_and(Value::is_null) {
        fields.remove("params");
    }
    let id = fields.get("id").and_then(|id| serde_json::from_value(id.clone()).ok()).unwrap_or(Id::Null);
    let method = fields.get("method").and_then(Value::as_str).unwrap_or_default();
    // tower-lsp would leave it unanswered for ever.
    if method.starts_with("$/") && id != Id::Null {
        return refuse(id, ErrorCode::MethodNotFound, format!("there is no request `{method}`"));
    }
    if method == "initialized" {
        fields.insert("params".into(), serde_json::json!({}));
    } else if method == "initialize" {
        initialize::repair(fields.entry("params").or_insert(Value::Null));
    }
    let decoded = if fields.contains_key("method") {
        serde_json::from_value(fields.into()).map(Incoming::Call)
    } else {
        serde_json::from_value(fields.into()).map(Incoming::Response)
    };
    decoded.unwrap_or_else(|error| refuse(id, ErrorCode::InvalidRequest, format!("not a JSON-RPC message: {error}")))
}

fn refuse(id: Id, code: ErrorCode, message: impl Into<String>) -> Incoming {
    Incoming::Refused(Response::from_error(id, Error { code, message: message.into().into(), data: None }))
}

/// U+001A takes one column in every encoding, as the byte that it stands for does in the editor.
fn replace_invalid_bytes(body: &[u8]) -> String {
    let mut text = String::with_capacity(body.len());
    for chunk in body.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|_| "\\u001a"));
    }
    text
}

/// U+FFFD is as wide as a surrogate in every encoding, so later positions stay right.
fn replace_lone_surrogates(mut json: &str) -> String {
    const ESCAPE: usize = "\\ud800".len();
    let unit_at = |text: &str, at: usize| u16::from_str_radix(text.get(at..at + ESCAPE)?.strip_prefix("\\u")?, 16).ok();
    let mut repaired = String::with_capacity(json.len());
    while let Some(backslash) = json.find('\\') {
        let (before, rest) = json.split_at(backslash);
        repaired.push_str(before);
        let (length, replacement) = match (unit_at(rest, 0), unit_at(rest, ESCAPE)) {
            (Some(0xD800..=0xDBFF), Some(0xDC00..=0xDFFF)) => (2 * ESCAPE, None),
            (Some(0xD800..=0xDFFF), _) => (ESCAPE, Some("\\ufffd")),
            _ if rest.starts_with("\\\\") => (2, None),
            _ => (1, None),
        };
        repaired.push_str(replacement.unwrap_or(&rest[..length]));
        json = &rest[length..];
    }
    repaired + json
}

/// Some clients say "the end of the line" with a number that does not fit in 32 bits.
fn clamp_positions(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(clamp_positions),
        Value::Object(fields) => {
            for (key, field) in fields {
                match field.as_f64() {
                    Some(number) if key == "line" || key == "character" => *field = (number as u32).into(),
                    _ => clamp_positions(field),
                }
            }
        }
        _ => {}
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn repaired(params: &[u8]) -> Value {
        let Incoming::Call(call) =
            decode(Frame::Body([br#"{"method":"m","params":"#, params, b"}"].concat()), &Spellings::default())
        else {
            panic!("refused");
        };
        call.params().unwrap().clone()
    }

    #[test]
    fn only_lone_surrogates_are_replaced() {
        let text = repaired(br#""\ud800\ud83d\ude00\udc00 \\ud800 \\\uD800\n""#);
        assert_eq!(text, "\u{fffd}😀\u{fffd} \\ud800 \\\u{fffd}\n");
    }

    #[test]
    fn an_invalid_byte_keeps_its_column() {
        assert_eq!(repaired(b"\"caf\xe9\xff \xc3\xa9\""), "caf\u{1a}\u{1a} é");
    }

    #[test]
    fn positions_are_made_to_fit() {
        let position = repaired(br#"[{"line": -1, "character": 1.7e308}]"#);
        assert_eq!(position, json!([{"line": 0, "character": u32::MAX}]));
    }
}
