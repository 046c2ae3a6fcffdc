use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tower_lsp::lsp_types;

use super::*;

fn document(text: &str) -> Document {
    Document::new("untitled:a".parse().unwrap(), FileId(0), Calculus::Pi, 0, text)
}

fn text() -> impl Strategy<Value = String> {
    prop::collection::vec(prop::sample::select(&['a', 'ν', '𝑥', '\r', '\n']), 0..12).prop_map(String::from_iter)
}

fn change() -> impl Strategy<Value = TextDocumentContentChangeEvent> {
    let position = || (0..7u32, 0..6u32).prop_map(|(line, character)| Position { line, character });
    let range = (position(), position()).prop_map(|(start, end)| lsp_types::Range { start, end });
    (prop::option::weighted(0.9, range), text()).prop_map(|(range, text)| TextDocumentContentChangeEvent {
        range,
        range_length: None,
        text,
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn a_batch_of_edits_equals_the_edits_one_by_one(text in text(), changes in prop::collection::vec(change(), 1..6)) {
        for unit in [Unit::Utf8, Unit::Utf16] {
            let one_by_one = changes.chunks(1).fold(document(&text), |before, change| before.edited(1, change, unit).0);
            prop_assert_eq!(document(&text).edited(1, &changes, unit).0.text, one_by_one.text);
        }
    }
}

#[test]
fn a_range_follows_its_text() {
    let moved = |old, new| Splice::between(old, new).moved(2..5).map(|range| &new[range]);
    assert_eq!(moved("a key b", "aaaa key b"), Some("key"));
    assert_eq!(moved("a key b", "a (key b"), Some("key"));
    assert_eq!(moved("a key b", "a key) b"), Some("key"));
    assert_eq!(moved("a key b", "a kXXy b"), Some("kXXy"));
    assert_eq!(moved("a key b", "Xey b"), Some("ey"));
    assert_eq!(moved("a key b", "a keX"), Some("ke"));
    assert_eq!(moved("a key b", "a b"), None);
}
