//! Guesses what a mistyped word was meant to be.

/// The one of a few fixed words, such as codes or settings, that a mistyped or shortened word stands for.
pub fn nearest_word<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.to_lowercase();
    let distance = |known: &str| match word.len() >= 4 && known.starts_with(&word) {
        true => 1,
        false => strsim::osa_distance(&word, &known.to_lowercase()),
    };
    let (distance, nearest) = known.into_iter().map(|known| (distance(known), known)).min()?;
    (distance <= 2).then_some(nearest)
}
