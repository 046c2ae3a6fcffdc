//! Guesses what a mistyped word was meant to be.

/// Shorter starts of words are too often shared, or words of their own.
const SHORTEST_ABBREVIATION: usize = 4;
/// With more edits than two, short words turn into unrelated ones.
const MOST_EDITS: usize = 2;

/// The one of a few fixed words, such as codes or settings, that a mistyped or shortened word stands for.
pub fn nearest_word<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.to_lowercase();
    let distance = |known: &str| match word.len() >= SHORTEST_ABBREVIATION && known.starts_with(&word) {
        true => 1,
        false => strsim::osa_distance(&word, &known.to_lowercase()),
    };
    let (distance, nearest) = known.into_iter().map(|known| (distance(known), known)).min()?;
    (distance <= MOST_EDITS).then_some(nearest)
}

/// A sentence to put after another, or the empty string if there is no guess. `sigil` is the `@` of a label.
pub(crate) fn did_you_mean(sigil: &str, nearest: Option<&str>) -> String {
    nearest.map(|nearest| format!(" Did you mean `{sigil}{nearest}`?")).unwrap_or_default()
}
