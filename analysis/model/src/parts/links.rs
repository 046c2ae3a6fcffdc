//! Which points, origins and claims must be analysed together.

use indexmap::IndexSet;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxBuildHasher;

use super::partition::{Embedding, PartId, Partition};
use crate::claim::{Claim, Probe};
use crate::ids::{Id, OriginId, PointId, Table};
use crate::model::{Model, View};
use crate::program::{Operand, OriginKind, Role, Spawn};
use crate::rule::Rule;

#[derive(Clone, Copy)]
enum Node {
    Point(PointId),
    Origin(OriginId),
    /// A position in [`Model::claims`].
    Claim(usize),
}

/// Nodes that are linked, directly or not, lie in one part.
pub(super) struct Links<'a> {
    model: &'a Model,
    classes: UnionFind<usize>,
}

impl<'a> Links<'a> {
    pub fn of(model: &'a Model) -> Self {
        let size = model.points.len() + model.origins.len() + model.claims.len();
        let mut links = Self { model, classes: UnionFind::new(size) };
        if model.claims.contains(&Claim::DeadlockFree) || !model.rules.values().all(meets_on_values) {
            (1..size).for_each(|position| _ = links.classes.union(0, position));
            return links;
        }
        links.link_threads();
        links.link_origins();
        model.claims.iter().enumerate().for_each(|(index, claim)| links.link_claim(Node::Claim(index), claim));
        links
    }

    /// Numbers the parts in the order of their first points. Their embeddings are left for the caller to fill.
    pub fn into_partition(self) -> Partition {
        let model = self.model;
        let mut roots: IndexSet<usize, FxBuildHasher> = IndexSet::default();
        let mut part_of = |node: Node| PartId::new(roots.insert_full(self.root(node)).0);
        let of_point: Table<PointId, PartId> = model.points.ids().map(Node::Point).map(&mut part_of).collect();
        let of_claim = (0..model.claims.len()).map(Node::Claim).map(&mut part_of).collect();
        if let Some(context) = &model.context {
            part_of(Node::Origin(context.names));
        }
        let existing_part = |origin| roots.get_index_of(&self.root(Node::Origin(origin))).map(PartId::new);
        Partition {
            parts: roots.iter().map(|_| Embedding::default()).collect(),
            of_action: model.actions.map(|action| of_point[action.point]),
            of_point,
            of_origin: model.origins.ids().map(existing_part).collect(),
            of_claim,
        }
    }

    fn link_threads(&mut self) {
        let model = self.model;
        for (id, point) in model.points.iter() {
            if let Role::Ambient { identity, name } = point.role {
                [identity, name].into_iter().for_each(|operand| self.link_operand(Node::Point(id), operand));
            }
            if let Some(context) = model.context.as_ref().filter(|_| point.of_context) {
                self.link_origin(Node::Point(id), context.names);
            }
        }
        for action in model.actions.values() {
            let node = Node::Point(action.point);
            action.operands().for_each(|operand| self.link_operand(node, operand));
            action.fresh.iter().for_each(|&site| self.link_origin(node, site));
            action.spawns.iter().for_each(|spawn| self.link(node, Node::Point(spawn.point)));
            action.contest.into_iter().for_each(|contest| self.link(node, Node::Point(model.actions[contest].point)));
        }
        for Spawn { point, args } in model.first_threads(View::InContext) {
            args.iter().for_each(|&arg| self.link_operand(Node::Point(*point), arg));
        }
    }

    fn link_origins(&mut self) {
        let model = self.model;
        for (id, origin) in model.origins.iter() {
            origin.site.into_iter().for_each(|site| self.link_origin(Node::Origin(id), site));
            let is_open = !matches!(origin.kind, OriginKind::Private | OriginKind::Internal);
            if let Some(context) = model.context.as_ref().filter(|_| is_open) {
                self.link_origin(Node::Origin(id), context.names);
            }
        }
    }

    fn link_claim(&mut self, node: Node, claim: &Claim) {
        let (mut origins, mut actions, mut probes): (Vec<OriginId>, Vec<_>, Vec<Probe>) = Default::default();
        match claim {
            Claim::Secret(named) | Claim::RaceFree(named) => origins.extend(named),
            Claim::Never { inner, outer } => origins.extend(inner.iter().chain(outer)),
            Claim::Unreachable(counted)
            | Claim::Count { actions: counted, .. }
            | Claim::Bounded(counted)
            | Claim::Progress(counted) => actions.extend(counted.iter().copied()),
            Claim::Apart(sides) => actions.extend(sides.iter().flatten()),
            Claim::ApartPer(sides) => probes.extend(sides.iter().flatten()),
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
            self.link(node, Node::Point(self.model.actions[action].point));
        }
    }

    fn link_operand(&mut self, node: Node, operand: Operand) {
        if let Operand::Const(origin) | Operand::Made { origin, .. } = operand {
            self.link_origin(node, origin);
        }
    }

    fn link_origin(&mut self, node: Node, origin: OriginId) {
        self.link(node, Node::Origin(origin));
    }

    fn link(&mut self, one: Node, other: Node) {
        self.classes.union(self.position(one), self.position(other));
    }

    fn root(&self, node: Node) -> usize {
        self.classes.find(self.position(node))
    }

    /// The union-find holds the points, then the origins, then the claims.
    fn position(&self, node: Node) -> usize {
        match node {
            Node::Point(point) => point.index(),
            Node::Origin(origin) => self.model.points.len() + origin.index(),
            Node::Claim(claim) => self.model.points.len() + self.model.origins.len() + claim,
        }
    }
}

/// Whether equal parameters tie all the threads of a step together. If not, threads that share nothing may meet.
fn meets_on_values(rule: &Rule) -> bool {
    let mut waiting: Vec<_> = rule.components.iter().collect();
    let mut tied = Vec::from_iter(waiting.pop());
    while let Some(component) = tied.pop() {
        tied.extend(waiting.extract_if(.., |other| other.params.iter().any(|var| component.params.contains(var))));
    }
    waiting.is_empty()
}
