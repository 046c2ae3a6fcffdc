//! Telling the sessions of a protocol apart by the public key that they encrypt for.
//!
//! A session learns its peer's key after its copy has started, often from the context, and only then makes its nonce.
//! What it encrypts for an honest key stays secret, and what it encrypts for the context's does not. So a set of keys
//! is split where it is used, and a copy that has made no name yet gets a class for each key.

use mobilens_model::{ActionId, Model, Operand, OriginId, OutOfBudget, Work};

use super::narrowing::Frames;
use super::solver::Solver;
use crate::domain::names::{Frame, Value};
use crate::sorted::sorted;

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
                *value = Value::Name(self.solution.copies.restart(self.model, marker, key));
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
    sorted(keys)
}
