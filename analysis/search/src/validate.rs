//! From a run that meets a goal to the trace that is shown: replayed, cut down to its causes, and replayed again.

use mobilens_execute::{Evidence, Replay, Resource, State, Step, StepNumber, Trace};
use mobilens_model::{Meter, Model, OutOfBudget, View};
use rustc_hash::FxHashSet;

use crate::detect::{self, Segment};
use crate::goal::Goal;
use crate::guide::Guide;
use crate::witness::Witness;

/// Checks runs against one goal, on the whole model.
pub(crate) struct Validator<'a> {
    pub model: &'a Model,
    pub guide: &'a Guide,
    pub view: View,
    pub goal: &'a Goal,
}

impl<'a> Validator<'a> {
    /// Returns `None` if the run does not replay or misses the goal. A loop is the steps numbered from `loop_from` on.
    pub fn trace(
        &self,
        run: Vec<Step>,
        loop_from: Option<StepNumber>,
        meter: &mut Meter,
    ) -> Result<Option<Trace>, OutOfBudget> {
        let Some(whole) = self.replay(run, loop_from, meter)? else { return Ok(None) };
        // A deadlock needs every step of its run, since one that was left out would still be possible.
        let cut = match self.goal.is_deadlock() {
            true => None,
            false => self.replay(whole.0.causal_past(&whole.1.causes), loop_from, meter)?,
        };
        let (replay, witness) = cut.unwrap_or(whole);
        Ok(Some(replay.into_trace(witness.evidence)))
    }

    /// Whether the text may have no such run, though the model has.
    pub fn is_doubtful(&self, trace: &Trace) -> bool {
        let actions = &self.model.actions;
        let racing = if let Evidence::Race(events) = &trace.evidence { &events[..] } else { &[] };
        trace.steps().iter().flat_map(Step::actions).any(|action| actions[action].is_approximate)
            || racing.iter().flat_map(|event| &event.components).any(|it| actions[it.action].may_be_server)
    }

    fn replay(
        &self,
        steps: Vec<Step>,
        loop_from: Option<StepNumber>,
        meter: &mut Meter,
    ) -> Result<Option<(Replay<'a>, Witness)>, OutOfBudget> {
        let mut replay = Replay::new(self.model, self.view);
        let (mut before_loop, mut used, mut fired) = (None, FxHashSet::default(), FxHashSet::default());
        for step in steps {
            meter.spend(8 + replay.state().size() / 16)?;
            if loop_from.is_some_and(|first| step.number >= first) {
                if before_loop.is_none() {
                    before_loop = Some(replay.state().clone());
                    replay.start_loop();
                }
                used.extend(replay.state().used_by(self.model, &step).into_iter().map(Resource::id));
                fired.extend(step.actions());
            }
            let Some(longer) = replay.then(step) else { return Ok(None) };
            replay = longer;
        }
        let witness = match &before_loop {
            Some(before) => {
                let segment = Segment { before, after: replay.state(), used: &used, fired: &fired };
                detect::in_loop(self.model, self.goal, &segment, meter)?
            }
            None => self.witness(replay.state().clone(), meter)?,
        };
        Ok(witness.map(|witness| (replay, witness)))
    }

    /// Bookkeeping that the run left undone may end a deadlock, or take away a thread that shows the goal.
    fn witness(&self, mut state: State, meter: &mut Meter) -> Result<Option<Witness>, OutOfBudget> {
        let Validator { model, guide, goal, .. } = *self;
        if goal.is_deadlock() {
            state.settle(model, meter)?;
        }
        let Some(witness) = detect::in_state(model, guide, goal, &state, meter)? else { return Ok(None) };
        if witness.threads.iter().any(|&(_, point)| guide.hidden_partners(model, point).next().is_some()) {
            state.settle(model, meter)?;
            if witness.threads.iter().any(|&(id, _)| state.thread(id).is_none()) {
                return detect::in_state(model, guide, goal, &state, meter);
            }
        }
        Ok(Some(witness))
    }
}
