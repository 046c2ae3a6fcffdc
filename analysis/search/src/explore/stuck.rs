//! When an exploration looks for stuck threads.
//!
//! Looking costs more than a state does, and a thread that is stuck stays so. So only some states are looked at on the
//! way. If they run out, their graph says exactly which threads are stuck in which.

use mobilens_execute::{State, Thread, ThreadId, Trace};
use mobilens_model::{Meter, OutOfBudget};

use super::tree::{NodeId, Tree};
use super::waits::Waiters;
use crate::detect::{self, Rigour};
use crate::goal::Goal;
use crate::validate::Validator;

/// Looking may take the steps that the exploration has spent so far, divided by this.
const LOOKING_DIVISOR: u64 = 4;
/// It may take these besides, so that all states near the first are looked at.
const FIRST_LOOKS: u64 = 2_000;

pub(super) struct Watch<'a> {
    validator: &'a Validator<'a>,
    is_suspect: Box<dyn Fn(&Thread) -> bool + 'a>,
    pub waiters: Waiters,
    /// What the meter had at the start, and how much of that has gone on looking.
    budget: u64,
    spent: u64,
}

impl<'a> Watch<'a> {
    pub fn new(validator: &'a Validator, meter: &Meter) -> Self {
        let is_suspect = Box::new(validator.goal.suspects(validator.model));
        Self { validator, is_suspect, waiters: Waiters::default(), budget: meter.left(), spent: 0 }
    }

    /// The suspects of a state, each with its label.
    pub fn suspects(&self, state: &State, labels: &[u32]) -> Vec<(ThreadId, u32)> {
        let suspects = state.threads().zip(labels).filter(|(thread, _)| (self.is_suspect)(thread));
        suspects.map(|(thread, &label)| (thread.id, label)).collect()
    }

    /// The steps of the state must have been noted. One that `is_last` has none, so it is always looked at.
    pub fn look(
        &mut self,
        tree: &Tree,
        node: NodeId,
        state: &State,
        is_last: bool,
        meter: &mut Meter,
    ) -> Result<Option<Trace>, OutOfBudget> {
        let Validator { model, guide, goal, .. } = *self.validator;
        let (node, before) = (&tree.nodes[node], meter.left());
        let is_due = is_last || self.spent <= FIRST_LOOKS + (self.budget - before) / LOOKING_DIVISOR;
        if !is_due || node.waiting.iter().all(|&(_, waiter)| self.waiters.acts(waiter)) {
            return Ok(None);
        }
        let trace = match detect::in_state(model, guide, goal, state, meter)? {
            Some(_) => self.validator.trace(tree.run_to(node), None, meter)?,
            None => None,
        };
        self.spent += before - meter.left();
        Ok(trace)
    }

    /// Reads the graph of all states. If that gives no trace, no suspect of a claim is ever stuck.
    pub fn conclude(&mut self, tree: &Tree, meter: &mut Meter) -> Result<Option<Trace>, OutOfBudget> {
        self.waiters.propagate();
        for node in tree.nodes.values().filter(|node| node.waiting.iter().any(|it| !self.waiters.acts(it.1))) {
            let trace =
                self.validator.trace_to_stuck(&tree.run_to(node), &[Rigour::Flow, Rigour::Exhaustion], meter)?;
            if trace.is_some() {
                return Ok(trace);
            }
            // The claim is broken, and only the steps to check that again are lacking.
            if *self.validator.goal != Goal::Deadlock {
                meter.spend(usize::MAX)?;
                return Err(OutOfBudget);
            }
        }
        Ok(None)
    }
}
