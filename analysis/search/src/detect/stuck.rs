//! Threads that can never act again: one that a claim speaks of, or a cycle of them.

mod cycle;
mod exhaust;

use indexmap::IndexSet;
use mobilens_execute::{Evidence, Resource, State, Thread, Wait};
use mobilens_model::{ActionId, Claim, Meter, Model, OutOfBudget};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::goal::{Goal, can_give};
use crate::guide::Guide;
use crate::outlook::{self, Giver};
use crate::witness::Witness;

/// How hard it is tried to prove that a thread is stuck.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rigour {
    /// By the [outlook](crate::outlook) alone.
    Flow,
    /// Also by exploring all that could help it, on half of the meter for each thread.
    Exhaustion,
}

/// The state must be settled.
pub(crate) fn detect<'s>(
    model: &Model,
    guide: &Guide,
    goal: &Goal,
    state: &'s State,
    rigour: Rigour,
    meter: &mut Meter,
) -> Result<Option<Witness>, OutOfBudget> {
    let is_suspect = goal.suspects(model);
    meter.spend(model.actions.len() / 8)?;
    let mut stuck = outlook::never_acting(model, guide, state, &is_suspect, meter)?;
    let witness = explain(model, guide, goal, state, &stuck, meter)?;
    if witness.is_some() || rigour == Rigour::Flow {
        return Ok(witness);
    }
    // The suspects come first, since the others are of no use without one.
    let (suspects, others): (Vec<_>, Vec<_>) = state.threads().partition(|thread| is_suspect(thread));
    let mut verdicts: FxHashMap<_, bool> = stuck.iter().map(|it| ((it.point, &it.slots), true)).collect();
    let mut is_stuck = |thread: &'s Thread| {
        let Thread { point, slots, .. } = thread;
        let exhaust = |meter: &mut Meter| exhaust::never_acts(model, guide, state, thread, meter) == Ok(true);
        *verdicts.entry((*point, slots)).or_insert_with(|| meter.with_half(exhaust))
    };
    let enough = if *goal == Goal::Deadlock { usize::MAX } else { 1 };
    stuck = suspects.into_iter().filter(|&thread| is_stuck(thread)).take(enough).collect();
    if !stuck.is_empty() {
        stuck.extend(others.into_iter().filter(|&thread| can_give(model, thread.point) && is_stuck(thread)));
    }
    explain(model, guide, goal, state, &stuck, meter)
}

fn explain(
    model: &Model,
    guide: &Guide,
    goal: &Goal,
    state: &State,
    stuck: &[&Thread],
    meter: &mut Meter,
) -> Result<Option<Witness>, OutOfBudget> {
    if stuck.is_empty() {
        return Ok(None);
    }
    let suspects = goal.suspects(model);
    // Two equal threads may wait for each other, and a third adds nothing.
    let mut equals = FxHashMap::default();
    let stuck = stuck.iter().copied().filter(|thread| {
        let count = equals.entry((thread.point, &thread.slots)).or_insert(0);
        *count += 1;
        *count <= 2 && (can_give(model, thread.point) || suspects(thread))
    });
    let stuck: Vec<&Thread> = stuck.collect();
    let is_suspect = |at: usize| suspects(stuck[at]);
    if !(0..stuck.len()).any(is_suspect) || (*goal == Goal::Deadlock && stuck.len() < 2) {
        return Ok(None);
    }
    let givers = outlook::givers(model, guide, state, &stuck, meter)?;
    let waits = match goal {
        Goal::Breach(Claim::Progress(actions)) => {
            // One that others wait for in turn is nearer to the cause than one that merely queues behind it.
            let debtors: FxHashSet<usize> = givers.iter().flatten().filter(|it| it.owes).map(|it| it.thread).collect();
            let suspects = (0..stuck.len()).filter(|&at| is_suspect(at));
            let first = suspects.clone().find(|at| debtors.contains(at)).or_else(|| suspects.clone().next());
            first.and_then(|first| waits_behind(model, actions, first, &stuck, &givers))
        }
        _ => cycle::find(&givers, &is_suspect).map(|cycle| {
            let wait = |(at, &(thread, giver)): (usize, &(usize, Giver))| Wait {
                thread: stuck[thread].clone(),
                action: giver.wait,
                givers: vec![((at + 1) % cycle.len(), giver.partner)],
            };
            cycle.iter().enumerate().map(wait).collect()
        }),
    };
    Ok(waits.map(|waits: Vec<Wait>| {
        let threads: Vec<_> = waits.iter().filter_map(|wait| state.thread(wait.thread.id)).collect();
        Witness::new(Evidence::Stuck(waits), threads.into_iter().map(Resource::Thread))
    }))
}

/// The wait of one thread at one of these actions, and the waits of all that it waits for.
fn waits_behind(
    model: &Model,
    claimed: &[ActionId],
    first: usize,
    stuck: &[&Thread],
    givers: &[Vec<Giver>],
) -> Option<Vec<Wait>> {
    let (mut listed, mut waits) = (IndexSet::<usize, FxBuildHasher>::from_iter([first]), Vec::new());
    while let Some(&at) = listed.get_index(waits.len()) {
        let offers = stuck[at].offers(model).filter(|action| at != first || claimed.contains(action));
        let action = offers.min_by_key(|&action| givers[at].iter().all(|giver| giver.wait != action))?;
        let all = givers[at].iter().filter(|giver| giver.wait == action);
        // Those that would only pass on what they get are not to blame while another holds it.
        let one_owes = all.clone().any(|giver| giver.owes);
        let blamed = all.filter(|giver| giver.owes == one_owes);
        let givers = blamed.map(|giver| (listed.insert_full(giver.thread).0, giver.partner)).collect();
        waits.push(Wait { thread: stuck[at].clone(), action, givers });
    }
    Some(waits)
}
