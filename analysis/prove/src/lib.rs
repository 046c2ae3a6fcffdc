//! Facts about a model, by abstract interpretation (Feret 2005, chapters 8 to 10).
//!
//! A *pass* of `flow` computes a `solution` over the abstract values of `domain`, and asks `counting` before it lets
//! anything fire. `questions` reads leaks, growth, races and verdicts off a solution. While any is in doubt, `refine`
//! explores `sessions`, makes more passes with copies told apart, has `cover` count exactly, and asks the clauses of
//! `horn`. `progress` is proved on what the exploration of sessions gives.

mod budget;
mod copy_facts;
mod counting;
mod cover;
mod domain;
mod facts;
mod findings;
mod flow;
mod horn;
mod lineage;
mod progress;
mod questions;
mod refine;
mod renumber;
mod sessions;
mod solution;
mod term_shapes;
mod trials;
mod universal;

use mobilens_model::{Model, OriginId, OriginKind, OutOfBudget, View, sorted};
use rustc_hash::FxHashSet;

use self::domain::names::{KNOWN, Value};
use self::refine::alarms::Alarms;
use self::refine::state::Refinement;
use self::refine::wanted::{Wanted, can_hide};
use self::trials::NoTrials;

pub use budget::Budget;
pub use copy_facts::{Content, Copies};
pub use facts::Facts;
pub use findings::{
    CandidateRun, Count, Doubt, Growth, Hop, Invariant, Leak, Mismatch, Proof, Race, RaceKind, Shortfall, Verdict,
};
pub use lineage::descent::Link;
pub use lineage::distances::Distance;
pub use lineage::language::{Alternative, Lineage, Stage};
pub use term_shapes::TermShape;
pub use trials::{Meetings, Trials};

/// Analyses a model in context and alone. `interrupt` is called every so often, and may unwind to cancel.
pub fn prove(model: &Model, budget: Budget, interrupt: &dyn Fn()) -> Facts {
    prove_trying(model, budget, &NoTrials, interrupt)
}

/// The same, but it spends no more on a claim, a leak or a race once one of the trials has broken it.
pub fn prove_trying(model: &Model, budget: Budget, trials: &dyn Trials, interrupt: &dyn Fn()) -> Facts {
    analyse(model, budget, trials, interrupt).unwrap_or_else(|OutOfBudget| Facts::none(model))
}

fn analyse(model: &Model, budget: Budget, trials: &dyn Trials, interrupt: &dyn Fn()) -> Result<Facts, OutOfBudget> {
    let mut main = Refinement::new(model, model.main_view(), budget, interrupt)?;
    main.conclude(trials);
    let Alarms { mut statuses, mut leaks, mut leak_plans, races, mut mismatches, mut growths, .. } = main.alarms;
    leaks.iter_mut().for_each(|leak| leak.plans = leak_plans.remove(&leak.origin).unwrap_or_default());
    let mut shortfalls = main.shortfalls;

    let is_private = |origin: OriginId| model.origins[origin].kind == OriginKind::Private;
    let can_hide = can_hide(model);
    let mut known = model.origins.map(|_| false);
    main.base.solution.values.origins(Value::Set(KNOWN)).for_each(|origin| known[origin] = !is_private(origin));
    leaks.iter().for_each(|leak| known[leak.origin] = true);
    // On any other subject the context could always join in, so findings there would say nothing about the model.
    let hidden: FxHashSet<OriginId> =
        model.origins.ids().filter(|&origin| can_hide(origin) && !known[origin]).collect();

    let (mut races, others): (Vec<Race>, Vec<Race>) =
        races.into_iter().partition(|race| hidden.contains(&race.subject));
    let latent_races = others.iter().copied().filter(|race| can_hide(race.subject)).collect();
    // A network mixes up the messages on its channels whatever the roles do, so nothing is said of those.
    let is_network = model.is_network();
    if matches!(main.wanted, Wanted::InContext) {
        let mut alone = Refinement::new(model, View::Alone, budget, interrupt)?;
        alone.wanted = Wanted::Alone { hidden: if is_network { model.origins.ids().collect() } else { hidden } };
        alone.conclude(trials);
        races.extend(alone.alarms.races);
        mismatches.extend(alone.alarms.mismatches);
        shortfalls.extend(alone.shortfalls);
        growths = alone.alarms.growths;
        growths.extend(main.base.growths(View::InContext, &growths));
    } else if !is_network {
        races.extend(others.into_iter().map(|race| Race { view: View::Alone, ..race }));
    }

    let plans = statuses.iter_mut().map(|status| std::mem::take(&mut status.plans)).collect();
    let (verdicts, candidate_runs) = statuses.into_iter().map(|status| (status.verdict, status.candidate_run)).unzip();
    let (shortfalls, solution) = (sorted(shortfalls), Some(main.base.solution));
    Ok(Facts {
        verdicts,
        candidate_runs,
        plans,
        leaks,
        growths,
        races,
        latent_races,
        mismatches,
        shortfalls,
        known,
        solution,
    })
}
