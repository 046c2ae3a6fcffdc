//! Best-first exploration of the states that can matter to a goal.

mod messages;

use mobilens_model::{ActionId, Meter, OutOfBudget, RuleId, View};
use rustc_hash::FxHashSet;

use self::messages::Postponed;
use crate::cone::Cone;
use crate::enabled::{Enumeration, Steps};
use crate::estimate::Estimates;
use crate::frontier::Frontier;
use crate::growth::Segment;
use crate::reduce::Independence;
use crate::state::{Stamp, State, Step};
use crate::trace::Auditor;
use crate::{Keys, Outcome, Trace};

/// How many independent steps are taken in a row before the others get a turn.
const LONGEST_SOLO: u32 = 64;
/// How far back the start of a loop is looked for.
const LONGEST_LOOP: usize = 256;

#[derive(Default)]
struct Node {
    parent: Option<usize>,
    /// From the parent's state to this one: a step and its bookkeeping.
    steps: Vec<Step>,
    /// Kept until the node is expanded or, in a search for growth, to the end.
    state: Option<State>,
    /// In a search for growth, what the steps use.
    used: Vec<Stamp>,
    postponed: Option<Postponed>,
    cost: u32,
    distance: u32,
    solo: u32,
    staleness: u32,
    size: usize,
    is_expanded: bool,
}

pub(crate) struct Exploration<'a> {
    auditor: &'a Auditor<'a>,
    cone: &'a Cone,
    independence: Option<Independence<'a>>,
    estimates: Estimates,
    keys: Keys,
    seen: FxHashSet<Box<[u32]>>,
    nodes: Vec<Node>,
    frontier: Frontier,
    /// Whether there is a context, and terms for it to send.
    composes: bool,
    is_complete: bool,
}

/// Why an exploration ends early.
enum Stop {
    Found(Box<Trace>),
    OutOfSteps,
}

impl From<OutOfBudget> for Stop {
    fn from(_: OutOfBudget) -> Self {
        Stop::OutOfSteps
    }
}

impl<'a> Exploration<'a> {
    pub fn run(auditor: &'a Auditor, cone: &'a Cone, view: View, reduced: bool, meter: &mut Meter) -> Outcome {
        let composes = view == View::InContext && !auditor.model.constructors.is_empty();
        let mut exploration = Self {
            auditor,
            cone,
            independence: reduced.then(|| Independence::new(auditor.model, auditor.guide)),
            estimates: Estimates::default(),
            keys: Keys::default(),
            seen: FxHashSet::default(),
            nodes: Vec::new(),
            frontier: Frontier::default(),
            composes,
            is_complete: true,
        };
        match exploration.exhaust(view, meter) {
            Ok(()) if exploration.is_complete => Outcome::RuledOut { states: exploration.seen.len() },
            Ok(()) | Err(Stop::OutOfSteps) => Outcome::Unfinished,
            Err(Stop::Found(trace)) => Outcome::Found(*trace),
        }
    }

    fn exhaust(&mut self, view: View, meter: &mut Meter) -> Result<(), Stop> {
        self.visit(Node::default(), State::first(self.auditor.model, view), meter)?;
        while let Some(node) = self.frontier.pop() {
            if std::mem::replace(&mut self.nodes[node].is_expanded, true) {
                continue;
            }
            let state = &mut self.nodes[node].state;
            if let Some(state) = if self.auditor.goal.is_growth() { state.clone() } else { state.take() } {
                self.expand(node, &state, meter)?;
            }
        }
        Ok(())
    }

    fn expand(&mut self, node: usize, state: &State, meter: &mut Meter) -> Result<(), Stop> {
        if let Some(postponed) = self.nodes[node].postponed.take() {
            return self.resume(node, state, postponed, meter);
        }
        if self.intercept(node, state, meter)? {
            return Ok(());
        }
        let enabled = self.useful_steps(state, false, meter)?;

        let solo = self.nodes[node].solo + 1;
        // Only a new state will do: round a cycle, the other steps would never get their turn.
        if solo <= LONGEST_SOLO
            && let Some(step) = self.independent(node, state, &enabled.steps, meter)?
            && self.take(node, state, step.clone(), solo, meter)?
        {
            return Ok(());
        }
        self.is_complete &= enabled.is_complete;
        if self.composes && !enabled.is_complete {
            self.postpone_odd_messages(node, state);
        }
        enabled.steps.into_iter().try_for_each(|step| self.take(node, state, step, 0, meter).map(drop))
    }

    fn useful_steps(&self, state: &State, with_odd: bool, meter: &mut Meter) -> Result<Steps, OutOfBudget> {
        let model = self.auditor.model;
        let is_useful = |rule: RuleId, actions: &[ActionId]| self.cone.is_useful(model, rule, actions);
        let mut enumeration = Enumeration::new(model, state);
        (enumeration.is_wanted, enumeration.with_odd) = (&is_useful, with_odd);
        enumeration.run(meter)
    }

    /// A step that can be taken before all others.
    fn independent<'s>(
        &mut self,
        node: usize,
        state: &State,
        steps: &'s [Step],
        meter: &mut Meter,
    ) -> Result<Option<&'s Step>, OutOfBudget> {
        for step in steps {
            let Some(independence) = &mut self.independence else { break };
            if independence.can_go_first(self.cone, state, step, meter)? && !self.is_piling_up(node, step) {
                return Ok(Some(step));
            }
        }
        Ok(None)
    }

    /// Whether the step repeats, and the state has grown since it was last taken. It might be taken first for ever.
    fn is_piling_up(&self, node: usize, step: &Step) -> bool {
        let (model, now) = (self.auditor.model, &self.nodes[node]);
        let is_like = |node: &&Node| node.steps.first().is_some_and(|first| first.actions().eq(step.actions()));
        self.ancestry(now).take(LONGEST_LOOP).find(is_like).is_some_and(|last| {
            last.parent.is_some_and(|before| self.nodes[before].size < now.size)
                && last.steps.iter().flat_map(Step::actions).any(|action| model.actions[action].repeats)
        })
    }

    /// Returns whether the step leads to a new state.
    fn take(&mut self, parent: usize, state: &State, step: Step, solo: u32, meter: &mut Meter) -> Result<bool, Stop> {
        let model = self.auditor.model;
        let used = if self.auditor.goal.is_growth() { state.used_by(model, &step) } else { Vec::new() };
        let mut next = state.clone();
        let applied = next.apply(model, &step);
        debug_assert!(applied, "{step:?} was listed but is not possible");
        self.is_complete &= applied;
        // The context's lone moves are many and mostly idle, so they wait their turn.
        let price =
            if step.actions().any(|action| model.is_own(action)) { 1 + self.sessions_before(parent, &step) } else { 2 };
        let cost = self.nodes[parent].cost + if solo > 0 { 0 } else { price };
        let used = used.iter().map(|atom| atom.id).collect();
        let staleness = self.nodes[parent].staleness + u32::from(solo == 0);
        let node = Node { parent: Some(parent), steps: vec![step], used, cost, solo, staleness, ..Node::default() };
        self.visit(node, next, meter)
    }

    fn visit(&mut self, mut node: Node, mut state: State, meter: &mut Meter) -> Result<bool, Stop> {
        let Auditor { model, guide, goal, .. } = *self.auditor;
        state.settle_keeping(model, &|point| self.cone.matters[point], &mut node.steps, meter)?;
        meter.spend(16 + state.size() + state.weight())?;
        if !self.seen.insert(self.keys.of(&state)) {
            return Ok(false);
        }
        if goal.is_growth() {
            node.used.extend(node.steps.iter().flat_map(|step| &step.components).map(|part| part.0));
            self.look_for_loop(&node, &state, meter)?;
        } else if goal.sight(model, guide, &state, meter)?.is_some() {
            self.report(&node, None, meter)?;
        }
        if let Some(distance) = self.estimates.of(model, guide, self.cone, &state, meter)? {
            if self.frontier.note(&state, distance) {
                node.staleness = 0;
            }
            self.frontier.push(self.nodes.len(), node.cost, distance, node.staleness);
            (node.size, node.distance) = (state.size(), distance);
            node.state = Some(state);
            self.nodes.push(node);
        }
        Ok(true)
    }

    fn look_for_loop(&mut self, last: &Node, after: &State, meter: &mut Meter) -> Result<(), Stop> {
        let (mut used, mut fired) = (FxHashSet::default(), FxHashSet::default());
        let mut loop_from = None;
        for node in self.ancestry(last).take(LONGEST_LOOP) {
            let Some(before) = node.parent.and_then(|parent| self.nodes[parent].state.as_ref()) else { break };
            meter.spend(2)?;
            used.extend(&node.used);
            fired.extend(node.steps.iter().flat_map(Step::actions));
            let segment = Segment { before, after, used: &used, fired: &fired };
            if self.auditor.goal.sight_loop(self.auditor.model, &segment, meter)?.is_some() {
                loop_from = Some(before.clock);
                break;
            }
        }
        if loop_from.is_some() { self.report(last, loop_from, meter) } else { Ok(()) }
    }

    /// A run that fails its replay is not shown, and nothing is proved after it.
    fn report(&mut self, last: &Node, loop_from: Option<u32>, meter: &mut Meter) -> Result<(), Stop> {
        let mut run: Vec<Step> = self.ancestry(last).flat_map(|node| node.steps.iter().rev()).cloned().collect();
        run.reverse();
        let trace = self.auditor.trace(run, loop_from, meter)?;
        debug_assert!(trace.is_some(), "a run that was found does not replay");
        self.is_complete = false;
        trace.map_or(Ok(()), |trace| Err(Stop::Found(Box::new(trace))))
    }

    fn ancestry<'s>(&'s self, last: &'s Node) -> impl Iterator<Item = &'s Node> {
        std::iter::successors(Some(last), |node| Some(&self.nodes[node.parent?]))
    }
}
