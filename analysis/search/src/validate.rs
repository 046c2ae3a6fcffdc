//! From a run that meets a goal to the trace that is shown: replayed, cut down to its causes, and replayed again.

mod shorten;

use mobilens_execute::{Evidence, Replay, Resource, State, Step, StepNumber, Trace};
use mobilens_model::{Meter, Model, OutOfBudget, View};
use rustc_hash::FxHashSet;

use self::shorten::{Shown, shorten};
use crate::detect::{self, Rigour, Segment};
use crate::goal::Goal;
use crate::guide::Guide;
use crate::witness::Witness;

/// The steps for making a run to a stuck thread shorter, beside those that it took to check it. They are not taken from
/// the search, since the finding no longer hangs on them. Some tens of steps can be left out one by one with these.
const SHORTENING_STEPS: u64 = 150_000;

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
        if self.goal.is_about_stuck_threads() {
            return self.trace_to_stuck(&run, &[Rigour::Flow], meter);
        }
        let Some(whole) = self.replay(run, loop_from, meter)? else { return Ok(None) };
        // A halt needs every step of its run, since one that was left out would still be possible.
        let cut = match self.goal.is_halt() {
            true => None,
            false => self.replay(whole.0.causal_past(&whole.1.causes), loop_from, meter)?,
        };
        let (replay, witness) = cut.unwrap_or(whole);
        Ok(Some(replay.into_trace(witness.evidence)))
    }

    /// The same for a goal about stuck threads, by the first of these that proves it.
    pub fn trace_to_stuck(
        &self,
        run: &[Step],
        rigours: &[Rigour],
        meter: &mut Meter,
    ) -> Result<Option<Trace>, OutOfBudget> {
        for &rigour in rigours {
            let check = |run: &[Step], meter: &mut Meter| self.check(run, rigour, meter);
            let before = meter.left();
            let Some(mut best) = check(run, meter)? else { continue };
            let meter = &mut meter.separate(SHORTENING_STEPS + 2 * (before - meter.left()));
            let replay = |run: &[Step]| run.iter().cloned().try_fold(Replay::new(self.model, self.view), Replay::then);
            let past = replay(&best.0).map(|replay| replay.causal_past(&best.1.causes));
            if let Some(Ok(Some(shorter))) = past.filter(|it| it.len() < best.0.len()).map(|it| check(&it, meter)) {
                best = shorter;
            }
            let _ = shorten(self.model, &mut best, &check, meter);
            return Ok(replay(&best.0).map(|replay| replay.into_trace(best.1.evidence)));
        }
        Ok(None)
    }

    /// Takes those of the steps that are possible, and the bookkeeping after them, and looks for stuck threads.
    fn check(&self, run: &[Step], rigour: Rigour, meter: &mut Meter) -> Result<Option<Shown>, OutOfBudget> {
        let Validator { model, guide, view, goal } = *self;
        let mut state = State::first(model, view);
        meter.spend(state.size() + run.len() * (4 + state.size() / 64))?;
        let mut taken = Vec::new();
        for step in run {
            if state.apply(model, step) {
                taken.push(step.clone());
                continue;
            }
            // A thread that only passed a token on can be left out, if the token is taken from where it was before.
            meter.spend(state.size() / 4)?;
            taken.extend(state.with_stand_ins(model, step).filter(|step| state.apply(model, step)));
        }
        state.settle_keeping(model, &|_| true, &mut taken, meter)?;
        Ok(detect::stuck(model, guide, goal, &state, rigour, meter)?.map(|witness| (taken, witness)))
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

    /// Bookkeeping that the run left undone may end a halt, or take away a thread that shows the goal.
    fn witness(&self, mut state: State, meter: &mut Meter) -> Result<Option<Witness>, OutOfBudget> {
        let Validator { model, guide, goal, .. } = *self;
        if goal.is_halt() {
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
