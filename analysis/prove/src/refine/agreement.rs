//! Agreement: each end follows a begin with the same value.
//!
//! Take one value with which an end may be offered, and run the model with every begin of that value withheld. If no
//! end with it is offered then, none ever comes before its begin. A value with a name of some copy is taken in the pass
//! that follows that copy, where it is one value.

use mobilens_model::{Agreement, Claim, Meter, OriginId, OutOfBudget};

use super::state::Refinement;
use crate::counting::counter::Counter;
use crate::counting::equation::Goal;
use crate::domain::ground_terms::GroundTerm;
use crate::domain::names::Value;
use crate::findings::{Proof, Verdict};
use crate::flow::precision::Withheld;
use crate::solution::{OfferId, Solution};
use crate::sorted::sorted;

impl Refinement<'_> {
    pub(super) fn prove_agreements(&mut self) -> Result<(), OutOfBudget> {
        for (index, claim) in self.model.claims.iter().enumerate() {
            if let Claim::Agreement(agreement) = claim
                && self.alarms.statuses.get(index).is_some_and(|status| status.is_in_doubt())
                && self.agrees(agreement)?
            {
                self.alarms.statuses[index].verdict = Verdict::Proved(Proof::Flow);
            }
        }
        Ok(())
    }

    fn agrees(&mut self, agreement: &Agreement) -> Result<bool, OutOfBudget> {
        let Some(values) = ending_values(&self.base.solution, agreement) else { return Ok(false) };
        for site in sorted(values.iter().map(|value| self.pivot(value).map(|pivot| pivot.0))) {
            let pass = self.make_pass(site, None)?;
            let Some(mut values) = ending_values(&pass.solution, agreement) else { return Ok(false) };
            values.retain(|value| self.pivot(value) == site.map(|site| (site, true)));
            for value in &values {
                let is_single = value
                    .names()
                    .iter()
                    .all(|&(origin, is_followed)| is_followed || self.model.origins[origin].site.is_none());
                let meter = self.meter.separate(self.later_counting_steps());
                if !is_single || (agreement.ended.is_some() && !ends_once(&pass.solution, agreement, value, meter)) {
                    return Ok(false);
                }
                let without = self.make_pass(site, Some(Withheld { begins: &agreement.begins, value }))?.solution;
                if ends(&without, agreement).any(|end| without.values.may_be_ground(end.1, value)) {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// The site of the value's first name that a copy makes, and whether that is the followed copy.
    fn pivot(&self, value: &GroundTerm) -> Option<(OriginId, bool)> {
        value
            .names()
            .into_iter()
            .find_map(|(origin, is_followed)| Some((self.model.origins[origin].site?, is_followed)))
    }
}

fn ends<'a>(solution: &'a Solution, agreement: &'a Agreement) -> impl Iterator<Item = (OfferId, Value)> {
    agreement
        .ends
        .iter()
        .flat_map(|end| solution.offers_of[end.action].iter().map(|&offer| (offer, solution.read(offer, end.operand))))
}

fn ending_values(solution: &Solution, agreement: &Agreement) -> Option<Vec<GroundTerm>> {
    let values = sorted(ends(solution, agreement).map(|end| end.1));
    let unfolded = values.into_iter().map(|value| solution.values.ground_terms(value)).collect::<Option<Vec<_>>>()?;
    Some(sorted(unfolded.into_iter().flatten()))
}

/// Whether at most one end fires with this value, which makes agreement on it injective.
fn ends_once(solution: &Solution, agreement: &Agreement, value: &GroundTerm, meter: Meter) -> bool {
    let offers = ends(solution, agreement).filter(|end| solution.values.may_be_ground(end.1, value));
    let offers = sorted(offers.map(|end| end.0));
    let is_end = |column| solution.firing(column).is_some_and(|firing| offers.binary_search(&firing.offer).is_ok());
    let (net, ended) = solution.net.with_tally(is_end);
    Counter::new(meter).refute(&net, Goal::Above(&[ended], 1)).is_some()
}
