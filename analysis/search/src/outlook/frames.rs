//! The actions that an abstract thread may offer, and the threads that they start.

use mobilens_execute::Stamp;
use mobilens_model::{Action, ActionId, Guard, Meter, Operand, OutOfBudget, PointId, Work};

use super::sketch::{Row, Sketch, Sketches};

pub(super) fn read(operand: Operand, frame: &[Sketch]) -> Sketch {
    match operand {
        Operand::Slot(slot) => frame[slot as usize],
        Operand::Const(origin) => Sketch::Name(origin, Stamp::ROOT),
        Operand::Made { origin, copy } => match frame[copy as usize] {
            Sketch::Name(_, copy) => Sketch::Name(origin, copy),
            Sketch::Later(_) => Sketch::Later(origin),
            Sketch::Term(_) | Sketch::Known | Sketch::Any => Sketch::Any,
        },
        Operand::Known => Sketch::Known,
    }
}

pub(super) fn read_all(operands: &[Operand], frame: &[Sketch]) -> Row {
    operands.iter().map(|&operand| read(operand, frame)).collect()
}

/// Each action that a thread with these slots may offer, with each frame that it may then have.
pub(super) fn offered(
    sketches: &mut Sketches,
    point: PointId,
    slots: &[Sketch],
    meter: &mut Meter,
) -> Result<Vec<(ActionId, Row)>, OutOfBudget> {
    let (model, mut offers, mut one_is_sure) = (sketches.model, Vec::new(), false);
    for &id in &model.points[point].actions {
        let action = &model.actions[id];
        let (frames, is_shaped) = worked(sketches, action, slots, meter)?;
        let mut is_sure = is_shaped && !frames.is_empty() && !action.otherwise;
        for frame in frames {
            is_sure &= action.guards.iter().all(|guard| !may_be(sketches, guard, &frame, false));
            if action.guards.iter().all(|guard| may_be(sketches, guard, &frame, true)) {
                offers.push((id, frame));
            }
        }
        one_is_sure |= is_sure;
    }
    offers.retain(|&(action, _)| !(one_is_sure && model.actions[action].otherwise));
    Ok(offers)
}

/// The frames after the action's works, and whether all that it takes apart has a known shape.
fn worked(
    sketches: &mut Sketches,
    action: &Action,
    slots: &[Sketch],
    meter: &mut Meter,
) -> Result<(Vec<Row>, bool), OutOfBudget> {
    let constructors = &sketches.model.constructors;
    let markers = action.fresh.iter().map(|&site| Sketch::Later(site));
    let (mut frames, mut is_shaped) = (vec![slots.iter().copied().chain(markers).collect::<Row>()], true);
    meter.spend(1 + slots.len() / 4)?;
    for work in &action.works {
        for mut frame in std::mem::take(&mut frames) {
            let operands = read_all(work.operands(), &frame);
            match *work {
                Work::Build { constructor, .. } => {
                    frame.push(sketches.build(constructors[constructor].origin, operands));
                    frames.push(frame);
                }
                Work::Split { constructor, .. } => {
                    let constructor = &constructors[constructor];
                    let splits = sketches.split(operands[0], constructor.origin, constructor.arity as usize);
                    is_shaped &= !operands[0].is_vague();
                    meter.spend(splits.len() * (1 + frame.len() / 4))?;
                    frames.extend(splits.into_iter().map(|args| frame.iter().copied().chain(args).collect()));
                }
            }
            meter.spend(sketches.take_work())?;
        }
    }
    Ok((frames, is_shaped))
}

/// Whether the guard may have this outcome.
fn may_be(sketches: &Sketches, guard: &Guard, frame: &[Sketch], outcome: bool) -> bool {
    let (left, right) = (read(guard.left, frame), read(guard.right, frame));
    if guard.equal == outcome {
        sketches.meet(left, right).is_some()
    } else {
        left != right || !sketches.is_exact(left)
    }
}
