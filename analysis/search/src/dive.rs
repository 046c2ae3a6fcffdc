//! Greedy runs that head for a state where threads are stuck, and never go back.
//!
//! A deadlock of many threads lies deeper than any exploration gets, but a schedule that lets all take and none give
//! leads straight to it. Each round of a dive takes all the steps of the best rank that do not get in each other's way.

mod ranks;

use mobilens_execute::{Selection, State, Step, StepNumber, ThreadId, Trace, mix};
use mobilens_model::{ActionId, Claim, Meter, OutOfBudget, PointId, RuleId, Table, View};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::cone::Cone;
use crate::detect::{self, Rigour};
use crate::goal::{Goal, goes_on};
use crate::validate::Validator;

/// How many copies the dives let a replication start unasked. Each number is tried with each ranking.
const COPIES: [u32; 6] = [2, 1, 4, 2, 16, 128];
/// For each of those copies, how often a thread may repeat itself before it is left alone.
const REPEATS_PER_COPY: u32 = 4;
/// A thread that is stuck stays so. It is therefore looked for only after this many rounds, twice as many, and so on.
const ROUNDS_BEFORE_LOOKING: usize = 8;

/// Threads that offer one of `toward` are held there for as long as possible.
pub(crate) fn find(
    validator: &Validator,
    cone: &Cone,
    view: View,
    toward: &[ActionId],
    meter: &mut Meter,
) -> Result<Option<Trace>, OutOfBudget> {
    let Validator { model, guide, goal, .. } = *validator;
    let dives = COPIES.into_iter().flat_map(|copies| ranks::ALL.map(|ranking| (copies, ranking)));
    for (seed, (copies, ranking)) in (0..).zip(dives) {
        meter.spend(model.actions.len() / 2)?;
        let mut dive = Dive {
            validator,
            cone,
            ranks: ranking.of_points(model, guide, toward, seed),
            copies,
            seed,
            state: State::first(model, view),
            run: Vec::new(),
            repeats: FxHashMap::default(),
            started: FxHashMap::default(),
        };
        let trace = match meter.with_half(|meter| dive.run(meter)) {
            Ok(true) => validator.trace(dive.run, None, meter)?,
            // Exhaustion seldom pays, so it is kept for a claim, and for the first dive.
            Ok(false) if seed == 0 && matches!(goal, Goal::Breach(Claim::Progress(_))) => {
                let exhaust = |meter: &mut Meter| validator.trace_to_stuck(&dive.run, &[Rigour::Exhaustion], meter);
                meter.with_half(exhaust).unwrap_or(None)
            }
            Ok(false) | Err(OutOfBudget) => None,
        };
        if trace.is_some() {
            return Ok(trace);
        }
    }
    Ok(None)
}

struct Dive<'a> {
    validator: &'a Validator<'a>,
    cone: &'a Cone,
    /// The threads of the lowest rank go first.
    ranks: Table<PointId, u32>,
    copies: u32,
    /// It decides among steps of one rank.
    seed: u64,
    state: State,
    run: Vec<Step>,
    /// For each step, how many repetitions have led to the threads that it starts.
    repeats: FxHashMap<StepNumber, u32>,
    /// For each thread, how many steps it has taken that use nothing up.
    started: FxHashMap<ThreadId, u32>,
}

impl Dive<'_> {
    /// Returns whether it has met the goal.
    fn run(&mut self, meter: &mut Meter) -> Result<bool, OutOfBudget> {
        let Validator { model, guide, goal, .. } = *self.validator;
        self.settle(meter)?;
        let mut rounds = 0;
        while self.round(meter)? {
            rounds += 1;
            if rounds >= ROUNDS_BEFORE_LOOKING
                && rounds.is_power_of_two()
                && detect::in_state(model, guide, goal, &self.state, meter)?.is_some()
            {
                return Ok(true);
            }
        }
        Ok(detect::in_state(model, guide, goal, &self.state, meter)?.is_some())
    }

    /// Returns whether a step was taken. The state is left settled.
    fn round(&mut self, meter: &mut Meter) -> Result<bool, OutOfBudget> {
        let (model, cone) = (self.validator.model, self.cone);
        let is_wanted = |rule: RuleId, actions: &[ActionId]| {
            actions.iter().any(|&action| model.is_own(action)) && cone.is_useful(model, rule, actions)
        };
        let selection = Selection { is_wanted: &is_wanted, with_penalties: false, ..Selection::default() };
        let mut steps = self.state.select_steps(model, selection, meter)?.steps;
        meter.spend(4 + steps.len())?;
        steps.retain(|step| self.is_allowed(step));
        let Some(best) = steps.iter().map(|step| self.rank(step)).min() else { return Ok(false) };
        let mut steps: Vec<(u64, Step)> = (0..).zip(steps).filter(|(_, step)| self.rank(step) == best).collect();
        if self.seed > 0 {
            steps.sort_by_key(|&(position, _)| mix(mix(self.seed, self.run.len() as u64), position));
        }
        let (before, mut starters) = (self.run.len(), FxHashSet::default());
        for (_, step) in steps {
            meter.spend(4 + self.state.size() / 64)?;
            let (step, starter) = (step.as_number(self.state.next_step()), self.starter(&step));
            if starter.is_none_or(|thread| starters.insert(thread)) && self.state.apply(model, &step) {
                starter.into_iter().for_each(|thread| *self.started.entry(thread).or_default() += 1);
                self.repeats.insert(step.number, self.repeats_after(&step));
                self.run.push(step);
            }
        }
        let has_moved = self.run.len() > before;
        self.settle(meter)?;
        Ok(has_moved)
    }

    fn settle(&mut self, meter: &mut Meter) -> Result<(), OutOfBudget> {
        let before = self.run.len();
        self.state.settle_keeping(self.validator.model, &|point| self.cone.matters[point], &mut self.run, meter)?;
        for step in &self.run[before..] {
            self.repeats.insert(step.number, self.repeats_after(step));
        }
        Ok(())
    }

    fn is_allowed(&self, step: &Step) -> bool {
        let started = self.starter(step).and_then(|thread| self.started.get(&thread));
        started.is_none_or(|&started| started < self.copies)
            && self.repeats_after(step) <= self.copies * REPEATS_PER_COPY
    }

    /// If the step uses nothing up, the first of the system's threads in it.
    fn starter(&self, step: &Step) -> Option<ThreadId> {
        let model = self.validator.model;
        let own = step.components.iter().find(|component| model.is_own(component.1));
        own.filter(|_| step.actions().all(|action| model.actions[action].stays)).map(|component| component.0)
    }

    /// A token or a server is shared by many, so the count is that of the threads that move on, if there are any.
    fn repeats_after(&self, step: &Step) -> u32 {
        let actions = &self.validator.model.actions;
        let counts = step.components.iter().map(|&(thread, action)| {
            let repeats = self.repeats.get(&thread.step).copied().unwrap_or(0);
            (!actions[action].stays, !actions[action].spawns.is_empty(), repeats)
        });
        counts.max().map_or(0, |count| count.2) + u32::from(step.actions().any(|action| actions[action].repeats))
    }

    fn rank(&self, step: &Step) -> u32 {
        let model = self.validator.model;
        let points = step.actions().filter(|&action| model.is_own(action)).map(|action| model.actions[action].point);
        points.filter(|&point| goes_on(model, point)).map(|point| self.ranks[point]).max().unwrap_or(0)
    }
}
