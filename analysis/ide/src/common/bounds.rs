//! How many threads can be at some places at once.

use mobilens_db::Analysed;
use mobilens_resolve::ProcessId;

/// The most threads that can be at these places at once, or `None` if no bound is found.
pub(crate) fn most_at(analysed: &Analysed, places: &[ProcessId]) -> Option<u64> {
    if !analysed.is_finished() {
        return None;
    }
    analysed.systems.iter().try_fold(0, |most, system| {
        let offered = system.offered_at(places);
        if offered.is_empty() {
            return Some(most);
        }
        Some(most.max(system.facts.count(&offered, &|| analysed.interrupt()).most?))
    })
}
