//! A first short search, which spares the prover its later stages on what a short run breaks.

use mobilens_model::{ActionId, Claim, Meter, Model, RuleId, View};
use mobilens_prove::Race;
use mobilens_search::{Goal, Guide, Outcome, Question};

use super::planning::race_question;

/// The steps for one question. They take about a millisecond, which a true claim has to pay too.
const STEPS: u64 = 6_000;
/// A large model pays for its size at each state.
const STEPS_PER_ACTION: u64 = 10;
/// All questions together get as much as this many would, so that a model with many does not wait for them.
const MOST_TRIES: u64 = 6;

/// For each claim and then for each race, whether a short run in this view breaks it. A leak is a [`Claim::Secret`].
///
/// `meetings` must cover every step of every run. The search proper has more steps, and so finds such a run again.
pub fn broken_by_short_runs(
    model: &Model,
    view: View,
    meetings: Vec<(RuleId, Vec<Vec<ActionId>>)>,
    claims: &[Claim],
    races: &[Race],
    interrupt: &dyn Fn(),
) -> Vec<bool> {
    let (guide, steps) = (Guide::new(model, meetings), STEPS + STEPS_PER_ACTION * model.actions.len() as u64);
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
