//! From a run that meets a goal to the trace that is shown: cut down to its causes, replayed, and checked again.

use std::collections::BTreeSet;

use mobilens_model::{ActionId, Claim, Meter, Model, OutOfBudget, View};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Guide;
use crate::goal::{Evidence, Goal, Sighting};
use crate::growth::Segment;
use crate::state::{LEARNT, State, Step, Value};

/// A run that has been replayed from the first state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trace {
    pub view: View,
    /// The steps that the user sees. Tests and calls are left out.
    pub events: Vec<Event>,
    /// For growth: the events from this one on can be repeated for ever.
    pub loop_start: Option<usize>,
    pub evidence: Evidence,
    pub(crate) steps: Vec<Step>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Event {
    /// One for each part of the rule; the output or the capability is first.
    pub components: Vec<Played>,
    /// What the context chose for the threads that it starts.
    pub picks: Vec<Value>,
    /// The identity and the name of each ambient that the parts mention.
    pub ambients: Vec<(Value, Value)>,
    /// The earlier events of the trace that this one directly needs.
    pub causes: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Played {
    pub action: ActionId,
    pub params: Vec<Value>,
    pub bound: Vec<Value>,
}

impl State {
    /// A step that is possible here, as plain data.
    pub fn describe(&self, model: &Model, step: &Step) -> Event {
        let played = |(part, action)| Played {
            action,
            params: step.params(model, part).collect(),
            bound: step.bound(model, part).collect(),
        };
        let ambients = self.threads().filter_map(|thread| thread.as_ambient(model));
        Event {
            components: step.actions().enumerate().map(played).collect(),
            picks: step.picks.clone(),
            ambients: ambients.filter(|(identity, _)| step.vars.contains(identity)).collect(),
            causes: Vec::new(),
        }
    }
}

impl Trace {
    /// The first state, and the state after each event.
    pub fn states(&self, model: &Model, meter: &mut Meter) -> Result<Vec<State>, OutOfBudget> {
        let (mut state, mut states) = (State::first(model, self.view), Vec::new());
        for step in &self.steps {
            meter.spend(state.size())?;
            if !step.is_hidden(model) {
                states.push(state.clone());
            }
            state.apply(model, step);
        }
        states.push(state);
        states.iter_mut().try_for_each(|state| state.settle(model, meter))?;
        Ok(states)
    }
}

/// Checks runs against one goal, on the whole model.
pub(crate) struct Auditor<'a> {
    pub model: &'a Model,
    pub guide: &'a Guide,
    pub view: View,
    pub goal: &'a Goal,
}

struct Replay {
    trace: Trace,
    /// For each step's number, the numbers of those that it needs.
    causes: FxHashMap<u32, Vec<u32>>,
    /// The steps that made what shows the goal.
    last_causes: Vec<u32>,
}

impl Auditor<'_> {
    /// `None` if the run does not replay. A loop is the steps numbered from `loop_from` on.
    pub fn trace(
        &self,
        run: Vec<Step>,
        loop_from: Option<u32>,
        meter: &mut Meter,
    ) -> Result<Option<Trace>, OutOfBudget> {
        let Some(whole) = self.replay(run, loop_from, meter)? else { return Ok(None) };
        if *self.goal == Goal::Breach(Claim::DeadlockFree) {
            return Ok(Some(whole.trace));
        }
        let (mut past, mut frontier) = (FxHashSet::default(), whole.last_causes);
        while let Some(number) = frontier.pop() {
            if past.insert(number) {
                frontier.extend(whole.causes.get(&number).into_iter().flatten());
            }
        }
        let cut = whole.trace.steps.iter().filter(|step| past.contains(&step.number)).cloned().collect();
        Ok(Some(self.replay(cut, loop_from, meter)?.map_or(whole.trace, |cut| cut.trace)))
    }

    fn replay(
        &self,
        steps: Vec<Step>,
        loop_from: Option<u32>,
        meter: &mut Meter,
    ) -> Result<Option<Replay>, OutOfBudget> {
        let model = self.model;
        let mut state = State::first(model, self.view);
        let (mut events, mut causes) = (Vec::new(), FxHashMap::default());
        // For each step, its own event or, if it is hidden, the events behind it.
        let mut stands_for: FxHashMap<u32, BTreeSet<usize>> = FxHashMap::default();
        let (mut before_loop, mut used, mut fired) = (None, FxHashSet::default(), FxHashSet::default());
        for step in &steps {
            meter.spend(8 + state.size() / 16)?;
            let atoms = state.used_by(model, step);
            if loop_from.is_some_and(|first| step.number >= first) {
                before_loop.get_or_insert_with(|| (state.clone(), events.len()));
                used.extend(atoms.iter().map(|atom| atom.id));
                fired.extend(step.actions());
            }
            let needed: Vec<u32> = atoms.iter().flat_map(|atom| atom.causes()).collect();
            let mut behind: BTreeSet<usize> =
                needed.iter().filter_map(|number| stands_for.get(number)).flatten().copied().collect();
            if !step.is_hidden(model) {
                let causes = std::mem::replace(&mut behind, BTreeSet::from([events.len()])).into_iter().collect();
                events.push(Event { causes, ..state.describe(model, step) });
            }
            stands_for.insert(step.number, behind);
            causes.insert(step.number, needed);
            if !state.apply(model, step) {
                return Ok(None);
            }
        }
        let sighting = match &before_loop {
            Some((before, _)) => {
                self.goal.sight_loop(model, &Segment { before, after: &state, used: &used, fired: &fired }, meter)?
            }
            None => self.sight(state, meter)?,
        };
        Ok(sighting.map(|(evidence, shown)| Replay {
            trace: Trace { view: self.view, events, loop_start: before_loop.map(|before| before.1), evidence, steps },
            causes,
            last_causes: shown.iter().flat_map(|atom| atom.causes()).collect(),
        }))
    }

    /// Bookkeeping that the run left undone may end a deadlock, or take away a thread that shows the goal.
    fn sight(&self, mut state: State, meter: &mut Meter) -> Result<Option<Sighting>, OutOfBudget> {
        let Auditor { model, guide, goal, .. } = *self;
        if *goal == Goal::Breach(Claim::DeadlockFree) {
            state.settle(model, meter)?;
        }
        let Some((evidence, shown)) = goal.sight(model, guide, &state, meter)? else { return Ok(None) };
        let mut threads = shown.iter().filter(|atom| atom.point != LEARNT);
        if threads.clone().any(|thread| guide.hidden_partners(model, thread.point).next().is_some()) {
            state.settle(model, meter)?;
            if threads.any(|thread| state.thread(thread.id).is_none()) {
                return goal.sight(model, guide, &state, meter);
            }
        }
        Ok(Some((evidence, shown)))
    }
}
