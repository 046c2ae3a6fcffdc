//! Splitting a frame by the name that one of its slots holds.

use mobilens_model::{Operand, OriginId, OutOfBudget};
use smallvec::SmallVec;

use super::solver::Solver;
use crate::domain::names::{Frame, Name, Value};

pub(super) type Frames = SmallVec<[Frame; 1]>;

impl Solver<'_, '_> {
    /// A frame for each name of these origins that the slot may hold, and one for all the rest.
    pub fn single_out(&mut self, frames: Frames, slot: usize, origins: &[OriginId]) -> Result<Frames, OutOfBudget> {
        let (values, mut split) = (&mut self.solution.values, Frames::new());
        for mut frame in frames {
            let Some(&value) = frame.get(slot).filter(|value| value.set().is_some()) else {
                split.push(frame);
                continue;
            };
            let mut has_rest = false;
            for name in values.members(value) {
                self.meter.spend(1)?;
                has_rest |= !origins.contains(&name.origin);
                split.extend(
                    origins.contains(&name.origin).then(|| narrowed(&frame, &[Operand::Slot(slot as u32)], name)),
                );
            }
            if has_rest {
                frame[slot] = values.sets.without(value, origins);
                split.push(frame);
            }
        }
        Ok(split)
    }
}

/// The frame in which the slots among these operands hold just this name.
pub(super) fn narrowed(frame: &Frame, operands: &[Operand], name: Name) -> Frame {
    let mut frame = frame.clone();
    for operand in operands {
        if let Operand::Slot(slot) = *operand {
            frame[slot as usize] = Value::Name(name);
        }
    }
    frame
}
