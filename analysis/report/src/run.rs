//! Steps through a model. A run is plain data, and is named by the choices that lead to it.

mod data;
mod replay;
mod stepper;

use mobilens_db::{Analysed, AnalysedSystem, Flaw};
use mobilens_model::{Meter, OutOfBudget, sorted};
use mobilens_resolve::Root;

use self::stepper::{BUDGET, Stepper};
use crate::calculus::vocabulary;
use crate::names::Names;
use crate::narrator::Narrator;
use crate::{narrate, printer};

pub use self::data::{PrintedState, RandomSteps, Replay, Run, RunError, RunScript};
pub use self::replay::replay;

/// The name of each system's definition, or nothing for the file's own system.
pub fn systems(analysed: &Analysed) -> Vec<Option<String>> {
    let name = |system: &AnalysedSystem| match system.root {
        Root::System(_) => None,
        Root::Definition(definition) => Some(analysed.document.source.definition_name(definition).to_owned()),
    };
    analysed.systems.iter().map(name).collect()
}

pub fn run(analysed: &Analysed, script: &RunScript, random_steps: Option<RandomSteps>) -> Result<Run, RunError> {
    if analysed.flaw == Some(Flaw::Error) {
        return Err(RunError::FileHasError);
    }
    let system = *analysed.systems.get(script.system).ok_or(RunError::NoSuchSystem)?;
    let (document, interrupt) = (&analysed.document, || analysed.interrupt());
    let mut meter = Meter::new(BUDGET, &interrupt);
    let vocabulary = vocabulary(document);
    let names = Names::for_notation(document, system, vocabulary.lexicon());
    let mut narrator = Narrator::new(analysed, system, names);
    let mut stepper = Stepper::start(system, script.alone, &mut meter)?;
    let (mut choices, mut steps, mut states) = (Vec::new(), Vec::new(), Vec::new());
    let mut random = fastrand::Rng::with_seed(random_steps.map_or(0, |random_steps| random_steps.seed));
    let length = script.choices.len().saturating_add(random_steps.map_or(0, |random_steps| random_steps.steps));
    let is_cut_short = loop {
        narrator.roles.follow(&stepper.taken);
        let process = printer::print(document, system, vocabulary, &mut narrator.names, &stepper.state);
        // The text of every state is kept, so it is charged by its length.
        meter.spend(process.len() / 2)?;
        let learnt = sorted(stepper.state.learnt().filter_map(|value| narrator.names.spell(value)));
        states.push(PrintedState { process, learnt });
        let choice = match script.choices.get(choices.len()) {
            Some(&choice) => choice,
            None if choices.len() == length || stepper.enabled.steps.is_empty() => break false,
            // Half of the budget is kept, so that the user can replay this run and go on from its end.
            None if meter.left() < BUDGET / 2 => break true,
            None => stepper.pick(&mut random),
        };
        let step = stepper.enabled.steps.get(choice).ok_or(RunError::NoSuchStep(choices.len()))?;
        steps.push(narrate::step(&mut narrator, &stepper.state.describe(system.model, step)));
        stepper.take(choice, &mut meter)?;
        choices.push(choice);
    };
    let mark = narrator.names.mark();
    let enabled = stepper.enabled.steps.iter().map(|step| {
        // Describing a step goes over the threads, which is cheap beside taking it.
        meter.spend(stepper.state.threads().count() / 8)?;
        let told = narrate::step(&mut narrator, &stepper.state.describe(system.model, step));
        narrator.names.forget_since(mark);
        Ok(told)
    });
    let enabled = enabled.collect::<Result<_, OutOfBudget>>()?;
    let script = RunScript { choices, ..*script };
    Ok(Run { script, steps, states, enabled, has_more: !stepper.enabled.is_complete, is_cut_short })
}
