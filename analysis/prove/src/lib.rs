//! Facts about a model, by abstract interpretation (Feret 2005, chapters 8 to 10).
//!
//! `flow` computes a solution that covers every run of one view, asking `counting` before it lets anything fire.
//! `questions` reads leaks, growth, races and verdicts off a solution. While any is in doubt, `study` runs flow again
//! with copies told apart, and then has `cover` count exactly.

mod budget;
mod copies;
mod counting;
mod cover;
mod domain;
mod facts;
mod findings;
mod flow;
mod questions;
mod renumber;
mod shape;
mod study;

use mobilens_model::{Model, OriginId, OriginKind, OutOfBudget, View};
use rustc_hash::FxHashSet;

pub use budget::Budget;
pub use copies::{Content, Copies, Kinship};
pub use facts::Facts;
pub use findings::{
    CandidateRun, Count, Doubt, Growth, Hop, Invariant, Leak, Mismatch, Proof, Race, Shortfall, Verdict,
};
pub use shape::TermShape;

use flow::{KNOWN, Value};
use study::{Brief, Found, Study};

/// Analyses a model in context and alone. `interrupt` is called every so often, and may unwind to cancel.
pub fn prove(model: &Model, budget: Budget, interrupt: &dyn Fn()) -> Facts {
    analyse(model, budget, interrupt).unwrap_or_else(|OutOfBudget| Facts::none(model))
}

fn analyse(model: &Model, budget: Budget, interrupt: &dyn Fn()) -> Result<Facts, OutOfBudget> {
    let mut main = Study::open(model, model.main_view(), budget, interrupt)?;
    main.conclude();
    let Found { standings, leaks, races, mut mismatches, mut growths, .. } = main.found;
    let mut shortfalls = main.shortfalls;

    let is_private = |origin: OriginId| model.origins[origin].kind == OriginKind::Private;
    let can_hide = study::can_hide(model);
    let mut known = model.origins.map(|_| false);
    main.whole.solution.values.origins(Value::Pool(KNOWN)).for_each(|origin| known[origin] = !is_private(origin));
    leaks.iter().for_each(|leak| known[leak.origin] = true);
    // On any other subject the context could always join in, so findings there would say nothing about the model.
    let hidden: FxHashSet<OriginId> =
        model.origins.ids().filter(|&origin| can_hide(origin) && !known[origin]).collect();

    let (mut races, others): (Vec<Race>, Vec<Race>) =
        races.into_iter().partition(|race| hidden.contains(&race.subject));
    let latent_races = others.iter().copied().filter(|race| can_hide(race.subject)).collect();
    if matches!(main.brief, Brief::InContext) {
        let mut alone = Study::open(model, View::Alone, budget, interrupt)?;
        alone.brief = Brief::Alone { hidden };
        alone.conclude();
        races.extend(alone.found.races);
        mismatches.extend(alone.found.mismatches);
        shortfalls.extend(alone.shortfalls);
        growths = alone.found.growths;
        growths.extend(main.whole.growths(View::InContext, &growths));
    } else {
        races.extend(others.into_iter().map(|race| Race { view: View::Alone, ..race }));
    }

    let (verdicts, leads) = standings.into_iter().map(|standing| (standing.verdict, standing.lead)).unzip();
    let (shortfalls, solution) = (sorted(shortfalls), Some(main.whole.solution));
    Ok(Facts {
        verdicts,
        candidate_runs: leads,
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

/// In order, and each once.
fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.into_iter().collect();
    items.sort_unstable();
    items.dedup();
    items
}
