//! Any text gives a tree that prints back, with its errors inside the text. A reparse gives the same as a parse.
#![no_main]

mod input;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((calculus, text)) = input::decode(bytes) else { return };
    let parse = mobilens_syntax::parse(&text, calculus);
    assert_eq!(parse.syntax().to_string(), text);
    for error in parse.errors() {
        assert!(text.get(std::ops::Range::<usize>::from(error.range)).is_some(), "{error:?}");
    }
    // The last bytes pick a span, which is deleted and then put back.
    let [.., high, low, length] = *bytes else { return };
    let start = usize::from(u16::from_be_bytes([high, low])) % (text.len() + 1);
    let (Some(before), Some(after)) = (text.get(..start), text.get(start + usize::from(length % 32)..)) else { return };
    let edited = [before, after].concat();
    let reparsed = parse.reparse(&text, &edited, calculus, None);
    assert_eq!(reparsed, mobilens_syntax::parse(&edited, calculus));
    assert_eq!(reparsed.reparse(&edited, &text, calculus, None), parse);
});
