//! Universal invariants, for threads that form chains of any length: queues, stacks, counters, queue locks.
//!
//! Such an invariant lists patterns that no state has. A pattern is a few threads, and says which of their names are
//! equal and which are older. `translate` reads the model as a `system` of rules that rewrite threads. `infer` works
//! back from what would break a claim, and guesses patterns that none of the `samples` has. A guess counts only once it
//! is proved, by induction or by `counts`. Debug builds `check` the result.

mod check;
mod counts;
mod guess;
mod infer;
mod order;
mod pattern;
mod samples;
mod system;
#[cfg(test)]
mod tests;
mod translate;

use mobilens_model::{Claim, Meter, Model};

use self::infer::{Inference, Outcome};
use self::pattern::Lemma;
use self::system::{Rule, System};
use crate::findings::Proof;
use crate::solution::Solution;

/// The steps of an attempt's first turn, which are enough for most proofs. It goes on later from where it stopped.
const FIRST_TURN: u64 = 300_000;

/// Whether some thread may hold two names that copies have made. Without that there is no chain.
pub(crate) fn may_link(model: &Model, solution: &Solution) -> bool {
    let is_made = |value: &&_| solution.values.origins(**value).any(|origin| model.origins[origin].site.is_some());
    solution.threads.values().any(|thread| thread.slots.iter().filter(is_made).count() > 1)
}

/// The proofs that are found for these claims, by their positions in the model. `solution` must cover the main view.
pub(crate) fn prove(model: &Model, solution: &Solution, claims: &[usize], meter: &mut Meter) -> Vec<(usize, Proof)> {
    let (ids, claims): (Vec<usize>, Vec<&Claim>) =
        claims.iter().map(|&id| (id, &model.claims[id])).filter(|it| translate::is_expressible(model, it.1)).unzip();
    if claims.is_empty() {
        return Vec::new();
    }
    let Ok((system, breaches)) = meter.with_half(|meter| translate::translate(model, solution, &claims, meter)) else {
        return Vec::new();
    };
    let proofs = prove_all(&system, &breaches, meter);
    ids.into_iter().zip(proofs).filter_map(|(id, proof)| Some((id, proof?))).collect()
}

/// For each claim, given as the rules whose threads would break it, its proof if one is found.
fn prove_all(system: &System, claims: &[Vec<Rule>], meter: &mut Meter) -> Vec<Option<Proof>> {
    let stamped = system.stamped();
    let stamped_claims: Vec<Vec<Rule>> = claims.iter().map(|it| it.iter().map(Rule::stamped).collect()).collect();
    // The more that patterns can say, the more wrong guesses there are. No one choice suits all, so three take turns.
    let mut attempts = [(system, claims, false), (system, claims, true), (&stamped, &stamped_claims[..], true)]
        .map(|(system, claims, sees_age)| (system, claims, Inference::new(system, sees_age, meter)));
    let mut open: Vec<(usize, usize)> =
        (0..attempts.len()).flat_map(|attempt| (0..claims.len()).map(move |claim| (attempt, claim))).collect();
    let (mut proofs, mut is_settled, mut turn) = (vec![None; claims.len()], vec![false; claims.len()], FIRST_TURN);
    while !open.is_empty() && meter.left() > 0 {
        open.retain(|&(attempt, claim)| {
            if is_settled[claim] {
                return false;
            }
            let ((system, claims, inference), steps) = (&mut attempts[attempt], turn.min(meter.left()));
            let mut share = meter.separate(steps);
            let outcome = inference.exclude(&claims[claim], &mut share);
            if let Ok(Outcome::Excluded(lemmas)) = &outcome {
                debug_assert!(check::is_invariant(system, lemmas, &claims[claim]), "{lemmas:?} prove nothing");
                proofs[claim] = Some(summary(lemmas));
            }
            is_settled[claim] = matches!(outcome, Ok(Outcome::Excluded(_) | Outcome::Reached));
            // An attempt that fails with steps to spare has met one of its limits, and would again.
            meter.spend((steps - share.left()) as usize).is_ok() && outcome.is_err() && share.left() == 0
        });
        turn = turn.saturating_add(turn / 2);
    }
    proofs
}

fn summary(lemmas: &[Lemma]) -> Proof {
    let patterns = || lemmas.iter().map(|lemma| &lemma.pattern);
    Proof::Universal {
        patterns: lemmas.len(),
        threads: patterns().map(|pattern| pattern.predicates.len()).max().unwrap_or(0),
        uses_age: patterns().flat_map(|pattern| &pattern.literals).any(|literal| literal.relation.is_about_age()),
    }
}
