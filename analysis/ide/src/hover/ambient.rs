//! Hovers on ambients.

use mobilens_db::Analysed;
use mobilens_report::Quote;
use mobilens_report::explain::{AmbientContents, Resident, ambient_contents};
use mobilens_report::phrase::{list, phrase};
use mobilens_resolve::ProcessId;

use super::action;
use super::builder::HoverBuilder;

pub(super) fn describe(analysed: &Analysed, ambient: ProcessId, hover: &mut HoverBuilder) {
    let document = &analysed.document;
    if !analysed.is_finished() || !action::count(analysed, &[ambient], document.quote(ambient), hover) {
        return;
    }
    let AmbientContents { places, residents, by_place } = ambient_contents(analysed, ambient);
    let differs = |by_place: &Vec<_>| by_place.windows(2).any(|pair: &[(_, Vec<_>)]| pair[0].1 != pair[1].1);
    let by_place = by_place.map(|it| it.into_iter().map(|(place, held)| (place, held.into_keys().collect())).collect());
    let Some(by_place) = by_place.filter(differs) else {
        hover.alternatives("It can be", places.into_iter().map(|place| place.describe(document)));
        if residents.is_empty() {
            hover.add("It is always empty.");
        }
        return hover.all("It can hold", residents.into_iter().map(|resident| resident.describe(document)));
    };
    let rows = by_place.into_iter().map(|(place, held): (_, Vec<Resident>)| {
        let held = match held.len() {
            0 => "nothing".into(),
            _ => list(held.into_iter().map(|resident| resident.describe(document).unlinked()), "and"),
        };
        phrase![place.describe(document), ": ", held]
    });
    hover.bullets("Where it can be, and what it can hold there", rows);
    let guests = residents.into_iter().filter(|resident| !resident.is_own());
    hover.all("It can also hold", guests.map(|guest| guest.describe(document)));
}
