//! Which points, origins and claims must be analysed together.

use super::{Embedding, PartId, Partition};
use crate::{Claim, Id, Model, Operand, OriginId, OriginKind, PointId, Probe, Role, Rule, Spawn, Table, View};

/// A union-find over the points, then the origins, then the claims.
pub(super) struct Links<'a> {
    model: &'a Model,
    parents: Vec<u32>,
}

impl<'a> Links<'a> {
    pub fn of(model: &'a Model) -> Self {
        let size = model.points.len() + model.origins.len() + model.claims.len();
        let mut links = Self { model, parents: (0..size as u32).collect() };
        if model.claims.contains(&Claim::DeadlockFree) || !model.rules.values().all(meets_on_values) {
            links.parents.fill(0);
            return links;
        }
        links.link_threads();
        links.link_origins();
        model.claims.iter().enumerate().for_each(|(index, claim)| links.link_claim(links.claim(index), claim));
        links
    }

    /// With empty embeddings.
    pub fn into_partition(mut self) -> Partition {
        let model = self.model;
        let mut parts: Table<PartId, Embedding> = Table::default();
        let mut of_root = vec![None; self.parents.len()];
        let mut part = |links: &mut Self, node: usize| {
            *of_root[links.root(node)].get_or_insert_with(|| parts.push(Embedding::default()))
        };
        let of_point: Table<PointId, PartId> = model.points.ids().map(|point| part(&mut self, point.index())).collect();
        let first_claim = self.claim(0);
        let of_claim = (0..model.claims.len()).map(|claim| part(&mut self, first_claim + claim)).collect();
        if let Some(names) = model.context.as_ref().map(|context| self.origin(context.names)) {
            part(&mut self, names);
        }
        let of_origin = model.origins.ids().map(|origin| of_root[self.root(self.origin(origin))]).collect();
        Partition {
            parts,
            of_action: model.actions.map(|action| of_point[action.point]),
            of_point,
            of_origin,
            of_claim,
        }
    }

    fn link_threads(&mut self) {
        let model = self.model;
        for (id, point) in model.points.iter() {
            if let Role::Ambient { identity, name } = point.role {
                [identity, name].into_iter().for_each(|operand| self.link_operand(id.index(), operand));
            }
            if let Some(context) = model.context.as_ref().filter(|_| point.of_context) {
                self.link_origin(id.index(), context.names);
            }
        }
        for action in model.actions.values() {
            let node = action.point.index();
            action.operands().for_each(|operand| self.link_operand(node, operand));
            action.fresh.iter().for_each(|&site| self.link_origin(node, site));
            action.spawns.iter().for_each(|spawn| self.link(node, spawn.point.index()));
            action.contest.into_iter().for_each(|contest| self.link(node, model.actions[contest].point.index()));
        }
        for Spawn { point, args } in model.first_threads(View::InContext) {
            args.iter().for_each(|&arg| self.link_operand(point.index(), arg));
        }
    }

    fn link_origins(&mut self) {
        let model = self.model;
        for (id, origin) in model.origins.iter() {
            origin.site.into_iter().for_each(|site| self.link_origin(self.origin(id), site));
            let is_open = !matches!(origin.kind, OriginKind::Private | OriginKind::Internal);
            if let Some(context) = model.context.as_ref().filter(|_| is_open) {
                self.link_origin(self.origin(id), context.names);
            }
        }
    }

    fn link_claim(&mut self, node: usize, claim: &Claim) {
        let (mut origins, mut actions, mut probes): (Vec<OriginId>, Vec<_>, Vec<Probe>) = Default::default();
        match claim {
            Claim::Secret(named) | Claim::RaceFree(named) => origins.extend(named),
            Claim::Never { inner, outer } => origins.extend(inner.iter().chain(outer)),
            Claim::Unreachable(counted) | Claim::Count { actions: counted, .. } | Claim::Bounded(counted) => {
                actions.extend(counted.iter().copied());
            }
            // An allowed origin of another part never turns up, so it is left out.
            Claim::CountPer { probes: read, .. } | Claim::Origin { probes: read, .. } => probes.extend(read),
            Claim::SameCopy(pairs) => probes.extend(pairs.iter().flatten()),
            Claim::Agreement(it) => {
                probes.extend([&it.begins, &it.ends, &it.begun].into_iter().chain(&it.ended).flatten());
            }
            Claim::DeadlockFree => {}
        }
        origins.into_iter().for_each(|origin| self.link_origin(node, origin));
        probes.iter().for_each(|probe| self.link_operand(node, probe.operand));
        for action in actions.into_iter().chain(probes.iter().map(|probe| probe.action)) {
            self.link(node, self.model.actions[action].point.index());
        }
    }

    fn link_operand(&mut self, node: usize, operand: Operand) {
        if let Operand::Const(origin) | Operand::Made { origin, .. } = operand {
            self.link_origin(node, origin);
        }
    }

    fn link_origin(&mut self, node: usize, origin: OriginId) {
        self.link(node, self.origin(origin));
    }

    fn link(&mut self, one: usize, other: usize) {
        let (one, other) = (self.root(one), self.root(other));
        self.parents[one.max(other)] = one.min(other) as u32;
    }

    fn root(&mut self, mut node: usize) -> usize {
        while self.parents[node] as usize != node {
            self.parents[node] = self.parents[self.parents[node] as usize];
            node = self.parents[node] as usize;
        }
        node
    }

    fn origin(&self, origin: OriginId) -> usize {
        self.model.points.len() + origin.index()
    }

    fn claim(&self, claim: usize) -> usize {
        self.model.points.len() + self.model.origins.len() + claim
    }
}

/// Whether equal parameters tie all the threads of a step together. If not, threads that share nothing may meet.
fn meets_on_values(rule: &Rule) -> bool {
    let mut waiting: Vec<_> = rule.components.iter().collect();
    let mut tied = Vec::from_iter(waiting.pop());
    while let Some(part) = tied.pop() {
        tied.extend(waiting.extract_if(.., |other| other.params.iter().any(|var| part.params.contains(var))));
    }
    waiting.is_empty()
}
