//! Actions that can be taken in every state, as the text alone shows.

use mobilens_model::{ActionId, KindId, Model, Operand, OriginKind, Role, Table};

use crate::findings::Proof;

pub(crate) struct Plain<'a> {
    model: &'a Model,
    /// For each kind, the actions of the context that can be its one partner. `None` stands for needing no partner.
    partners: Table<KindId, Vec<Option<ActionId>>>,
}

impl<'a> Plain<'a> {
    pub fn new(model: &'a Model) -> Self {
        let agents = model.context.iter().flat_map(|context| &context.start).map(|spawn| &model.points[spawn.point]);
        let offered = agents.filter(|agent| agent.role == Role::Replication).flat_map(|agent| &agent.actions);
        let chooses_all = |&action: &ActionId| model.actions[action].params.iter().all(|&it| it == Operand::Known);
        let choices: Vec<ActionId> = offered.copied().filter(chooses_all).collect();
        let mut partners = model.kinds.map(|_| Vec::new());
        for rule in model.rules.values().filter(|rule| !rule.compared_vars().iter().skip(1).any(|&it| it)) {
            match &rule.components[..] {
                [only] if only.params.is_empty() => partners[only.kind].push(None),
                [one, other] if [one, other].iter().all(|side| side.params.first() == Some(&0)) => {
                    for (own, theirs) in [(one, other), (other, one)] {
                        let fitting = choices.iter().filter(|&&action| model.actions[action].kind == theirs.kind);
                        partners[own.kind].extend(fitting.copied().map(Some));
                    }
                }
                _ => {}
            }
        }
        Self { model, partners }
    }

    /// Whether a thread that offers this action can always take it: by itself, or with the context on a free name.
    pub fn is_always_possible(&self, id: ActionId) -> bool {
        let (model, action) = (self.model, &self.model.actions[id]);
        let is_open_to = |partner: ActionId| {
            matches!(action.params[0], Operand::Const(subject)
                if model.origins[subject].kind == OriginKind::Public && !model.is_sealed(partner, subject))
        };
        !action.is_approximate && self.partners[action.kind].iter().any(|partner| partner.is_none_or(is_open_to))
    }

    /// A replication that is there from the start and can always act keeps the system from ever halting.
    pub fn server(&self) -> Option<Proof> {
        let first = self.model.start.iter().map(|spawn| &self.model.points[spawn.point]);
        let mut actions =
            first.filter(|point| point.role == Role::Replication).flat_map(|point| &point.actions).copied();
        actions
            .find(|&it| self.model.actions[it].is_unconditional() && self.is_always_possible(it))
            .map(Proof::AlwaysServes)
    }
}
