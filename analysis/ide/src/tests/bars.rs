//! Outputs with a bar over the start of a word.

use expect_test::expect;

use super::{FILE, analyse, hover, take_cursor};

/// The new text, or the refusal.
fn renamed(marked: &str, name: &str) -> String {
    let (mut text, offset) = take_cursor(marked);
    match analyse(&text).rename(FILE, offset, name).unwrap() {
        Ok(edits) => {
            edits.iter().rev().for_each(|it| text.replace_range(std::ops::Range::<usize>::from(it.range), &it.text))
        }
        Err(refusal) => return refusal.to_string(),
    }
    text
}

#[test]
fn the_hover_tells_the_reading() {
    hover::check(
        "new k.x̄$0k.0",
        expect![[r#"
        1:9 «k»
        `k` is private, from [new k](1:5). It may leak through `x̄k`.
        `x̄k` is read as `x<k>`: the bar covers the channel, and the rest is the message.
    "#]],
    );
    hover::check(
        "$0ōk | ok.0",
        expect![[r#"
        1:1 «ōk»
        `ok` is public: the context knows it.
        At most 1 thread is at `ōk` at a time. It can be received by the context or [ok](1:6).
        `ōk` is read as `ok<>`: the whole word is the channel. To send a message, put it in angle brackets.
    "#]],
    );
    hover::check(
        "x̄k.$0a(y)",
        expect![[r#"
        1:5 «a»
        `a` is public: the context knows it.
        At most 1 thread is at `a(y)` at a time. It can receive from the context.
    "#]],
    );
}

#[test]
fn renaming_keeps_the_reading() {
    assert_eq!(renamed("new k$0.x̄k.0", "key"), "new key.x̄key.0");
    assert_eq!(renamed("x̄k | $0x(y)", "ch"), "c̄h̄k | ch(y)");
    assert_eq!(renamed("new k.$0x̄", "ck"), "new k.c̄k̄");
    assert_eq!(renamed("x̄$0k", "key"), "x̄<key>");
    assert_eq!(renamed("new k$0.x̄k | xj.0", "j"), "new j.x̄<j> | xj.0");
    assert_eq!(renamed("new y$0, z.x̄yz", "key"), "new key, z.x̄<key, z>");
    assert_eq!(renamed("new x$0.x̄x", "c"), "new c.c̄c");
}

#[test]
fn renaming_does_not_change_how_another_output_is_read() {
    let refusal = "With `xk`, the `x̄k` on line 1 would be read differently. Give it angle brackets first.";
    assert_eq!(renamed("new k.x̄k | $0a.0", "xk"), refusal);
    let refusal = "With `end`, the `s̄end` on line 1 would be read differently. Give it angle brackets first.";
    assert_eq!(renamed("a($0x).s̄end", "end"), refusal);
}
