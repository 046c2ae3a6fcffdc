//! Exploration against a context that has places, with its lone moves made only on demand.
//!
//! Such a context can always make one more ambient or path, or move one, and nearly all of that is idle. Here it does so
//! in three ways only:
//!
//! - Whatever gets it into a new place, or knowledge to one, and leaves the system as it is, it does at once. That spoils
//!   no goal of this search, and a trace keeps only what was needed.
//! - An ambient is made as part of an [errand](errands), which ends in a step that changes the system.
//! - A path is sent as a blank, and [filled in](paths) move by move while it is followed.
//!
//! Moves are left out, so running out of states proves nothing.

mod errands;
mod layout;
mod paths;
mod repertoire;
mod stock;

use mobilens_execute::{Keys, State, Step, Trace};
use mobilens_model::{Claim, Meter, OutOfBudget, View};
use rustc_hash::FxHashSet;

use self::errands::{Errand, Errands};
use self::layout::Layout;
use self::repertoire::Repertoire;
use self::stock::Stock;
use super::estimate::Estimates;
use super::frontier::Frontier;
use super::reduce::Independence;
use super::tree::{Node, NodeId, Tree};
use crate::cone::Cone;
use crate::detect;
use crate::goal::Goal;
use crate::validate::Validator;

/// How many independent steps in a row are taken without trying any other, since there may be no end of them.
const MOST_FORCED: u32 = 64;

pub(crate) struct AimedSearch<'a> {
    validator: &'a Validator<'a>,
    repertoire: Repertoire<'a>,
    independence: Independence<'a>,
    estimates: Estimates,
    keys: Keys,
    seen: FxHashSet<Box<[u32]>>,
    tree: Tree,
    frontier: Frontier,
    found: Option<Trace>,
}

impl<'a> AimedSearch<'a> {
    /// Returns `None` if the context makes no ambients that matter, or if more of them could spoil the goal.
    pub fn new(validator: &'a Validator<'a>, cone: &'a Cone) -> Option<Self> {
        let Validator { model, guide, goal, view } = *validator;
        let is_monotone = match goal {
            Goal::Breach(Claim::DeadlockFree | Claim::Progress(_) | Claim::Bounded(_)) => false,
            goal => matches!(goal, Goal::Breach(_) | Goal::Race { .. }),
        };
        Some(Self {
            validator,
            repertoire: Repertoire::of(model, cone, goal).filter(|_| is_monotone && view == View::InContext)?,
            independence: Independence::new(model, guide),
            estimates: Estimates::default(),
            keys: Keys::default(),
            seen: FxHashSet::default(),
            tree: Tree::default(),
            frontier: Frontier::default(),
            found: None,
        })
    }

    pub fn run(mut self, meter: &mut Meter) -> Option<Trace> {
        // A run that was found stands, even if the budget ran out after it.
        _ = self.explore(meter);
        self.found
    }

    fn explore(&mut self, meter: &mut Meter) -> Result<(), OutOfBudget> {
        self.visit(Node::default(), State::first(self.validator.model, View::InContext), meter)?;
        while let (None, Some(node)) = (&self.found, self.frontier.pop()) {
            if let Some(state) = self.tree.nodes[node].state.take() {
                self.expand(node, state, meter)?;
            }
        }
        Ok(())
    }

    fn expand(&mut self, node: NodeId, state: State, meter: &mut Meter) -> Result<(), OutOfBudget> {
        let Validator { model, guide, goal, .. } = *self.validator;
        let layout = Layout::of(&self.repertoire, &state);
        let stock = Stock::for_all(&self.repertoire, &layout, meter)?;
        // The context's ambients may meet these goals just by being there.
        if matches!(goal, Goal::Race { .. } | Goal::Breach(Claim::RaceFree(_) | Claim::Never { .. }))
            && detect::in_state(model, guide, goal, &stock.state, meter)?.is_some()
        {
            return self.report(&Node { parent: Some(node), steps: stock.all_steps(), ..Node::default() }, meter);
        }
        let Errands { advances, changes } = Errands::list(&self.repertoire, &layout, &stock, meter)?;
        for errand in &advances {
            if self.take(node, &state, errand, true, meter)? {
                return Ok(());
            }
        }
        for errand in &changes {
            if self.is_independent(node, &state, errand, meter)? && self.take(node, &state, errand, true, meter)? {
                return Ok(());
            }
        }
        for errand in &changes {
            self.take(node, &state, errand, false, meter)?;
        }
        if paths::has_blank(&self.repertoire, &state) {
            let Node { cost, staleness, .. } = self.tree.nodes[node];
            let run = self.tree.run_to(&self.tree.nodes[node]);
            for (Errand { steps, price }, next) in paths::fill_in(&self.repertoire, &layout, &run, meter)? {
                // Its past has changed, so it is a root with the whole run.
                self.visit(
                    Node { steps, cost: cost + price, staleness: staleness + 1, ..Node::default() },
                    next,
                    meter,
                )?;
            }
        }
        Ok(())
    }

    fn is_independent(
        &mut self,
        node: NodeId,
        state: &State,
        errand: &Errand,
        meter: &mut Meter,
    ) -> Result<bool, OutOfBudget> {
        let [step] = &errand.steps[..] else { return Ok(false) };
        Ok(self.tree.nodes[node].forced < MOST_FORCED
            && self.independence.can_go_first(self.repertoire.cone, state, step, meter)?
            && !self.tree.is_piling_up(self.validator.model, node, step))
    }

    /// Returns whether the errand leads to a new state.
    fn take(
        &mut self,
        parent: NodeId,
        state: &State,
        errand: &Errand,
        is_forced: bool,
        meter: &mut Meter,
    ) -> Result<bool, OutOfBudget> {
        let mut next = state.clone();
        if self.found.is_some() || !errand.steps.iter().all(|step| next.apply(self.validator.model, step)) {
            return Ok(false);
        }
        let Node { cost, staleness, forced, .. } = self.tree.nodes[parent];
        let (cost, staleness, forced) =
            if is_forced { (cost, staleness, forced + 1) } else { (cost + errand.price, staleness + 1, 0) };
        let steps: Vec<Step> = errand.steps.clone();
        self.visit(Node { parent: Some(parent), steps, cost, staleness, forced, ..Node::default() }, next, meter)
    }

    /// Returns whether the state is new.
    fn visit(&mut self, mut node: Node, mut state: State, meter: &mut Meter) -> Result<bool, OutOfBudget> {
        let (&Validator { model, guide, goal, .. }, cone) = (self.validator, self.repertoire.cone);
        state.settle_keeping(model, &|point| cone.matters[point], &mut node.steps, meter)?;
        meter.spend(32 + 4 * state.size() + state.weight())?;
        if detect::in_state(model, guide, goal, &state, meter)?.is_some() {
            self.report(&node, meter)?;
        }
        layout::tidy(&self.repertoire, &mut state);
        if !self.seen.insert(self.keys.of(&state)) {
            return Ok(false);
        }
        let distance = if paths::has_blank(&self.repertoire, &state) {
            // The call of a blank is not stuck, as that of any other name is.
            self.estimates.of_points(model, guide, cone, state.threads().map(|it| it.point).collect(), meter)?
        } else {
            self.estimates.of(model, guide, cone, &state, meter)?
        };
        if let Some(distance) = distance {
            if self.frontier.note(&state, distance) {
                node.staleness = 0;
            }
            self.frontier.push(self.tree.nodes.next_id(), node.cost, distance, node.staleness);
            self.tree.nodes.push(Node { size: state.size(), state: Some(state), ..node });
        }
        Ok(true)
    }

    fn report(&mut self, last: &Node, meter: &mut Meter) -> Result<(), OutOfBudget> {
        if self.found.is_none() {
            self.found = self.validator.trace(self.tree.run_to(last), None, meter)?;
            debug_assert!(self.found.is_some(), "a run that was found does not replay");
        }
        Ok(())
    }
}
