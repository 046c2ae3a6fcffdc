//! Looking for universal invariants that prove the claims which are still in doubt.

use super::state::Refinement;
use crate::questions::claims::ClaimStatus;
use crate::universal;

impl Refinement<'_> {
    pub(super) fn induct(&mut self, steps: u64) {
        let (statuses, solution) = (&mut self.alarms.statuses, &self.base.solution);
        let claims: Vec<usize> = (0..statuses.len()).filter(|&claim| statuses[claim].is_in_doubt()).collect();
        if steps == 0
            || claims.is_empty()
            || self.view != self.model.main_view()
            || !universal::may_link(self.model, solution)
        {
            return;
        }
        let mut meter = self.meter.separate(steps);
        for (claim, proof) in universal::prove(self.model, solution, &claims, &mut meter) {
            statuses[claim] = ClaimStatus::proved(proof);
        }
    }
}
