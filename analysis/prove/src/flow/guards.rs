//! The frames with which a thread may offer an action: its fresh markers, its works and its guards.

use mobilens_model::{Action, ActionId, Guard, Operand, OutOfBudget, Work};
use smallvec::SmallVec;

use super::lemmas::Label;
use super::solver::Solver;
use crate::domain::names::{Frame, Name, Value};
use crate::solution::ThreadId;

type Frames = SmallVec<[Frame; 1]>;

/// Copying this many slots of a frame costs about as much as any other step.
const SLOTS_PER_STEP: usize = 64;

impl Solver<'_, '_> {
    /// The frames in which the thread may offer the action. What a work or a guard shows of a set narrows its slot.
    pub fn frames_for(&mut self, thread: ThreadId, id: ActionId) -> Result<Frames, OutOfBudget> {
        let action = &self.model.actions[id];
        if action.otherwise {
            for &other in self.model.points[action.point].actions.iter().filter(|&&other| other != id) {
                if self.is_certainly_offered(thread, other)? {
                    return Ok(Frames::new());
                }
            }
        }
        let mut frames = self.first_frames(thread, id);
        for (index, work) in action.works.iter().enumerate() {
            frames = self.work(frames, id, index, work)?;
        }
        for guard in action.guards.iter().filter(|guard| guard.equal) {
            frames = self.equate(frames, guard)?;
        }
        frames.retain(|frame| {
            let mut unequal = action.guards.iter().filter(|guard| !guard.equal);
            !unequal.any(|guard| self.must_be_equal(guard, frame))
                && !self.precision.lemmas.rule_out(self.model, Label::Offer(id), frame)
        });
        for frame in &mut frames {
            action.guards.iter().filter(|guard| !guard.equal).for_each(|guard| self.separate(frame, guard));
        }
        Ok(frames)
    }

    /// Takes a constant out of the set that was found to differ from it.
    fn separate(&mut self, frame: &mut Frame, guard: &Guard) {
        let values = &mut self.solution.values;
        for (own, other) in [(guard.left, guard.right), (guard.right, guard.left)] {
            if let (Operand::Slot(slot), Value::Name(name)) = (own, values.read(other, frame))
                && self.model.origins[name.origin].site.is_none()
            {
                frame[slot as usize] = values.sets.without(frame[slot as usize], &[name.origin]);
            }
        }
    }

    /// The thread's slots with the action's markers: once as any copies, and once for each that can be the followed
    /// one. Two copies of one site that meet are started by one action.
    fn first_frames(&mut self, thread: ThreadId, id: ActionId) -> Frames {
        let (model, action) = (self.model, &self.model.actions[id]);
        let slots = &self.solution.threads[thread].slots;
        let followable = (0..action.fresh.len()).filter(|&nth| Some(action.fresh[nth]) == self.precision.followed);
        let variants = [None].into_iter().chain(followable.map(Some)).map(|followed| {
            let mut frame = slots.clone();
            for (nth, &origin) in action.fresh.iter().enumerate() {
                let mut marker = if followed == Some(nth) { Name::followed(origin) } else { Name::of(origin) };
                if self.precision.classifies_copies && is_read_before_binding(action, frame.len()) {
                    marker = self.solution.copies.start(model, marker, slots.iter().copied());
                }
                frame.push(Value::Name(marker));
            }
            frame
        });
        variants.collect()
    }

    fn work(&mut self, frames: Frames, action: ActionId, index: usize, work: &Work) -> Result<Frames, OutOfBudget> {
        let (values, mut worked) = (&mut self.solution.values, Frames::new());
        for mut frame in frames {
            self.meter.spend(frame.len() / SLOTS_PER_STEP)?;
            match *work {
                Work::Build { constructor, ref args } => {
                    self.meter.spend(1 + args.len())?;
                    let args = args.iter().map(|&arg| values.read(arg, &frame)).collect();
                    frame.push(Value::Name(values.build(
                        (action, index),
                        self.model.constructors[constructor].origin,
                        args,
                    )));
                    worked.push(frame);
                }
                Work::Split { constructor, subject }
                    if self.precision.merges_terms && values.read(subject, &frame).set().is_some() =>
                {
                    let mut terms = Vec::from_iter(values.members(values.read(subject, &frame)));
                    self.meter.spend(terms.len())?;
                    terms.retain(|name| name.origin == self.model.constructors[constructor].origin);
                    for position in 0..self.model.width_of(work) {
                        let set =
                            *self.argument_sets.entry(((action, index), position)).or_insert_with(|| values.sets.add());
                        terms.iter().for_each(|&term| values.sets.include(values.args(term)[position], set));
                        frame.push(Value::Set(set));
                    }
                    worked.extend((!terms.is_empty()).then_some(frame));
                }
                Work::Split { constructor, subject } => {
                    for name in values.members(values.read(subject, &frame)) {
                        self.meter.spend(1)?;
                        if name.origin == self.model.constructors[constructor].origin {
                            worked.push(
                                narrowed(&frame, &[subject], name).into_iter().chain(values.args(name)).collect(),
                            );
                        }
                    }
                }
            }
        }
        Ok(worked)
    }

    fn equate(&mut self, frames: Frames, guard: &Guard) -> Result<Frames, OutOfBudget> {
        let (values, mut equal) = (&self.solution.values, Frames::new());
        for frame in frames {
            let mut sides = [guard.left, guard.right].map(|operand| values.read(operand, &frame));
            // The side that says most is enumerated: a name before a set, but not a term of the context's.
            sides.sort_by_key(|&side| match side {
                Value::Name(name) => u8::from(values.is_term(name) && name.term().is_none()),
                Value::Set(_) | Value::Made(..) => 2,
            });
            self.meter.spend(frame.len() / SLOTS_PER_STEP)?;
            if self.precision.merges_terms && !matches!(sides[0], Value::Name(name) if !values.is_term(name)) {
                equal.push(frame);
                continue;
            }
            for name in values.members(sides[0]) {
                if values.may_be_equal(Value::Name(name), sides[1], self.meter)? {
                    equal.push(narrowed(&frame, &[guard.left, guard.right], name));
                }
            }
        }
        Ok(equal)
    }

    fn must_be_equal(&self, guard: &Guard, frame: &Frame) -> bool {
        let values = &self.solution.values;
        guard.left == guard.right
            || values.must_be_equal(values.read(guard.left, frame), values.read(guard.right, frame))
    }

    fn is_certainly_offered(&mut self, thread: ThreadId, id: ActionId) -> Result<bool, OutOfBudget> {
        let action = &self.model.actions[id];
        let mut frames = self.first_frames(thread, id);
        for (index, work) in action.works.iter().enumerate() {
            let may_vary = |frame: &Frame| match *work {
                Work::Split { subject, .. } => self.solution.values.read(subject, frame).set().is_some(),
                Work::Build { .. } => false,
            };
            if frames.iter().any(may_vary) {
                return Ok(false);
            }
            frames = self.work(frames, id, index, work)?;
        }
        for (frame, guard) in frames.iter().flat_map(|frame| action.guards.iter().map(move |guard| (frame, guard))) {
            let values = &self.solution.values;
            let holds = match guard.equal {
                true => self.must_be_equal(guard, frame),
                false => {
                    !values.may_be_equal(values.read(guard.left, frame), values.read(guard.right, frame), self.meter)?
                }
            };
            if !holds {
                return Ok(false);
            }
        }
        Ok(!frames.is_empty() && !action.otherwise)
    }
}

/// Whether the action reads a slot before it binds any value. The class of a marker that it does not read so early can
/// wait until the bound values are known.
pub(super) fn is_read_before_binding(action: &Action, slot: usize) -> bool {
    action.early_operands().any(|operand| operand.slot() == Some(slot as u32))
}

/// The frame in which the slots among these operands hold just this name.
fn narrowed(frame: &Frame, operands: &[Operand], name: Name) -> Frame {
    let mut frame = frame.clone();
    for operand in operands {
        if let Operand::Slot(slot) = *operand {
            frame[slot as usize] = Value::Name(name);
        }
    }
    frame
}
