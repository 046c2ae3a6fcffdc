//! Which names each marker still stands for, and where threads are joined.
//!
//! A name that no thread has used yet belongs to one thread alone, so it can depend on all that this thread receives until
//! then. It is fixed at its first use, or earlier if two threads are going to need it.

use mobilens_model::{ActionId, Meter, Model, Operand, OriginId, OutOfBudget, PointId, Probe, Slot, Table, View};

pub(super) struct Ownership {
    /// For each point, in order, the slots that hold markers, each with an origin whose name it may yet be asked for.
    pub names: Table<PointId, Vec<(Slot, OriginId)>>,
    /// Whether threads get to a point in more than one way, as in a recursion. Such a point has a predicate of its own.
    pub is_junction: Table<PointId, bool>,
}

impl Ownership {
    /// `probes` are what claims read, besides what the actions do.
    pub fn new(model: &Model, probes: &[Probe], meter: &mut Meter) -> Result<Self, OutOfBudget> {
        let mut starters: Table<PointId, Vec<(ActionId, usize)>> = model.points.map(|_| Vec::new());
        let mut pending = Vec::new();
        let mut note = |action: ActionId, operand| {
            if let Operand::Made { origin, copy } = operand {
                pending.push((model.actions[action].point, copy, origin));
            }
        };
        probes.iter().for_each(|probe| note(probe.action, probe.operand));
        for (id, action) in model.actions.iter() {
            action.operands().for_each(|operand| note(id, operand));
            action.spawns.iter().enumerate().for_each(|(position, spawn)| starters[spawn.point].push((id, position)));
        }
        let mut names = model.points.map(|_| Vec::new());
        while let Some((point, slot, origin)) = pending.pop() {
            meter.spend(1)?;
            let Err(position) = names[point].binary_search(&(slot, origin)) else { continue };
            // A later slot holds the marker of a copy that the action itself starts.
            if slot >= model.points[point].slots {
                continue;
            }
            names[point].insert(position, (slot, origin));
            for &(action, spawn) in &starters[point] {
                let action = &model.actions[action];
                pending
                    .extend(action.spawns[spawn].args[slot as usize].slot().map(|from| (action.point, from, origin)));
            }
        }
        let mut ways = starters.map(Vec::len);
        model.first_threads(View::InContext).for_each(|spawn| ways[spawn.point] += 1);
        Ok(Self { names, is_junction: ways.map(|&ways| ways > 1) })
    }
}
