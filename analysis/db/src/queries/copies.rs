//! What holds of single copies. It costs as much as the hardest proof, so no report asks for it.

use mobilens_model::{Numbering, OriginId, Probe, Renumber};
use mobilens_prove::{Content, Copies, Count, Distance, Lineage, Link};

use super::proving::{self, flow_parts_of, parts_of};
use super::units::Unit;
use crate::database::{Db, Stage};
use crate::parts::facts::{Part, SystemFacts};

/// Works out the copies of a unit's parts on demand.
#[derive(Clone, Copy)]
pub struct LazyCopies<'db> {
    pub(super) db: &'db dyn Db,
    pub(super) unit: Unit<'db>,
    pub(super) stage: Stage,
}

impl<'db> LazyCopies<'db> {
    /// `position` is among the models of the unit's division.
    fn of(self, position: usize) -> &'db Copies {
        let parts = if self.stage == Stage::Copies { parts_of } else { flow_parts_of };
        copies(self.db, parts(self.db, self.unit)[position])
    }

    fn interrupt(self) {
        self.db.unwind_if_revision_cancelled();
    }
}

#[salsa::tracked(no_eq)]
fn copies<'db>(db: &'db dyn Db, part: proving::Part<'db>) -> Copies {
    Copies::of(part.model(db), part.budget(db), &|| db.unwind_if_revision_cancelled())
}

/// The questions of [`Copies`], each put to the one part that it concerns.
impl SystemFacts {
    pub fn of_same_copy(&self, copies: LazyCopies, pair: [Probe; 2]) -> Vec<OriginId> {
        let part = self.layout.partition.of_action[pair[0].action];
        let Part { model, ids, .. } = self.part(part);
        copies.of(self.layout.models[part]).of_same_copy(model, pair.renumber(&ids.inwards())).renumber(&ids.outwards())
    }

    /// The origin must be one that the probe can have.
    pub fn lineage(&self, copies: LazyCopies, origin: OriginId, probe: Option<Probe>) -> Option<Lineage<Link>> {
        let part = self.layout.partition.of_origin[origin]?;
        let Part { model, ids, .. } = self.part(part);
        let (origin, probe) = (ids.inwards().origin(origin), probe.renumber(&ids.inwards()));
        let found = copies.of(self.layout.models[part]).lineage(model, origin, probe, &|| copies.interrupt())?;
        let mut lineage = Lineage::default();
        lineage.include(&found, |link| match link {
            Link::Context => link,
            Link::Copy(action) => Link::Copy(ids.outwards().action(action)),
        });
        Some(lineage)
    }

    pub fn distances(&self, copies: LazyCopies, pair: [Probe; 2]) -> Option<Vec<Distance>> {
        let part = self.layout.partition.of_action[pair[0].action];
        let Part { model, ids, .. } = self.part(part);
        let pair = pair.renumber(&ids.inwards());
        let found = copies.of(self.layout.models[part]).distances(model, pair, &|| copies.interrupt())?;
        Some(found.into_iter().map(|it| Distance { origins: it.origins.renumber(&ids.outwards()), ..it }).collect())
    }

    /// Nothing if the probes lie in several parts.
    pub fn count_per(&self, copies: LazyCopies, probes: Vec<Probe>) -> Option<Count> {
        let part_of = |probe: &Probe| self.layout.partition.of_action[probe.action];
        let part = probes.first().map(part_of).filter(|&first| probes.iter().all(|probe| part_of(probe) == first))?;
        let Part { model, ids, .. } = self.part(part);
        let probes = probes.renumber(&ids.inwards());
        let count = copies.of(self.layout.models[part]).count_per(model, &probes, &|| copies.interrupt());
        Some(count.renumber(&ids.outwards()))
    }

    pub fn contents(&self, copies: LazyCopies, identity: OriginId) -> Vec<Content> {
        let Some(part) = self.layout.partition.of_origin[identity] else { return Vec::new() };
        let Part { model, ids, .. } = self.part(part);
        let (identity, ids) = (ids.inwards().origin(identity), ids.outwards());
        let found = copies.of(self.layout.models[part]).contents(model, identity, &|| copies.interrupt());
        found
            .into_iter()
            .map(|it| Content { parent: ids.origin(it.parent), point: ids.point(it.point), ..it })
            .collect()
    }
}
