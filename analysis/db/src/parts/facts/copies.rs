//! The questions of [`Copies`](mobilens_prove::Copies), each put to the one part that it concerns.

use mobilens_model::{Numbering, OriginId, Probe, Renumber};
use mobilens_prove::{Content, Count, Kinship};

use super::{Part, SystemFacts};
use crate::queries::LazyCopies;

impl SystemFacts {
    pub fn kinship(&self, copies: LazyCopies, pair: [Probe; 2]) -> Vec<(OriginId, Option<Kinship>)> {
        let part = self.layout.partition.of_action[pair[0].action];
        let Part { model, ids, .. } = self.part(part);
        let found = copies.of(self.layout.models[part]).kinship(model, pair.renumber(&ids.inwards()));
        found.into_iter().map(|(origin, kinship)| (ids.outwards().origin(origin), kinship)).collect()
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
