//! Best-first exploration of the states that can matter to a goal.
//!
//! A context that composes terms first takes all that is sent. Then it tries the plain messages, and those with a
//! penalty only when runs of that cost have their turn.

mod aimed;
mod estimate;
mod frontier;
mod reduce;
mod stuck;
mod tree;
mod waits;

use mobilens_execute::{
    Keys, Resource, ResourceId, Selection, State, Step, StepNumber, Steps, Trace, context_composes_terms,
};
use mobilens_model::{ActionId, Meter, OutOfBudget, RuleId, View};
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use self::aimed::AimedSearch;
use self::estimate::Estimates;
use self::frontier::Frontier;
use self::reduce::Independence;
use self::stuck::Watch;
use self::tree::{Node, NodeId, RemainingSteps, Tree};
use self::waits::WaiterId;
use crate::cone::Cone;
use crate::detect::{self, Segment};
use crate::question::{Explored, Outcome};
use crate::validate::Validator;

/// How many steps in a row are taken without trying any other. An endless chain of new states would otherwise starve
/// all other steps. Any limit is sound, and a high one seldom interrupts a chain that ends by itself.
const MOST_FORCED: u32 = 64;
/// What a step that involves the system adds to the cost of a run.
const PRICE_OF_STEP: u32 = 1;
/// The context's lone moves are many and mostly idle, so they cost more and wait their turn.
const PRICE_OF_LONE_MOVE: u32 = 2;
/// Messages with a penalty are many and mostly idle too, so each point of penalty costs as much as a lone move.
const PRICE_OF_PENALTY: u32 = PRICE_OF_LONE_MOVE;

pub(crate) struct Exploration<'a> {
    validator: &'a Validator<'a>,
    cone: &'a Cone,
    independence: Option<Independence<'a>>,
    estimates: Estimates,
    keys: Keys,
    /// The key of each state, with its first waiter.
    seen: FxHashMap<Box<[u32]>, WaiterId>,
    /// Set if the goal is about stuck threads.
    watch: Option<Watch<'a>>,
    tree: Tree,
    frontier: Frontier,
    /// Whether the context takes part, and composes terms.
    composes: bool,
    /// Whether no step has been left out that could matter.
    is_complete: bool,
}

/// Why an exploration ends early.
enum Stop {
    Found(Box<Trace>),
    OutOfBudget,
}

impl From<OutOfBudget> for Stop {
    fn from(_: OutOfBudget) -> Self {
        Stop::OutOfBudget
    }
}

impl<'a> Exploration<'a> {
    pub fn run(validator: &'a Validator, cone: &'a Cone, view: View, reduced: bool, meter: &mut Meter) -> Explored {
        let composes = view == View::InContext && context_composes_terms(validator.model);
        let mut exploration = Self {
            validator,
            cone,
            independence: reduced.then(|| Independence::new(validator.model, validator.guide)),
            estimates: Estimates::default(),
            keys: Keys::default(),
            seen: FxHashMap::default(),
            watch: validator.goal.is_about_stuck_threads().then(|| Watch::new(validator, meter)),
            tree: Tree::default(),
            frontier: Frontier::default(),
            composes,
            is_complete: !cone.leaves_context_out,
        };
        let outcome = match exploration.explore_all(view, meter) {
            Ok(()) if exploration.is_complete => Outcome::RuledOut { states: exploration.seen.len() },
            Ok(()) | Err(Stop::OutOfBudget) => Outcome::Unfinished,
            Err(Stop::Found(trace)) => Outcome::Found(*trace),
        };
        Explored { outcome, states: exploration.seen.len() }
    }

    fn explore_all(&mut self, view: View, meter: &mut Meter) -> Result<(), Stop> {
        self.visit(Node::default(), State::first(self.validator.model, view), meter)?;
        while let Some(node) = self.frontier.pop() {
            if std::mem::replace(&mut self.tree.nodes[node].is_expanded, true) {
                continue;
            }
            let state = &mut self.tree.nodes[node].state;
            if let Some(state) = if self.validator.goal.is_growth() { state.clone() } else { state.take() } {
                self.expand(node, &state, meter)?;
            }
        }
        if let Some(watch) = self.watch.as_mut().filter(|_| self.is_complete) {
            watch.conclude(&self.tree, meter)?.map_or(Ok(()), |trace| Err(Stop::Found(Box::new(trace))))?;
        }
        Ok(())
    }

    fn expand(&mut self, node: NodeId, state: &State, meter: &mut Meter) -> Result<(), Stop> {
        if let Some(remaining) = self.tree.nodes[node].remaining.take() {
            return self.resume(node, state, remaining, meter);
        }
        if self.intercept(node, state, meter)? {
            return Ok(());
        }
        let enabled = self.useful_steps(state, false, meter)?;

        if let Some(watch) = &mut self.watch {
            watch.waiters.note_steps(&self.tree.nodes[node].waiting, &enabled.steps);
        }

        let forced = self.tree.nodes[node].forced + 1;
        // Only a new state will do: round a cycle, the other steps would never get their turn.
        if forced <= MOST_FORCED
            && let Some(step) = self.independent(node, state, &enabled.steps, meter)?
            && self.take(node, state, step.clone(), forced, meter)?
        {
            return Ok(());
        }
        if let Some(watch) = &mut self.watch
            && let Some(trace) = watch.look(&self.tree, node, state, enabled.steps.is_empty(), meter)?
        {
            return Err(Stop::Found(Box::new(trace)));
        }
        self.is_complete &= enabled.is_complete;
        if self.composes && !enabled.is_complete {
            self.postpone(node, state, 1, RemainingSteps { least_penalty: 1, steps: None });
        }
        enabled.steps.into_iter().try_for_each(|step| self.take(node, state, step, 0, meter).map(drop))
    }

    /// Returns whether the context took a message, which then stands for all steps of the state.
    fn intercept(&mut self, node: NodeId, state: &State, meter: &mut Meter) -> Result<bool, Stop> {
        let Validator { model, goal, .. } = *self.validator;
        let (cone, forced) = (self.cone, self.tree.nodes[node].forced + 1);
        let is_monotone = !goal.is_growth() && !goal.is_blockage();
        let is_worthwhile = self.composes && is_monotone && forced <= MOST_FORCED;
        let Some(independence) = self.independence.as_ref().filter(|_| is_worthwhile) else { return Ok(false) };
        let learns = |rule: RuleId, actions: &[ActionId]| {
            actions.iter().any(|&action| !model.actions[action].learns.is_empty())
                && cone.is_useful(model, rule, actions)
        };
        let steps = state.select_steps(model, Selection { is_wanted: &learns, ..Selection::default() }, meter)?.steps;
        let mut steps = steps.into_iter().filter(|step| !self.tree.is_piling_up(model, node, step));
        let first = steps.find_map(|step| Some((independence.interception(cone, state, &step)?, step)));
        let Some((interception, step)) = first else { return Ok(false) };
        self.is_complete &= interception.is_exact;
        // No cycle passes through a step that teaches.
        Ok(self.take(node, state, step, forced, meter)? || interception.teaches)
    }

    /// Adds a node for the remaining steps, whose least penalty is `rise` above that of the steps just taken.
    fn postpone(&mut self, node: NodeId, state: &State, rise: u32, remaining: RemainingSteps) {
        let Node { cost, distance, staleness, size, .. } = self.tree.nodes[node];
        let (cost, staleness) = (cost + PRICE_OF_PENALTY * rise, staleness + rise);
        self.frontier.push(self.tree.nodes.next_id(), cost, distance, staleness);
        let (parent, state, remaining) = (Some(node), Some(state.clone()), Some(remaining));
        self.tree.nodes.push(Node { parent, state, remaining, cost, distance, staleness, size, ..Node::default() });
    }

    /// Takes the remaining steps that have the least penalty, and postpones the others again.
    fn resume(
        &mut self,
        node: NodeId,
        state: &State,
        remaining: RemainingSteps,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let mut steps = match remaining.steps {
            Some(steps) => steps,
            None => {
                let mut steps = self.useful_steps(state, true, meter)?.steps;
                steps.retain(|step| step.penalty > 0);
                steps.sort_by_key(|step| step.penalty);
                steps.reverse();
                steps
            }
        };
        while let Some(step) = steps.pop_if(|step| step.penalty <= remaining.least_penalty) {
            self.take(node, state, step, 0, meter)?;
        }
        if let Some(least_penalty) = steps.last().map(|step| step.penalty) {
            meter.spend(state.size() + steps.len())?;
            let rise = least_penalty - remaining.least_penalty;
            self.postpone(node, state, rise, RemainingSteps { least_penalty, steps: Some(steps) });
        }
        Ok(())
    }

    fn useful_steps(&self, state: &State, with_penalties: bool, meter: &mut Meter) -> Result<Steps, OutOfBudget> {
        let model = self.validator.model;
        let is_useful = |rule: RuleId, actions: &[ActionId]| self.cone.is_useful(model, rule, actions);
        state.select_steps(model, Selection { is_wanted: &is_useful, with_penalties, ..Selection::default() }, meter)
    }

    /// A step that can be taken before all others.
    fn independent<'s>(
        &mut self,
        node: NodeId,
        state: &State,
        steps: &'s [Step],
        meter: &mut Meter,
    ) -> Result<Option<&'s Step>, OutOfBudget> {
        for step in steps {
            let Some(independence) = &mut self.independence else { break };
            if independence.can_go_first(self.cone, state, step, meter)?
                && !self.tree.is_piling_up(self.validator.model, node, step)
            {
                return Ok(Some(step));
            }
        }
        Ok(None)
    }

    fn price(&self, step: &Step) -> u32 {
        if step.actions().any(|action| self.validator.model.is_own(action)) {
            PRICE_OF_STEP
        } else {
            PRICE_OF_LONE_MOVE
        }
    }

    /// Returns whether the step leads to a new state.
    fn take(
        &mut self,
        parent: NodeId,
        state: &State,
        step: Step,
        forced: u32,
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        let model = self.validator.model;
        if self.cone.most_copies.is_some_and(|most| self.tree.copies_before(model, parent, &step) >= most) {
            self.is_complete = false;
            return Ok(false);
        }
        let used = if self.validator.goal.is_growth() { state.used_by(model, &step) } else { Vec::new() };
        let mut next = state.clone();
        let applied = next.apply(model, &step);
        debug_assert!(applied, "{step:?} was listed but is not possible");
        self.is_complete &= applied;
        let cost = self.tree.nodes[parent].cost + if forced > 0 { 0 } else { self.price(&step) };
        let used = used.into_iter().map(Resource::id).collect();
        let staleness = self.tree.nodes[parent].staleness + u32::from(forced == 0);
        let node = Node { parent: Some(parent), steps: vec![step], used, cost, forced, staleness, ..Node::default() };
        self.visit(node, next, meter)
    }

    /// Returns whether the state is new.
    fn visit(&mut self, mut node: Node, mut state: State, meter: &mut Meter) -> Result<bool, Stop> {
        let Validator { model, guide, goal, .. } = *self.validator;
        state.settle_keeping(model, &|point| self.cone.matters[point], &mut node.steps, meter)?;
        meter.spend(16 + state.size() + state.weight())?;
        if !self.note_state(&mut node, &state) {
            return Ok(false);
        }
        if goal.is_growth() {
            node.used
                .extend(node.steps.iter().flat_map(|step| &step.components).map(|&(id, _)| ResourceId::Thread(id)));
            self.look_for_loop(&node, &state, meter)?;
        } else if self.watch.is_none() && detect::in_state(model, guide, goal, &state, meter)?.is_some() {
            self.report(&node, None, meter)?;
        }
        if let Some(distance) = self.estimates.of(model, guide, self.cone, &state, meter)? {
            if self.frontier.note(&state, distance) {
                node.staleness = 0;
            }
            self.frontier.push(self.tree.nodes.next_id(), node.cost, distance, node.staleness);
            (node.size, node.distance) = (state.size(), distance);
            node.state = Some(state);
            self.tree.nodes.push(node);
        }
        Ok(true)
    }

    /// Returns whether the state is new.
    fn note_state(&mut self, node: &mut Node, state: &State) -> bool {
        let Some(watch) = &mut self.watch else { return self.seen.insert(self.keys.of(state), WaiterId(0)).is_none() };
        let mut labels = self.keys.labels(state);
        let suspects = watch.suspects(state, &labels);
        labels.sort_unstable();
        let known = self.seen.len();
        let first = *self.seen.entry(labels.into()).or_insert(watch.waiters.next_id());
        node.waiting = watch.waiters.of_state(first, &suspects);
        if let Some(before) = node.parent.map(|parent| &self.tree.nodes[parent].waiting) {
            watch.waiters.note_steps(before, &node.steps);
            watch.waiters.note_edge(before, &node.waiting);
        }
        self.seen.len() > known
    }

    fn look_for_loop(&mut self, last: &Node, after: &State, meter: &mut Meter) -> Result<(), Stop> {
        let (mut used, mut fired) = (FxHashSet::default(), FxHashSet::default());
        let mut loop_from = None;
        for node in self.tree.recent(last) {
            let Some(before) = node.parent.and_then(|parent| self.tree.nodes[parent].state.as_ref()) else { break };
            meter.spend(2)?;
            used.extend(&node.used);
            fired.extend(node.steps.iter().flat_map(Step::actions));
            let segment = Segment { before, after, used: &used, fired: &fired };
            if detect::in_loop(self.validator.model, self.validator.goal, &segment, meter)?.is_some() {
                loop_from = Some(before.next_step());
                break;
            }
        }
        if loop_from.is_some() { self.report(last, loop_from, meter) } else { Ok(()) }
    }

    /// A run that fails its replay is not shown, and nothing is proved after it.
    fn report(&mut self, last: &Node, loop_from: Option<StepNumber>, meter: &mut Meter) -> Result<(), Stop> {
        let trace = self.validator.trace(self.tree.run_to(last), loop_from, meter)?;
        debug_assert!(trace.is_some(), "a run that was found does not replay");
        self.is_complete = false;
        trace.map_or(Ok(()), |trace| Err(Stop::Found(Box::new(trace))))
    }
}
