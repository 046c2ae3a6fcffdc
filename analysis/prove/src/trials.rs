//! What the prover can have a search try, so that it stops working on what is broken. No verdict depends on it.

use mobilens_model::{ActionId, Claim, Plan, RuleId, View};

use crate::findings::Race;

/// Every step is an instance of one of these rules, with one of the listed actions in each component.
pub type Meetings = Vec<(RuleId, Vec<Vec<ActionId>>)>;

/// A leak is tried as a [`Claim::Secret`].
pub trait Trials {
    /// Whether the plan is a run that breaks the claim.
    fn carry_out(&self, claim: &Claim, plan: &Plan) -> bool;

    /// For each claim and then for each race, whether a short run in this view breaks it. `length` is a factor on the
    /// steps that it may take.
    fn run_briefly(&self, view: View, meetings: Meetings, claims: &[Claim], races: &[Race], length: u64) -> Vec<bool>;
}

pub(crate) struct NoTrials;

impl Trials for NoTrials {
    fn carry_out(&self, _: &Claim, _: &Plan) -> bool {
        false
    }

    fn run_briefly(&self, _: View, _: Meetings, claims: &[Claim], races: &[Race], _: u64) -> Vec<bool> {
        vec![false; claims.len() + races.len()]
    }
}
