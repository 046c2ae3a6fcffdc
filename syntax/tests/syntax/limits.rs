//! Deep and hostile text, on the 2 MiB stack of a test thread.

use mobilens_syntax::Calculus::{Ambients, Pi, Spi};
use mobilens_syntax::{Calculus, ErrorKind, MAX_DEPTH, TextSize, parse};

const NESTINGS: [(Calculus, &str, &str); 9] = [
    (Pi, "(", ")"),
    (Pi, "a(x).", ""),
    (Pi, "!", ""),
    (Pi, "@l ", ""),
    (Pi, "[a=b]", ""),
    (Pi, "new x in a | ", ""),
    (Pi, "if a = b then 0 else ", ""),
    (Pi, "(", "+a⊕b|c)"),
    (Ambients, "n[", "]"),
];

fn error_kinds(text: &str, calculus: Calculus) -> Vec<ErrorKind> {
    let parsed = parse(text, calculus);
    assert!(parsed.syntax().text() == text);
    assert!(parsed.token_at_offset(TextSize::of(text.split('0').next().unwrap_or(text))).next().is_some());
    assert!(parsed.token_at_offset(TextSize::of(text) + TextSize::new(1)).next().is_none());
    assert!(parsed == parse(text, calculus));
    parsed.errors().iter().map(|error| error.kind).collect()
}

#[test]
fn the_limit_is_exact() {
    for (calculus, open, close) in NESTINGS {
        let nested = |depth| format!("{}0{}", open.repeat(depth), close.repeat(depth));
        assert_eq!(error_kinds(&nested(MAX_DEPTH - 1), calculus), [], "{open}");
        assert_eq!(error_kinds(&nested(MAX_DEPTH), calculus), [ErrorKind::Limit], "{open}");
    }
}

#[test]
fn patterns_and_destructors_count_as_nesting() {
    for (before, open, close, after) in
        [("c(", "(=a, ", ")", ")"), ("let ", "(", ")", " = m in 0"), ("c(=", "sdec(", ", k)", ")")]
    {
        let nested = |depth| format!("{before}{}x{}{after}", open.repeat(depth), close.repeat(depth));
        assert_eq!(error_kinds(&nested(MAX_DEPTH - 1), Spi), [], "{open}");
        assert_eq!(error_kinds(&nested(MAX_DEPTH), Spi), [ErrorKind::Limit], "{open}");
    }
}

#[test]
fn a_million_open_brackets_give_one_error() {
    let parsed = parse(&format!("{}\nNext := 0", "(".repeat(1_000_000)), Pi);
    assert_eq!(parsed.errors().iter().map(|error| error.kind).collect::<Vec<_>>(), [ErrorKind::Limit]);
    assert_eq!(parsed.tree().items().count(), 2);
}

#[test]
fn width_is_not_depth() {
    assert_eq!(error_kinds(&format!("{}0", "a + b | ".repeat(2 * MAX_DEPTH)), Pi), []);
    assert_eq!(error_kinds(&format!("<{}a>", "in a.".repeat(2 * MAX_DEPTH)), Ambients), []);
}

#[test]
fn errors_are_capped() {
    assert_eq!(error_kinds(&"§;".repeat(1000), Pi).len(), 100);
}

#[test]
fn an_overlong_file_is_kept_but_not_read() {
    assert_eq!(error_kinds(&" ".repeat((32 << 20) + 1), Pi), [ErrorKind::Limit]);
    assert_eq!(error_kinds(&"0|".repeat(2_000_001), Pi), [ErrorKind::Limit]);
}
