//! What a variable can hold, and which copy made it.

use mobilens_db::{Analysed, Provenance};
use mobilens_resolve::{BinderId, UseId};

use super::copies::MOST_FOLLOWED;
use super::kinship::{Kinship, Occurrence, kinships};
use super::lineage::lineage;
use super::provenance::describe_provenance;
use crate::phrase::{Phrase, phrase};

pub struct Origin {
    pub provenance: Provenance,
    pub kinship: Kinship,
    /// The chain of copies that leads to its maker, if that is worth telling.
    pub lineage: Option<Phrase>,
}

pub fn origins_at_use(analysed: &Analysed, name: UseId) -> Vec<Origin> {
    origins(analysed, Occurrence::Used(name))
}

pub fn origins_at_binder(analysed: &Analysed, binder: BinderId) -> Vec<Origin> {
    origins(analysed, Occurrence::Bound(binder))
}

fn origins(analysed: &Analysed, name: Occurrence) -> Vec<Origin> {
    let holdings = analysed.holdings(|map| name.values(analysed, map));
    let is_followed = holdings.len() <= MOST_FOLLOWED;
    let mut kinships = if is_followed { kinships(analysed, name) } else { Default::default() };
    let origin = |provenance| Origin {
        provenance,
        kinship: kinships.remove(&provenance).unwrap_or_default(),
        lineage: is_followed.then(|| lineage(analysed, provenance, |map| name.values(analysed, map))).flatten(),
    };
    holdings.into_iter().map(origin).collect()
}

impl Origin {
    pub fn describe(&self, analysed: &Analysed) -> Phrase {
        phrase![describe_provenance(analysed, self.provenance), self.kinship.describe(analysed)]
    }
}
