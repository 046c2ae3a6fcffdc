//! The states of a model, by the plain interpreter: no guide, no slicing, no reduction.

use std::cell::OnceCell;

use fastrand::Rng;
use mobilens_execute::{Event, Keys, State, Step, Value};
use mobilens_model::{ActionId, Meter, Model, OutOfBudget, View};
use rustc_hash::FxHashSet;

use crate::oracle::anything_grows;
use crate::races::races;

#[derive(Clone, Copy)]
pub struct Bounds {
    /// How many steps are taken breadth first.
    pub steps: usize,
    /// How many random walks follow, if that did not exhaust the states.
    pub walks: usize,
    /// Whether they are long, and let only a few clients in, so that those get to their end.
    pub is_patient: bool,
}

pub const QUICK: Bounds = Bounds { steps: 120, walks: 3, is_patient: false };
pub const THOROUGH: Bounds = Bounds { steps: 2_000, walks: 0, is_patient: false };
pub const DEEP: Bounds = Bounds { steps: 400, walks: 10, is_patient: true };

/// Breadth first, nearly all would be its own moves.
const STEPS_BESIDE_A_RESTLESS_CONTEXT: usize = 10;
const LONGEST_WALK: usize = 24;
const LONGEST_PATIENT_WALK: usize = 70;
/// A model with a larger state is given up: it most likely has no end of them.
const MOST_THREADS: usize = 40;

pub struct Runs {
    pub visits: Vec<Visit>,
    /// The steps that were taken.
    pub events: Vec<Event>,
    /// Whether these are all the states, up to renaming.
    pub is_exhaustive: bool,
}

pub struct Visit {
    pub state: State,
    pub parent: Option<usize>,
    /// The step from its parent, among [`Runs::events`].
    pub event: Option<usize>,
    /// Whether a step was taken from it.
    pub was_left: bool,
    races: OnceCell<Vec<(ActionId, Value)>>,
}

impl Visit {
    fn new(state: State, parent: Option<usize>, event: Option<usize>) -> Self {
        Self { state, parent, event, was_left: false, races: OnceCell::new() }
    }

    pub fn races(&self, model: &Model) -> &[(ActionId, Value)] {
        self.races.get_or_init(|| races(model, &self.state))
    }
}

/// Whether the context has steps that need no partner. There is then no end to the states.
pub fn context_never_rests(model: &Model) -> bool {
    model.actions.iter().any(|(id, action)| !model.is_own(id) && !action.spawns.is_empty())
}

/// Whether the step can bring in a new client at any time: it uses up no thread, or the context gives a server work.
pub fn is_call(model: &Model, step: &Step) -> bool {
    let is_server = |action: ActionId| model.point_of(action).is_idle && !model.actions[action].spawns.is_empty();
    let stays = |action: ActionId| model.actions[action].stays;
    step.actions().all(stays)
        || (step.actions().any(|action| !model.is_own(action) && stays(action)) && step.actions().any(is_server))
}

pub fn meter() -> Meter<'static> {
    Meter::new(200_000, &|| ())
}

impl Runs {
    pub fn of(model: &Model, view: View, bounds: Bounds, seed: u64) -> Self {
        let mut first = State::first(model, view);
        first.settle(model, &mut meter()).unwrap();
        Self::starting_at(model, first, bounds, seed)
    }

    pub fn starting_at(model: &Model, state: State, bounds: Bounds, seed: u64) -> Self {
        let mut runs = Self::along(vec![state], Vec::new());
        let steps = if context_never_rests(model) { STEPS_BESIDE_A_RESTLESS_CONTEXT } else { bounds.steps };
        runs.is_exhaustive = runs.breadth_first(model, steps) == Ok(true);
        let mut rng = Rng::with_seed(seed);
        for _ in 0..if runs.is_exhaustive { 0 } else { bounds.walks } {
            // A walk that runs out of steps has still shown real states.
            runs.walk(model, bounds.is_patient, &mut rng).ok();
        }
        runs
    }

    /// The states of one run.
    pub fn along(states: Vec<State>, events: Vec<Event>) -> Self {
        let visits =
            states.into_iter().enumerate().map(|(at, state)| Visit::new(state, at.checked_sub(1), at.checked_sub(1)));
        Self { visits: visits.collect(), events, is_exhaustive: false }
    }

    pub fn states(&self) -> impl Iterator<Item = &State> + Clone {
        self.visits.iter().map(|visit| &visit.state)
    }

    fn breadth_first(&mut self, model: &Model, most_steps: usize) -> Result<bool, OutOfBudget> {
        let mut keys = Keys::default();
        let mut seen = FxHashSet::from_iter([keys.of(&self.visits[0].state)]);
        let (mut next, mut is_complete) = (0usize, true);
        while let Some(visit) = self.visits.get(next) {
            if self.events.len() > most_steps || visit.state.threads().count() > MOST_THREADS {
                return Ok(false);
            }
            if next >= 16 && next.is_power_of_two() && anything_grows(model, self) {
                return Ok(false);
            }
            let enabled = visit.state.steps(model, &mut meter())?;
            is_complete &= enabled.is_complete;
            for step in &enabled.steps {
                let after = self.take(model, next, step)?;
                if seen.insert(keys.of(&after.state)) {
                    self.visits.push(after);
                }
            }
            next += 1;
        }
        Ok(is_complete)
    }

    /// Starts from some state found so far, and prefers the steps in which the system takes part.
    fn walk(&mut self, model: &Model, is_patient: bool, rng: &mut Rng) -> Result<(), OutOfBudget> {
        let mut at = rng.usize(..self.visits.len());
        let mut lone_moves = 0..LONGEST_WALK / 4;
        let (length, mut calls) =
            if is_patient { (LONGEST_PATIENT_WALK, rng.usize(1..=5)) } else { (LONGEST_WALK, usize::MAX) };
        for _ in 0..length {
            let state = &self.visits[at].state;
            let mut steps = state.steps(model, &mut meter())?.steps;
            if calls == 0 && !steps.iter().all(|step| is_call(model, step)) {
                steps.retain(|step| !is_call(model, step));
            }
            let (own, others): (Vec<_>, Vec<_>) =
                steps.iter().partition(|step| step.actions().any(|action| model.is_own(action)));
            let is_lone = !others.is_empty() && (own.is_empty() || rng.u32(..4) == 0) && lone_moves.next().is_some();
            let chosen = rng.choice(if is_lone { others } else { own });
            let Some(step) = chosen.filter(|_| state.threads().count() <= MOST_THREADS) else { break };
            calls = calls.saturating_sub(usize::from(is_call(model, step)));
            let after = self.take(model, at, step)?;
            at = self.visits.len();
            self.visits.push(after);
        }
        Ok(())
    }

    fn take(&mut self, model: &Model, parent: usize, step: &Step) -> Result<Visit, OutOfBudget> {
        let mut state = self.visits[parent].state.clone();
        self.events.push(state.describe(model, step));
        assert!(state.advance(model, step, &mut meter())?, "a step that is listed is not possible");
        self.visits[parent].was_left = true;
        Ok(Visit::new(state, Some(parent), Some(self.events.len() - 1)))
    }
}
