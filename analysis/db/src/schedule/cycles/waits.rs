//! The points where a thread may be held up with something still ahead of it.

use mobilens_model::{ActionId, KindId, Model, Operand, OriginId, OriginKind, PointId, Probe, Role, RuleId, Table};
use mobilens_prove::Facts;
use rustc_hash::FxHashSet;

pub(super) struct Waits {
    pub is_wait: Table<PointId, bool>,
    /// For each kind of action, the rules and positions at which it is a component.
    pub components: Table<KindId, Vec<(RuleId, usize)>>,
}

impl Waits {
    /// Nothing if all of them are idle.
    pub fn of(model: &Model, facts: &Facts) -> Option<Self> {
        let mut components = model.kinds.map(|_| Vec::new());
        for (id, rule) in model.rules.iter() {
            rule.components.iter().enumerate().for_each(|(position, it)| components[it.kind].push((id, position)));
        }
        let servers = Servers::of(model);
        let rules_of = |action: ActionId| components[model.actions[action].kind].iter();
        let is_lone = |&action: &ActionId| rules_of(action).any(|it| model.rules[it.0].components.len() == 1);
        let is_free = |action: &ActionId| {
            model.actions[*action].is_unconditional()
                && (is_lone(action) || rules_of(*action).any(|&it| servers.answer(facts, *action, it)))
        };
        let is_wait = model.points.map(|point| {
            let mut actions = point.actions.iter();
            matches!(point.role, Role::Thread | Role::Replication | Role::Transient)
                && !point.of_context
                && actions.clone().any(|&action| !model.actions[action].spawns.is_empty())
                && actions.clone().any(|action| facts.is_offered(*action) && !is_lone(action))
                && !actions.any(is_free)
        });
        let has_busy = model.points.iter().any(|(id, point)| is_wait[id] && !point.is_idle);
        has_busy.then_some(Self { is_wait, components })
    }
}

/// What the replications that are there from the start always offer.
struct Servers<'a> {
    model: &'a Model,
    /// Kinds and subjects. The context serves on any name that it knows.
    offers: FxHashSet<(KindId, Option<OriginId>)>,
}

impl<'a> Servers<'a> {
    fn of(model: &'a Model) -> Self {
        let first = model.first_threads(model.main_view()).map(|spawn| &model.points[spawn.point]);
        let servers = first.filter(|point| point.role == Role::Replication && !point.located);
        let actions = servers.flat_map(|point| &point.actions).map(|&action| &model.actions[action]);
        let offers =
            actions.filter(|action| action.is_unconditional()).filter_map(|action| match action.params.first()? {
                &Operand::Const(origin) => Some((action.kind, Some(origin))),
                Operand::Known => Some((action.kind, None)),
                Operand::Slot(_) | Operand::Made { .. } => None,
            });
        Self { model, offers: offers.collect() }
    }

    /// Whether one of them is always a partner for this action, as one of the two components of a rule.
    fn answer(&self, facts: &Facts, action: ActionId, (rule, position): (RuleId, usize)) -> bool {
        let model = self.model;
        let (components, params) = (&model.rules[rule].components, &model.actions[action].params);
        let (2, Some(&operand)) = (components.len(), params.first()) else { return false };
        let is_served = |origin: OriginId| {
            let is_known = matches!(model.origins[origin].kind, OriginKind::Public | OriginKind::Context);
            let serves = |subject| self.offers.contains(&(components[1 - position].kind, subject));
            serves(Some(origin)) || (is_known && serves(None))
        };
        match operand {
            Operand::Const(origin) | Operand::Made { origin, .. } => is_served(origin),
            _ => facts.origins(model, Probe { action, operand }).into_iter().all(is_served),
        }
    }
}
