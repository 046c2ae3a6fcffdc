//! Which markers can still be given another class, for `keys`.

use mobilens_model::{ActionId, Model, Operand, PointId, Table};

/// For each slot of each point, whether it holds a marker that no other thread holds and no name was made from.
pub(super) fn unused_markers(model: &Model) -> Table<PointId, Vec<bool>> {
    if model.constructors.is_empty() {
        return Table::default();
    }
    let mut is_unused = model.points.map(|point| vec![true; point.slots as usize]);
    model.first_threads(model.main_view()).for_each(|spawn| is_unused[spawn.point].fill(false));
    let mut pending: Vec<ActionId> = model.actions.ids().rev().collect();
    while let Some(id) = pending.pop() {
        let action = &model.actions[id];
        let held = model.points[action.point].slots as usize;
        let mut reads = vec![0; held + action.fresh.len()];
        for slot in action.operands().filter_map(Operand::slot) {
            reads.get_mut(slot as usize).into_iter().for_each(|reads| *reads += 1);
        }
        for spawn in &action.spawns {
            for (position, &arg) in spawn.args.iter().enumerate() {
                let is_handed_on = |slot: usize| {
                    reads.get(slot) == Some(&1) && (slot >= held || (is_unused[action.point][slot] && !action.stays))
                };
                let stays_unused = matches!(arg, Operand::Slot(slot) if is_handed_on(slot as usize));
                if !stays_unused && std::mem::replace(&mut is_unused[spawn.point][position], false) {
                    pending.extend(&model.points[spawn.point].actions);
                }
            }
        }
    }
    is_unused
}
