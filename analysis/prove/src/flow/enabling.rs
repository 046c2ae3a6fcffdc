//! The product with counting: an offer fires only if its thread can coexist with those of some partners.
//!
//! A candidate that counting blocks waits on the invariants that blocked it. When a later firing breaks one of them,
//! the candidate is considered again. So the invariants only have to hold for what really fires.

use mobilens_model::{OutOfBudget, any_combination};
use smallvec::SmallVec;

use super::candidates::Candidate;
use super::solver::Solver;
use crate::solution::OfferId;

/// Flow is charged this for each question to the state equation, which is about what a local one costs in its steps.
const STEPS_TO_SOLVE: usize = 30;

impl Solver<'_, '_> {
    /// Considers one candidate, and returns false if none is left.
    pub fn consider_next(&mut self) -> Result<bool, OutOfBudget> {
        if let Some(candidate) = self.candidates.new.pop_front() {
            self.consider_new(candidate)?;
        } else if let Some(candidate) = self.candidates.unblocked.pop_front() {
            self.consider(candidate, None)?;
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    /// Considers a new candidate, and then those for which it may be the partner that they were waiting for.
    fn consider_new(&mut self, newcomer: Candidate) -> Result<(), OutOfBudget> {
        if !self.consider(newcomer, None)? {
            self.candidates.waiting.entry(newcomer.queue()).or_default().push(newcomer);
        }
        let Candidate::Firing { meeting, component, offer } = newcomer else { return Ok(()) };
        let other_components = (0..self.solution.meetings[meeting].sides.len()).filter(|&other| other != component);
        for queue in other_components.map(Some).chain([None]).map(|other| (meeting, other)) {
            let Some(waiting) = self.candidates.waiting.remove(&queue) else { continue };
            let mut still_waiting = Vec::new();
            for candidate in waiting {
                if !self.consider(candidate, Some((component, offer)))? {
                    still_waiting.push(candidate);
                }
            }
            self.candidates.waiting.insert(queue, still_waiting);
        }
        Ok(())
    }

    /// Looks for partners, among them `partner` if given, and enables all of the first group that can coexist.
    fn consider(&mut self, candidate: Candidate, partner: Option<(usize, OfferId)>) -> Result<bool, OutOfBudget> {
        if self.candidates.enabled.contains_key(&candidate) {
            return Ok(true);
        }
        let Self { model, precision, solution, candidates, counter, meter, kept_for_flow, .. } = self;
        let (mut group, mut witnessed, mut spent): (SmallVec<[OfferId; 3]>, _, _) = (SmallVec::new(), false, Ok(()));
        let possible = any_combination(&solution.partners_for(&candidate, &partner), |offers| {
            spent = meter.spend(offers.len());
            if precision.lemmas.rule_out_group(model, solution, candidate, offers) {
                return spent.is_err();
            }
            let demand = solution.demand_for(model, candidate, offers);
            witnessed = candidates.is_witnessed(&demand);
            if meter.left() < *kept_for_flow {
                counter.stop_solving();
            }
            let solved = counter.solved();
            let blocker = if witnessed || !precision.counts { None } else { counter.exclude(&solution.net, &demand) };
            spent = spent.and(meter.spend(STEPS_TO_SOLVE * (counter.solved() - solved)));
            match blocker {
                Some(invariant) if candidates.blocked.insert((invariant, candidate)) => {
                    candidates.blocked_by.entry(invariant).or_default().push(candidate);
                }
                Some(_) => {}
                None => group = offers.into(),
            }
            blocker.is_none() || spent.is_err()
        });
        spent?;
        if possible {
            self.enable_group(candidate, &group, witnessed)?;
        }
        Ok(possible)
    }

    fn enable_group(&mut self, candidate: Candidate, group: &[OfferId], witnessed: bool) -> Result<(), OutOfBudget> {
        let Candidate::Firing { meeting, .. } = candidate else { return self.enable(candidate).map(drop) };
        for (component, &offer) in group.iter().enumerate() {
            let column = self.enable(Candidate::Firing { meeting, component, offer })?;
            if witnessed {
                self.candidates.play(&self.solution.net, column);
            }
        }
        Ok(())
    }
}
