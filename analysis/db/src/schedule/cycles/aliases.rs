//! Classes of operands that may hold one name.
//!
//! Flow says nothing of what lies behind an action that never fires, which is just what a deadlock leaves behind. So
//! slots are joined with what they are started with, whether or not that ever happens.

use mobilens_model::{ActionId, Id, Model, Operand, PointId, Probe, Table, View};
use mobilens_prove::Facts;
use petgraph::unionfind::UnionFind;

pub(super) type Class = usize;

pub(super) struct Aliases<'a> {
    model: &'a Model,
    /// The origins come first, then the slots of each point, then the rest of each action's frame.
    classes: UnionFind<Class>,
    first_of_point: Table<PointId, usize>,
    first_of_action: Table<ActionId, usize>,
    /// The class of the values that flow knows nothing of. They may be any name.
    unknown: Class,
}

impl<'a> Aliases<'a> {
    pub fn of(model: &'a Model, facts: &Facts) -> Self {
        let end_of = |action| model.first_bound_slot(action) + model.kinds[model.actions[action].kind].binds as usize;
        let added = |action: ActionId| model.point_of(action).slots as usize..end_of(action);
        let mut size = model.origins.len();
        let mut take = |count: usize| {
            size += count;
            size - count
        };
        let first_of_point = model.points.map(|point| take(point.slots as usize));
        let first_of_action = model.actions.ids().map(|action| take(added(action).len())).collect();
        let mut aliases =
            Self { model, classes: UnionFind::new(size + 1), first_of_point, first_of_action, unknown: size };
        for spawn in model.first_threads(View::Alone) {
            for (slot, arg) in spawn.args.iter().enumerate() {
                if let Operand::Const(origin) = arg {
                    aliases.classes.union(aliases.first_of_point[spawn.point] + slot, origin.index());
                }
            }
        }
        for (action, data) in model.actions.iter().filter(|&(action, _)| model.is_own(action)) {
            for operand in added(action).skip(data.fresh.len()).map(|slot| Operand::Slot(slot as u32)) {
                let (node, origins) = (aliases.node(action, operand), facts.origins(model, Probe { action, operand }));
                let sources = origins.iter().map(|origin| origin.index()).chain(origins.is_empty().then_some(size));
                sources.for_each(|source| _ = aliases.classes.union(node, source));
            }
            for spawn in &data.spawns {
                for (slot, &arg) in spawn.args.iter().enumerate() {
                    aliases.classes.union(aliases.first_of_point[spawn.point] + slot, aliases.node(action, arg));
                }
            }
        }
        aliases
    }

    /// Nothing if it may hold any name.
    pub fn class(&self, action: ActionId, operand: Operand) -> Option<Class> {
        Some(self.classes.find(self.node(action, operand))).filter(|&class| class != self.classes.find(self.unknown))
    }

    fn node(&self, action: ActionId, operand: Operand) -> usize {
        let point = self.model.actions[action].point;
        match operand {
            Operand::Const(origin) | Operand::Made { origin, .. } => origin.index(),
            Operand::Slot(slot) => match slot.checked_sub(self.model.points[point].slots) {
                None => self.first_of_point[point] + slot as usize,
                Some(added) => self.first_of_action[action] + added as usize,
            },
            Operand::Known => self.unknown,
        }
    }
}
