//! Choosing one candidate for each component of a rule.

use smallvec::SmallVec;

/// Visits each way to take one item from every list, until `visit` returns true.
pub fn any_combination<T: Copy, L: AsRef<[T]>>(lists: &[L], mut visit: impl FnMut(&[T]) -> bool) -> bool {
    let firsts = lists.iter().map(|list| list.as_ref().first().copied());
    let Some(mut chosen) = firsts.collect::<Option<SmallVec<[T; 4]>>>() else { return false };
    let mut positions: SmallVec<[usize; 4]> = SmallVec::from_elem(0, lists.len());
    while !visit(&chosen) {
        let Some(turning) = (0..lists.len()).find(|&list| positions[list] + 1 < lists[list].as_ref().len()) else {
            return false;
        };
        positions[..turning].fill(0);
        positions[turning] += 1;
        for list in 0..=turning {
            chosen[list] = lists[list].as_ref()[positions[list]];
        }
    }
    true
}
