//! Outputs with a bar over the start of a word.

use mobilens_syntax::Calculus::{self, BioAmbients, Join, Pi, Spi};
use mobilens_syntax::{format, parse, to_native};

use crate::render;

/// Checks that a text reads as `typed` does, also once it is formatted or converted.
#[track_caller]
fn check(calculus: Calculus, text: &str, typed: &str) {
    let shown = |text: &str| {
        let parsed = parse(text, calculus);
        assert_eq!((parsed.errors(), &*parsed.syntax().to_string()), (&[][..], text));
        render::file(&parsed.tree())
    };
    assert_eq!(shown(text), shown(typed));
    assert_eq!(shown(&format(text, calculus, None).expect("well formed")), shown(typed));
    assert_eq!(shown(&to_native(text, calculus, None).expect("well formed")), shown(typed));
}

#[test]
fn a_letter_or_an_integer_after_the_bar_is_the_message() {
    check(Pi, "new k.x̄k.0", "new k.x<k>.0");
    check(Pi, "ā5 | ā12.b̄y | x̄k | x̄k", "a<5> | a<12>.b<y> | x<k> | x<k>");
    check(Pi, "ōūt̄k | x̄'y' | x̄₁y₂ | x̅é | X̄k | 𝑥̄𝑘", "out<k> | x'<y'> | x₁<y₂> | x<é> | X!k | x<k>");
    check(Pi, "@xk x̄k; assert bounded @xk", "@xk x<k>; assert bounded @xk");
    check(Pi, "agent P(x) = (^k)x̄k.0", "P(x) := new k.x<k>.0");
    check(BioAmbients, "[local x̄k]", "[local x<k>]");
}

#[test]
fn a_longer_message_must_be_in_scope() {
    check(Pi, "new key.x̄key | x̄key", "new key.x<key> | xkey<>");
    check(Pi, "x̄key.a(key).ȳkey", "xkey<>.a(key).y<key>");
    check(Pi, "A(key) := x̄key; B := ȳkey", "A(key) := x<key>; B := ykey<>");
    check(Pi, "x̄key | ȳpub; private key; public pub", "x<key> | y<pub>; private key; public pub");
    check(Pi, "s̄end | end.0", "send<> | end.0");
    check(Pi, "new y, z.(x̄yz | x̄yw)", "new y, z.(x<y, z> | xyw<>)");
    check(
        Spi,
        "c((=a, key)).x̄key | let (a, (b, ok)) = m in x̄ok",
        "c((=a, key)).x<key> | let (a, (b, ok)) = m in x<ok>",
    );
    check(Spi, "let key = a in x̄key else ȳkey", "let key = a in x<key> else ykey<>");
    check(
        Join,
        "def x<key> |> ȳkey | ȳgo and go<> |> ȳkey in 0",
        "def x<key> |> y<key> | y<go> and go<> |> ykey<> in 0",
    );
}

#[test]
fn the_whole_word_is_the_channel_if_anything_says_so() {
    check(Pi, "new k.(ōk | ok.0)", "new k.(ok<> | ok.0)");
    check(Pi, "ōk; public ok", "ok<>; public ok");
    check(Pi, "ōk | ōk<a> | ā1 | ā1̄", "ok<> | ok<a> | a1<> | a1<>");
    check(Pi, "x̄k(a) | ȳk! | ab̄ | x̄' | x̄₁ | 'zk", "xk<a> | yk<> | ab<> | x'<> | x₁<> | zk<>");
}
