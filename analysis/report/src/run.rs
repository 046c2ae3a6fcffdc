//! Steps through a model. A run is plain data, and is named by the choices that lead to it.

mod notation;
mod replay;

use mobilens_db::{Analysed, AnalysedSystem, Flaw, distinct};
use mobilens_model::{Meter, OutOfBudget, View};
use mobilens_resolve::Root;
use mobilens_search::{State, Steps};

use crate::TraceStep;
use crate::narrate::{Names, Narrator};

pub use replay::replay;

/// For one answer, in steps of a [`Meter`]. It bounds time and memory.
const BUDGET: u64 = 40_000_000;

/// Names a run of a file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Course {
    /// A position in [`Analysis::systems`](crate::Analysis::systems).
    pub system: usize,
    /// Whether the context does nothing.
    pub alone: bool,
    /// For each step, its position among the [`Run::enabled`] steps before it.
    pub choices: Vec<usize>,
}

/// Asks for more steps, chosen at random. One seed gives one run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Wander {
    pub seed: u64,
    pub steps: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Run {
    /// With the random choices too.
    pub course: Course,
    /// The steps taken. They list no causes.
    pub steps: Vec<TraceStep>,
    /// The first state, and the state after each step.
    pub states: Vec<Snapshot>,
    /// The steps that the last state allows, those of the system before those that involve the context.
    pub enabled: Vec<TraceStep>,
    /// Whether the context has more moves than are listed.
    pub has_more: bool,
    /// Whether random steps ended early because the run had grown too large.
    pub is_cut_short: bool,
}

/// A state of a run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Snapshot {
    /// In the file's notation. It can take the place of the file's system, unless a part is cut to `…`.
    pub process: String,
    /// The private names that the context has learnt.
    pub learnt: Vec<String>,
}

/// The run that shows a finding or breaks an assertion.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Replay {
    pub course: Course,
    /// For growth: the steps from this one on can be repeated for ever.
    pub loop_start: Option<usize>,
    /// What it shows, as a sentence.
    pub summary: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RunError {
    FileHasError,
    NoSuchSystem,
    /// The choice at this position names no step.
    NoSuchStep(usize),
    /// A state, or the run, is too large to work with.
    TooLarge,
    /// No confirmed finding and no violated assertion is at that place.
    NoTrace,
}

impl From<OutOfBudget> for RunError {
    fn from(_: OutOfBudget) -> Self {
        RunError::TooLarge
    }
}

/// The name of each system's definition, or nothing for the file's own system.
pub fn systems(analysed: &Analysed) -> Vec<Option<String>> {
    let name = |system: &AnalysedSystem| match system.root {
        Root::System(_) => None,
        Root::Definition(definition) => Some(analysed.document.source.definition_name(definition).to_owned()),
    };
    analysed.systems.iter().map(name).collect()
}

pub fn run(analysed: &Analysed, course: &Course, wander: Option<Wander>) -> Result<Run, RunError> {
    if analysed.flaw == Some(Flaw::Error) {
        return Err(RunError::FileHasError);
    }
    let system = *analysed.systems.get(course.system).ok_or(RunError::NoSuchSystem)?;
    let (document, interrupt) = (&analysed.document, || analysed.interrupt());
    let mut meter = Meter::new(BUDGET, &interrupt);
    let mut narrator = Narrator::new(document, analysed.lines(), system, Names::for_notation(document, system));
    let mut machine = Machine::start(system, course.alone, &mut meter)?;
    let (mut choices, mut steps, mut states) = (Vec::new(), Vec::new(), Vec::new());
    let mut random = fastrand::Rng::with_seed(wander.map_or(0, |wander| wander.seed));
    let length = course.choices.len().saturating_add(wander.map_or(0, |wander| wander.steps));
    let is_cut_short = loop {
        let process = notation::print(document, system, &mut narrator.names, &machine.state);
        meter.spend(process.len() / 2)?;
        let learnt = distinct(machine.state.learnt().filter_map(|value| narrator.names.spell(value)));
        states.push(Snapshot { process, learnt });
        let choice = match course.choices.get(choices.len()) {
            Some(&choice) => choice,
            None if choices.len() == length || machine.enabled.steps.is_empty() => break false,
            // The rest is kept for going on from here.
            None if meter.left() < BUDGET / 2 => break true,
            None => machine.pick(&mut random),
        };
        let step = machine.enabled.steps.get(choice).ok_or(RunError::NoSuchStep(choices.len()))?;
        steps.push(narrator.step(&machine.state.describe(system.model, step)));
        machine.take(choice, &mut meter)?;
        choices.push(choice);
    };
    let mark = narrator.names.mark();
    let enabled = machine.enabled.steps.iter().map(|step| {
        meter.spend(machine.state.threads().count() / 8)?;
        let told = narrator.step(&machine.state.describe(system.model, step));
        narrator.names.forget_since(mark);
        Ok(told)
    });
    let enabled = enabled.collect::<Result<_, OutOfBudget>>()?;
    let course = Course { choices, ..*course };
    Ok(Run { course, steps, states, enabled, has_more: !machine.enabled.is_complete, is_cut_short })
}

/// A state, with its steps in the order in which they are offered.
struct Machine<'a> {
    system: AnalysedSystem<'a>,
    state: State,
    enabled: Steps,
}

impl<'a> Machine<'a> {
    fn start(system: AnalysedSystem<'a>, alone: bool, meter: &mut Meter) -> Result<Self, OutOfBudget> {
        let mut state = State::first(system.model, if alone { View::Alone } else { system.model.main_view() });
        state.settle(system.model, meter)?;
        Self::at(system, state, meter)
    }

    fn at(system: AnalysedSystem<'a>, state: State, meter: &mut Meter) -> Result<Self, OutOfBudget> {
        let mut enabled = state.steps(system.model, meter)?;
        meter.spend(8 * enabled.steps.len())?;
        enabled.steps.sort_by_key(|step| (Self::share_of_context(system, step), step.actions().next()));
        Ok(Self { system, state, enabled })
    }

    fn take(&mut self, choice: usize, meter: &mut Meter) -> Result<(), OutOfBudget> {
        *self = Self::at(self.system, self.after(choice, meter)?, meter)?;
        Ok(())
    }

    fn after(&self, choice: usize, meter: &mut Meter) -> Result<State, OutOfBudget> {
        let mut state = self.state.clone();
        let is_taken = state.advance(self.system.model, &self.enabled.steps[choice], meter)?;
        debug_assert!(is_taken, "a step that is listed is possible");
        Ok(state)
    }

    /// The context always has many moves, most of them idle. They must not drown those of the system.
    fn pick(&self, random: &mut fastrand::Rng) -> usize {
        let weight = |step| [64, 8, 1][Self::share_of_context(self.system, step)];
        // Drawn as `u64`, so that a seed gives the same run on every machine.
        let mut drawn = random.u64(..self.enabled.steps.iter().map(weight).sum::<u64>());
        let is_drawn = |step| drawn.checked_sub(weight(step)).map(|rest| drawn = rest).is_none();
        self.enabled.steps.iter().position(is_drawn).unwrap_or(0)
    }

    /// 0 if the context has no part in the step, 1 if it has some, and 2 if it has all.
    fn share_of_context(system: AnalysedSystem, step: &mobilens_search::Step) -> usize {
        let is_own = |action| system.model.is_own(action);
        usize::from(!step.actions().all(is_own)) + usize::from(!step.actions().any(is_own))
    }
}
