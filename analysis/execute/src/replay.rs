//! The only way to a trace: taking its steps one by one from the first state, and noting what each needs.

use std::collections::BTreeSet;

use mobilens_model::{Model, View};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::event::Event;
use crate::resource::Resource;
use crate::stamp::StepNumber;
use crate::state::State;
use crate::step::Step;
use crate::trace::{Evidence, Trace};

pub struct Replay<'a> {
    model: &'a Model,
    view: View,
    state: State,
    steps: Vec<Step>,
    events: Vec<Event>,
    loop_start: Option<usize>,
    /// For each step, the steps that it directly needs.
    causes: FxHashMap<StepNumber, Vec<StepNumber>>,
    /// For each step, its own event or, if it is hidden, the events behind it.
    stands_for: FxHashMap<StepNumber, BTreeSet<usize>>,
}

impl<'a> Replay<'a> {
    pub fn new(model: &'a Model, view: View) -> Self {
        Self {
            model,
            view,
            state: State::first(model, view),
            steps: Vec::new(),
            events: Vec::new(),
            loop_start: None,
            causes: FxHashMap::default(),
            stands_for: FxHashMap::default(),
        }
    }

    pub fn state(&self) -> &State {
        &self.state
    }

    /// Marks the steps from the next one on as a loop.
    pub fn start_loop(&mut self) {
        self.loop_start = Some(self.events.len());
    }

    /// The replay after one more step, if that step is possible.
    pub fn then(mut self, step: Step) -> Option<Self> {
        let (model, state) = (self.model, &mut self.state);
        let needed: Vec<StepNumber> = state.used_by(model, &step).into_iter().flat_map(Resource::causes).collect();
        let mut behind: BTreeSet<usize> =
            needed.iter().filter_map(|number| self.stands_for.get(number)).flatten().copied().collect();
        if !step.is_hidden(model) {
            let causes = std::mem::replace(&mut behind, BTreeSet::from([self.events.len()])).into_iter().collect();
            self.events.push(Event { causes, ..state.describe(model, &step) });
        }
        state.apply(model, &step).then_some(())?;
        self.stands_for.insert(step.number, behind);
        self.causes.insert(step.number, needed);
        self.steps.push(step);
        Some(self)
    }

    /// These steps and all that they need, in the order of the run.
    pub fn causal_past(&self, last: &[StepNumber]) -> Vec<Step> {
        let (mut past, mut pending) = (FxHashSet::default(), last.to_vec());
        while let Some(number) = pending.pop() {
            if past.insert(number) {
                pending.extend(self.causes.get(&number).into_iter().flatten());
            }
        }
        self.steps.iter().filter(|step| past.contains(&step.number)).cloned().collect()
    }

    pub fn into_trace(self, evidence: Evidence) -> Trace {
        Trace { view: self.view, events: self.events, loop_start: self.loop_start, evidence, steps: self.steps }
    }
}
