//! Any text prints back byte for byte. The seed is fixed; `PROPTEST_CASES` sets the length of the run.

use mobilens_syntax::{Calculus, Dialect, SyntaxKind, format, parse_as, to_native};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::render;

const PIECES: &str = "a b A B ā é’ 0 12 ( ) ( ) [ ] { } < > ⟨ ⟩ . . , ; | + (+) ! * ? @ # ' = != <= := ν τ new nu tau in out \
    open in_ if then else def public private closed assert import global secret count origin same_copy never inside \
    per context injective \" // /* */ mobilens: allow $ ^ % \\ agent eq t end a' open_ (* *) \u{304} \u{FEFF} \0 \n \n \r";

fn token_soup() -> impl Strategy<Value = String> {
    let piece = prop::sample::select(PIECES.split(' ').collect::<Vec<_>>());
    let spaced =
        (piece, prop::bool::weighted(0.7)).prop_map(|(it, space)| if space { format!("{it} ") } else { it.into() });
    prop::collection::vec(spaced, 0..40).prop_map(|pieces| pieces.concat())
}

fn check(text: &str) {
    let dialects = Dialect::ALL.map(|dialect| (Calculus::Pi, Some(dialect)));
    for (calculus, setting) in Calculus::ALL.map(|calculus| (calculus, None)).into_iter().chain(dialects) {
        let parsed = parse_as(text, calculus, setting);
        if let Ok(formatted) = format(text, calculus, setting) {
            let again = parse_as(&formatted, calculus, setting);
            assert_eq!(render::file(&again.tree()), render::file(&parsed.tree()), "{formatted}");
            assert_eq!(format(&formatted, calculus, setting), Ok(formatted));
            assert_eq!(to_native(text, calculus, setting).err(), None, "{setting:?}");
        }
        assert_eq!(parsed.syntax().to_string(), text);
        for error in parsed.errors() {
            assert!(text.get(std::ops::Range::from(error.range)).is_some());
            assert!(!error.message.contains(char::is_control));
        }
        for code in parsed.directives(text).iter().flat_map(|it| &it.codes) {
            assert_eq!(text[code.range], code.text);
        }
        let has_skipped = parsed.syntax().descendants().any(|node| node.kind() == SyntaxKind::Error);
        assert!(!has_skipped || !parsed.errors().is_empty(), "text was skipped in silence");
        assert_eq!(render::file(&parsed.tree()).is_empty(), parsed.tree().items().next().is_none());
    }
}

proptest! {
    #![proptest_config(Config {
        rng_seed: RngSeed::Fixed(2005),
        failure_persistence: None,
        cases: Config::default().cases.max(3000),
        ..Config::default()
    })]

    #[test]
    fn arbitrary_text(chars in prop::collection::vec(any::<char>(), 0..60)) {
        check(&String::from_iter(chars));
    }

    #[test]
    fn arbitrary_tokens(text in token_soup()) {
        check(&text);
    }
}
