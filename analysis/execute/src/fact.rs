//! One thing that the context has learnt.

use crate::stamp::StepNumber;
use crate::thread::Values;
use crate::value::Value;

/// A fact is known by the step that taught it, and its position among that step's facts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FactId {
    pub(crate) step: StepNumber,
    pub(crate) nth: u32,
}

/// The context's threads in one place know a value.
#[derive(Clone, Debug)]
pub struct Fact {
    pub(crate) id: FactId,
    /// The place, if the calculus has places, and then the value. So a fact is renamed and moved as a thread is.
    pub(crate) slots: Values,
    /// The steps whose broadcasts changed its place.
    pub(crate) moved_by: Vec<StepNumber>,
    /// If the context took the value out of a term, these are all the other facts that it needed for that.
    pub(crate) premises: Vec<FactId>,
}

impl Fact {
    pub fn value(&self) -> &Value {
        &self.slots[self.slots.len() - 1]
    }

    pub(crate) fn place(&self) -> Option<&Value> {
        if let [place, _] = &self.slots[..] { Some(place) } else { None }
    }

    /// The fact itself and its premises.
    pub(crate) fn support(&self) -> impl Iterator<Item = FactId> {
        self.premises.iter().copied().chain([self.id])
    }
}
