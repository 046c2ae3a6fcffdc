//! Markings: how many tokens each place of a Petri net holds.

use mobilens_model::OutOfBudget;
use smallvec::SmallVec;

/// Larger counts end the attempt, well before any sum of two could overflow.
const MOST_TOKENS: u32 = 1 << 24;

/// Pairs of a place and its tokens. They are sorted by place, and empty places are left out.
pub(super) type Marking = SmallVec<[(u32, u32); 4]>;

pub(super) fn tokens(marking: &[(u32, u32)], place: u32) -> u32 {
    marking.binary_search_by_key(&place, |entry| entry.0).map_or(0, |found| marking[found].1)
}

pub(super) fn add(marking: &mut Marking, place: u32, count: u32) {
    match marking.binary_search_by_key(&place, |entry| entry.0) {
        Ok(found) => marking[found].1 += count,
        Err(gap) if count > 0 => marking.insert(gap, (place, count)),
        Err(_) => {}
    }
}

pub(super) fn is_small(marking: &Marking) -> Result<(), OutOfBudget> {
    if marking.iter().all(|entry| entry.1 <= MOST_TOKENS) { Ok(()) } else { Err(OutOfBudget) }
}

pub(super) fn is_within(smaller: &Marking, larger: &Marking) -> bool {
    smaller.len() <= larger.len() && smaller.iter().all(|&(place, count)| count <= tokens(larger, place))
}
