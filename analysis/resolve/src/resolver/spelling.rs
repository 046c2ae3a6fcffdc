//! Suggestions for a misspelled name.

/// How many candidates one file may compare in all, so that a file full of mistakes is still checked quickly.
const MOST_COMPARISONS: usize = 100_000;
/// Comparing is quadratic in the length.
const LONGEST_NAME: usize = 64;

#[derive(Default)]
pub(super) struct Speller {
    compared: usize,
}

impl Speller {
    /// The first of the closest candidates, if it is close enough to be what was meant.
    pub fn nearest<'a>(&mut self, name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<String> {
        let length = name.chars().count();
        if self.compared > MOST_COMPARISONS || length > LONGEST_NAME {
            return None;
        }
        let tolerance = if length == 1 { 0 } else { (length + 1) / 3 };
        let lowercase = name.to_lowercase();
        candidates
            .inspect(|_| self.compared += 1)
            .filter(|&candidate| candidate != name && candidate.chars().count().abs_diff(length) <= tolerance)
            .map(|candidate| (strsim::osa_distance(&lowercase, &candidate.to_lowercase()), candidate))
            .filter(|&(distance, _)| distance <= tolerance)
            .min_by_key(|&(distance, _)| distance)
            .map(|(_, candidate)| candidate.to_owned())
    }
}
