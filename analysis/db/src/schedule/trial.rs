//! The searches that the prover asks for, which spare it its later stages on what a run breaks.

use mobilens_model::{Claim, Meter, Model, Plan, View};
use mobilens_prove::{Meetings, Race, Trials};
use mobilens_search::{Goal, Guide, Outcome, Question};

use super::agenda::race_question;

/// The steps for one question. They take about a millisecond, which a true claim has to pay too.
const STEPS: u64 = 6_000;
/// A large model pays for its size at each state.
const STEPS_PER_ACTION: u64 = 10;
/// All questions together get as much as this many would, so that a model with many does not wait for them.
const MOST_TRIES: u64 = 6;

/// Enough to carry out a plan of some hundred firings. A longer one is still tried by the search.
const STEPS_FOR_PLAN: u64 = 200_000;

/// The search proper has more steps than any of these trials, and so finds their runs again.
pub struct ShortSearch<'a> {
    pub model: &'a Model,
    pub interrupt: &'a dyn Fn(),
}

impl Trials for ShortSearch<'_> {
    fn carry_out(&self, claim: &Claim, plan: &Plan) -> bool {
        let mut meter = Meter::new(STEPS_FOR_PLAN, self.interrupt);
        mobilens_search::carries_out(self.model, self.model.main_view(), claim, plan, &mut meter)
    }

    fn run_briefly(&self, view: View, meetings: Meetings, claims: &[Claim], races: &[Race], length: u64) -> Vec<bool> {
        let Self { model, interrupt } = *self;
        let (guide, steps) =
            (Guide::new(model, meetings), length * STEPS + STEPS_PER_ACTION * model.actions.len() as u64);
        let of_race = |race| Question { view, ..race_question(model, race) };
        let of_claims = claims.iter().map(|claim| Question::new(Goal::Breach(claim.clone()), view));
        let mut left = MOST_TRIES * steps;
        let is_broken = |question: Question| {
            let share = steps.min(left);
            let mut meter = Meter::new(share, interrupt);
            let outcome = (share > 0).then(|| mobilens_search::explore(model, &guide, &question, &mut meter).outcome);
            left -= share - meter.left();
            matches!(outcome, Some(Outcome::Found(_)))
        };
        of_claims.chain(races.iter().map(of_race)).map(is_broken).collect()
    }
}
