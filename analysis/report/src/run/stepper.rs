//! Takes the steps of a system one by one.

use mobilens_db::AnalysedSystem;
use mobilens_execute::{State, Step, Steps};
use mobilens_model::{Meter, OutOfBudget, View};

/// What the [`Meter`] allows for one answer. The run is replayed for each answer, so this bounds how long one can take
/// and how much memory it needs.
pub(super) const BUDGET: u64 = 40_000_000;
/// What the meter is charged for each enabled step. It is a rough price for keeping and sorting them.
const COST_OF_LISTING: usize = 8;

/// A state, with its steps in the order in which they are offered.
pub(super) struct Stepper<'a> {
    system: AnalysedSystem<'a>,
    pub state: State,
    pub enabled: Steps,
    /// What led here from the state before: the step that was chosen, and the bookkeeping after it.
    pub taken: Vec<Step>,
}

impl<'a> Stepper<'a> {
    pub fn start(system: AnalysedSystem<'a>, alone: bool, meter: &mut Meter) -> Result<Self, OutOfBudget> {
        let state = State::first(system.model, if alone { View::Alone } else { system.model.main_view() });
        Self::at(system, state, Vec::new(), meter)
    }

    fn at(
        system: AnalysedSystem<'a>,
        mut state: State,
        mut taken: Vec<Step>,
        meter: &mut Meter,
    ) -> Result<Self, OutOfBudget> {
        state.settle_keeping(system.model, &|_| true, &mut taken, meter)?;
        let mut enabled = state.steps(system.model, meter)?;
        meter.spend(COST_OF_LISTING * enabled.steps.len())?;
        enabled.steps.sort_by_key(|step| (Actors::of(system, step), step.actions().next()));
        Ok(Self { system, state, enabled, taken })
    }

    pub fn take(&mut self, choice: usize, meter: &mut Meter) -> Result<(), OutOfBudget> {
        let (mut state, step) = (self.state.clone(), self.enabled.steps[choice].clone());
        let is_taken = state.apply(self.system.model, &step);
        debug_assert!(is_taken, "a step that is listed is possible");
        *self = Self::at(self.system, state, vec![step], meter)?;
        Ok(())
    }

    pub fn after(&self, choice: usize, meter: &mut Meter) -> Result<State, OutOfBudget> {
        let mut state = self.state.clone();
        let is_taken = state.advance(self.system.model, &self.enabled.steps[choice], meter)?;
        debug_assert!(is_taken, "a step that is listed is possible");
        Ok(state)
    }

    /// Draws the position of an enabled step.
    pub fn pick(&self, random: &mut fastrand::Rng) -> usize {
        let weight = |step| Actors::of(self.system, step).weight();
        // Drawn as `u64`, so that a seed gives the same run on every machine.
        let mut drawn = random.u64(..self.enabled.steps.iter().map(weight).sum::<u64>());
        let is_drawn = |step| drawn.checked_sub(weight(step)).map(|rest| drawn = rest).is_none();
        self.enabled.steps.iter().position(is_drawn).unwrap_or(0)
    }
}

/// Who takes part in a step. Steps are offered in this order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Actors {
    System,
    Both,
    Context,
}

impl Actors {
    fn of(system: AnalysedSystem, step: &Step) -> Self {
        let is_own = |action| system.model.is_own(action);
        if step.actions().all(is_own) {
            Self::System
        } else if step.actions().any(is_own) {
            Self::Both
        } else {
            Self::Context
        }
    }

    /// The context always has many moves, most of them idle, and they must not drown those of the system. Other
    /// weights would change the run that a seed gives.
    fn weight(self) -> u64 {
        match self {
            Self::System => 64,
            Self::Both => 8,
            Self::Context => 1,
        }
    }
}
