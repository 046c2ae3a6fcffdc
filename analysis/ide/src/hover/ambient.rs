//! Hovers on ambients.

use mobilens_db::Analysed;
use mobilens_report::Quote;
use mobilens_report::explain::{Holdings, holdings};
use mobilens_report::phrase::{list, phrase};
use mobilens_resolve::ProcessId;

use super::{Page, action};

pub(super) fn describe(analysed: &Analysed, ambient: ProcessId, page: &mut Page) {
    let document = &analysed.document;
    if !analysed.is_finished() || !action::count(analysed, &[ambient], document.quote(ambient), page) {
        return;
    }
    let Holdings { places, residents, by_place } = holdings(analysed, ambient);
    let differs = |by_place: &Vec<_>| by_place.windows(2).any(|pair: &[(_, Vec<_>)]| pair[0].1 != pair[1].1);
    let by_place = by_place.map(|it| it.into_iter().map(|(place, held)| (place, held.into_keys().collect())).collect());
    let Some(by_place) = by_place.filter(differs) else {
        page.alternatives("It can be", places.into_iter().map(|place| place.describe(document)));
        if residents.is_empty() {
            page.add("It is always empty.");
        }
        return page.all("It can hold", residents.into_iter().map(|resident| resident.describe(document)));
    };
    let rows = by_place.into_iter().map(|(place, held): (_, Vec<mobilens_report::explain::Resident>)| {
        let held = match held.len() {
            0 => "nothing".into(),
            _ => list(held.into_iter().map(|resident| resident.describe(document).unlinked()), "and"),
        };
        phrase![place.describe(document), ": ", held]
    });
    page.bullets("Where it can be, and what it can hold there", rows);
    let guests = residents.into_iter().filter(|resident| !resident.is_own());
    page.all("It can also hold", guests.map(|guest| guest.describe(document)));
}
