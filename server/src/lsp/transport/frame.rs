//! The base protocol: cuts a byte stream into frames, and finds the next one after a malformed one.

use std::io::{self, BufRead, Read, Write};

const LENGTH_HEADER: &str = "content-length:";
/// This leaves ample room for the largest model and its escapes.
const MAX_BODY: u64 = 256 << 20;
/// Real headers are far shorter. The limit only keeps input without line ends from filling the memory.
const MAX_HEADER_LINE: u64 = 1 << 20;

#[derive(Debug, PartialEq, Eq)]
pub enum Frame {
    Body(Vec<u8>),
    Malformed(&'static str),
}

/// Reads the next frame, or nothing at the end of the input.
pub fn read(input: &mut impl BufRead) -> Option<Frame> {
    let mut length = None;
    let mut in_header = false;
    loop {
        let mut line = Vec::new();
        if input.take(MAX_HEADER_LINE).read_until(b'\n', &mut line).ok()? == 0 {
            return None;
        }
        let line = String::from_utf8_lossy(&line).trim().to_ascii_lowercase();
        if line.is_empty() && in_header {
            break;
        }
        in_header |= !line.is_empty();
        // The unread body of a malformed frame runs straight into the next header.
        if let Some((_, value)) = line.rsplit_once(LENGTH_HEADER) {
            length = value.trim().parse::<u64>().ok();
        }
    }
    Some(match length {
        None => Frame::Malformed("the message has no valid Content-Length header"),
        Some(length) if length > MAX_BODY => Frame::Malformed("the message is larger than 256 MiB"),
        Some(length) => {
            let mut body = Vec::new();
            let read = input.take(length).read_to_end(&mut body).ok()?;
            (read as u64 == length).then_some(Frame::Body(body))?
        }
    })
}

pub fn write(output: &mut impl Write, body: &str) -> io::Result<()> {
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn frames(input: &str) -> Vec<String> {
        let mut input = input.as_bytes();
        let show = |frame| match frame {
            Frame::Body(body) => String::from_utf8(body).unwrap(),
            Frame::Malformed(_) => "malformed".to_owned(),
        };
        std::iter::from_fn(|| read(&mut input)).map(show).collect()
    }

    #[test]
    fn headers_are_read_leniently() {
        assert_eq!(
            frames("\r\ncontent-length:1\n\naContent-Type: x\r\nContent-Length: 1\r\nX: y\r\n\r\nb"),
            ["a", "b"]
        );
    }

    #[test]
    fn the_frame_after_a_malformed_one_is_found() {
        for header in ["Content-Length: many", "Content-Length: -1", "Content-Length: 99999999999", "Length: 2"] {
            assert_eq!(frames(&format!("{header}\r\n\r\n{{}}Content-Length: 2\r\n\r\nok")), ["malformed", "ok"]);
        }
        assert_eq!(frames("Content-Length: 1\r\n\r\nlongerContent-Length: 2\r\n\r\nok"), ["l", "ok"]);
    }

    #[test]
    fn a_frame_cut_short_ends_the_input() {
        assert!(frames("Content-Length: 5\r\n\r\nabc").is_empty());
    }
}
