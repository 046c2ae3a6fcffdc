//! Telling the sessions of a protocol apart by the public key that they encrypt for.
//!
//! A session learns its peer's key after its copy has started, often from the context, and only then makes its nonce.
//! What it encrypts for an honest key stays secret, and what it encrypts for the context's does not. So a pool of keys
//! is split where it is used, and a copy that has made no name yet gets a class for each key.

use mobilens_model::{ActionId, Model, Operand, OriginId, OutOfBudget, PointId, Table, Work};

use super::guards::Frames;
use super::solver::Solver;
use super::{Frame, Value};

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

impl Solver<'_, '_> {
    /// A frame for each key that the action may encrypt for, and one for all that is no key.
    pub fn split_by_keys(&mut self, mut frames: Frames, action: ActionId) -> Result<Frames, OutOfBudget> {
        for (slot, wrapper) in key_slots(self.model, action) {
            frames = self.single_out(frames, slot, &[wrapper])?;
            for frame in &mut frames {
                if matches!(frame[slot], Value::Name(key) if key.origin == wrapper) {
                    self.reclassify(frame, action, frame[slot]);
                }
            }
        }
        Ok(frames)
    }

    fn reclassify(&mut self, frame: &mut Frame, action: ActionId, key: Value) {
        let action = &self.model.actions[action];
        for (value, &is_unused) in frame.iter_mut().zip(&self.unused_markers[action.point]) {
            if let (Value::Name(marker), true) = (*value, is_unused && !action.stays) {
                *value = Value::Name(self.found.copies.restart(self.model, marker, key));
            }
        }
    }
}

/// The slots of its thread that the action builds into a term as a wrapped key, and the origin of the wrapping.
pub(super) fn key_slots(model: &Model, action: ActionId) -> Vec<(usize, OriginId)> {
    let built = model.actions[action].works.iter().filter_map(|work| match work {
        Work::Build { constructor, args } => Some((&model.constructors[*constructor], args)),
        Work::Split { .. } => None,
    });
    let keys = built.flat_map(|(constructor, args)| {
        constructor.openings.iter().filter_map(|opening| {
            let key = opening.key?;
            let Operand::Slot(slot) = args[key.arg as usize] else { return None };
            (slot < model.point_of(action).slots).then_some((slot as usize, model.constructors[key.under?].origin))
        })
    });
    crate::sorted(keys)
}
